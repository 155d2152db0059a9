package scan

import (
	"encoding/hex"
	"errors"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// rtfGroup is the state that holds inside a pair of braces.
type rtfGroup struct {
	// hidden means that its text is no part of the paper, as in a picture or a table of fonts.
	hidden bool
	// deleted means that a tracked change has removed it.
	deleted bool
	// code gathers a field's instruction or its data. It is nil for the paper's text.
	code *strings.Builder
	// isData means that code is in hexadecimal.
	isData bool
	// fallback is how many characters follow a \u for programs that cannot read it.
	fallback int
}

// rtfReader walks the Rich Text Format.
type rtfReader struct {
	paragraphs
	source string
	at     int
	group  rtfGroup
	outer  []rtfGroup
	// toSkip counts the fallback characters that are still to come.
	toSkip int
}

// rtfHidden are the groups that hold no text, besides those that say so with \*.
var rtfHidden = strings.Fields(
	"fonttbl colortbl stylesheet info pict objdata listtable listoverridetable revtbl filetbl")

func (d *document) readRTF(content []byte) error {
	d.source.format = finishedFormat
	r := rtfReader{source: string(content), group: rtfGroup{fallback: 1}}
	err := r.read()
	d.readParagraphs(&r.paragraphs)
	return err
}

func (r *rtfReader) read() error {
	for r.at < len(r.source) {
		c := r.source[r.at]
		r.at++
		switch c {
		case '{':
			if len(r.outer) == maxMarkupDepth {
				return errors.New("its groups are nested deeper than the limit of 512")
			}
			r.outer = append(r.outer, r.group)
		case '}':
			if r.closeGroup() {
				return nil
			}
		case '\\':
			r.control()
		case '\r', '\n':
		default:
			r.emit(charmap.Windows1252.DecodeByte(c))
		}
	}
	return errors.New("it ends before its groups are closed, so it may be cut short")
}

// closeGroup takes a closing brace, and reports whether that was the document's last.
func (r *rtfReader) closeGroup() (isLast bool) {
	if len(r.outer) <= 1 {
		return true
	}
	ended := r.group
	r.group = r.outer[len(r.outer)-1]
	r.outer = r.outer[:len(r.outer)-1]
	r.toSkip = 0
	if ended.code == nil || ended.code == r.group.code {
		return false
	}
	if !ended.isData {
		r.addField(ended.code.String())
		return false
	}
	// After a fault, the part before it is still returned.
	data, _ := hex.DecodeString(strings.Join(strings.Fields(ended.code.String()), ""))
	if _, record, found := strings.Cut(string(data), "<EndNote>"); found {
		r.addField(record)
	}
	return false
}

func (r *rtfReader) emit(c rune) {
	switch {
	case r.toSkip > 0:
		r.toSkip--
	case r.group.hidden || r.group.deleted:
	case r.group.code != nil:
		r.group.code.WriteRune(c)
	default:
		r.write(string(c))
	}
}

// control reads what follows a backslash.
func (r *rtfReader) control() {
	if !isLetter(byteAt(r.source, r.at)) {
		r.controlSymbol()
		return
	}
	start := r.at
	for isLetter(byteAt(r.source, r.at)) {
		r.at++
	}
	word := r.source[start:r.at]
	start = r.at
	if byteAt(r.source, r.at) == '-' && isDigit(byteAt(r.source, r.at+1)) {
		r.at++
	}
	for isDigit(byteAt(r.source, r.at)) {
		r.at++
	}
	number, err := strconv.ParseInt(r.source[start:r.at], 10, 32)
	if err != nil {
		number = 1 // which switches a property on
	}
	if byteAt(r.source, r.at) == ' ' {
		r.at++
	}
	r.controlWord(word, int(number))
}

func (r *rtfReader) controlSymbol() {
	symbol := byteAt(r.source, r.at)
	r.at = min(r.at+1, len(r.source))
	switch symbol {
	case '\\', '{', '}':
		r.emit(rune(symbol))
	case '_':
		r.emit('-')
	case '~':
		r.emit(' ')
	case '\r', '\n':
		r.controlWord("par", 1)
	case '*':
		rest := strings.TrimLeft(r.source[r.at:min(len(r.source), r.at+20)], whiteSpace)
		isWanted := slices.ContainsFunc([]string{`\fldinst`, `\datafield`, `\footnote`, `\shpinst`}, func(word string) bool {
			return strings.HasPrefix(rest, word)
		})
		r.group.hidden = r.group.hidden || !isWanted
	case '\'':
		if code, err := hex.DecodeString(r.source[r.at:min(len(r.source), r.at+2)]); err == nil && len(code) == 1 {
			r.at += 2
			r.emit(charmap.Windows1252.DecodeByte(code[0]))
		}
	}
}

func (r *rtfReader) controlWord(word string, number int) {
	isText := !r.group.hidden && r.group.code == nil
	switch word {
	case "par", "sect", "row":
		if isText {
			r.endParagraph()
		}
	case "line":
		if isText {
			r.breakLine()
		}
	case "cell", "footnote", "chftn", "super", "header", "footer":
		if isText {
			r.write("|") // no identifier goes on after it
		}
	case "tab", "emspace", "enspace", "lquote", "rquote", "ldblquote", "rdblquote", "emdash", "bullet":
		r.emit(' ')
	case "endash":
		r.emit('\u2013')
	case "u":
		r.toSkip = 0
		r.emit(rune(number & 0xffff))
		r.toSkip = r.group.fallback
	case "uc":
		r.group.fallback = number
	case "bin":
		r.at += min(max(0, number), len(r.source)-r.at)
	case "deleted":
		r.group.deleted = number != 0
	case "plain":
		r.group.deleted = false
	case "fldinst", "datafield":
		r.group.code = &strings.Builder{}
		r.group.isData = word == "datafield"
	default:
		r.group.hidden = r.group.hidden || slices.Contains(rtfHidden, word)
	}
}
