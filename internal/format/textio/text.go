// Package textio is the one place that turns other people's bytes into text,
// lists, tables and XML trees. It accepts files as editors and spreadsheets
// really save them, and names the line when it cannot.
package textio

import (
	"bytes"
	"errors"
	"fmt"
	"mime"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Text is decoded input, with "\n" for every kind of line ending.
type Text struct {
	Content string
	// guessed means that the bytes were not Unicode and named no charset, so
	// only their ASCII characters can be trusted.
	guessed bool
}

// Decode reads bytes as text. A byte-order mark outranks charset, which may be
// empty. Bytes in an unnamed legacy charset are no error yet, since the parts
// that matter are mostly ASCII: see [Text.Certain].
func Decode(data []byte, charset string) (Text, error) {
	enc, data := sniff(data)
	if enc == nil && charset != "" {
		var err error
		enc, err = encodingNamed(charset)
		if err != nil {
			return Text{}, err
		}
	}
	var text Text
	if enc == nil || enc == textunicode.UTF8 {
		enc = nil
		if !utf8.Valid(data) {
			enc = charmap.Windows1252
			text.guessed = true
		}
	}
	if enc != nil {
		var err error
		data, err = enc.NewDecoder().Bytes(data)
		if err != nil {
			return Text{}, fmt.Errorf("it cannot be read as %v: %w", enc, err)
		}
	}
	if looksBinary(data) {
		return Text{}, errNotText
	}
	// DOS tools end a file with Ctrl-Z.
	text.Content = strings.TrimSuffix(string(data), string(ctrlZ))
	if strings.Contains(text.Content, "\r") {
		text.Content = lineEndings.Replace(text.Content)
	}
	return text, nil
}

var errNotText = errors.New("it is a binary file, not text; save a spreadsheet as CSV first")

// looksBinary reports whether decoded data is a ZIP file, as a workbook is, or has a zero byte.
func looksBinary(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.IndexByte(data, 0) >= 0
}

var lineEndings = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Certain returns an error if value, taken from the given line, has characters
// that depend on a charset which nobody named.
func (t Text) Certain(value string, line int) error {
	if t.guessed && strings.ContainsFunc(value, isNotASCII) {
		return fmt.Errorf("line %d is not UTF-8, and no other encoding is named; "+
			"save the file as UTF-8, or name its encoding", line)
	}
	return nil
}

// CertainThroughout is [Text.Certain] for a format in which every character matters.
func (t Text) CertainThroughout() error {
	if !t.guessed {
		return nil
	}
	i := max(0, strings.IndexFunc(t.Content, isNotASCII))
	return t.Certain(t.Content[i:], 1+strings.Count(t.Content[:i], "\n"))
}

func isNotASCII(r rune) bool { return r > unicode.MaxASCII }

// sniff recognises Unicode by its byte-order mark, which it removes, or by the
// zero bytes of UTF-16.
func sniff(data []byte) (encoding.Encoding, []byte) {
	little := textunicode.UTF16(textunicode.LittleEndian, textunicode.IgnoreBOM)
	big := textunicode.UTF16(textunicode.BigEndian, textunicode.IgnoreBOM)
	for _, mark := range []struct {
		bytes string
		enc   encoding.Encoding
	}{
		{"\xef\xbb\xbf", textunicode.UTF8},
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", little},
		{"\xfe\xff", big},
	} {
		if rest, found := bytes.CutPrefix(data, []byte(mark.bytes)); found {
			return mark.enc, rest
		}
	}
	if len(data) >= 4 {
		switch [4]bool{data[0] == 0, data[1] == 0, data[2] == 0, data[3] == 0} {
		case [4]bool{false, true, false, true}:
			return little, data
		case [4]bool{true, false, true, false}:
			return big, data
		}
	}
	return nil, data
}

func encodingNamed(charset string) (encoding.Encoding, error) {
	// Real UTF-16 has been recognised by now. The label often survives on text
	// that was converted since.
	if name := strings.ToLower(charset); strings.HasPrefix(name, "utf-16") || strings.HasPrefix(name, "utf-32") {
		return textunicode.UTF8, nil
	}
	if enc, err := htmlindex.Get(charset); err == nil && enc != encoding.Replacement {
		return enc, nil
	}
	if enc, err := ianaindex.IANA.Encoding(charset); err == nil && enc != nil {
		return enc, nil
	}
	return nil, fmt.Errorf("the encoding %.40q is not one that datagate knows; use UTF-8", charset)
}

// Charset returns the charset that a Content-Type header names, if any.
func Charset(contentType string) string {
	_, parameters, _ := mime.ParseMediaType(contentType)
	return parameters["charset"]
}

// List reads one value a line, leaving out empty lines and "#" comments.
func List(text Text) ([]string, error) {
	var values []string
	number := 0
	for line := range strings.SplitSeq(text.Content, "\n") {
		number++
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		if err := text.Certain(line, number); err != nil {
			return nil, err
		}
		values = append(values, line)
	}
	return values, nil
}
