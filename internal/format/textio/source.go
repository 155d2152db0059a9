package textio

import (
	"bytes"
	"errors"
	"regexp"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	textunicode "golang.org/x/text/encoding/unicode"
)

// ErrBinary reports bytes that are no text in any encoding.
var ErrBinary = errors.New("it is a binary file, not text")

// Source is a document decoded so that it can be written back byte for byte.
// Its line endings are as they were.
type Source struct {
	Content string

	mark []byte            // the byte-order mark, if there is one
	enc  encoding.Encoding // nil if Content is the bytes themselves
	// wide means that ASCII characters take more than a byte.
	wide bool
}

// declaredCharset finds the charset in an XML declaration or in HTML's <meta>.
var declaredCharset = regexp.MustCompile(
	`(?i)^\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.:-]+)|<meta\s[^>]*charset\s*=\s*["']?([\w.:-]+)`)

// OpenSource decodes a manuscript. Unlike [Decode] it trusts its guess at a charset: a wrong one
// can garble an author's name, but hardly an identifier. Data must not be changed afterwards.
func OpenSource(data []byte) (Source, error) {
	enc, body := sniff(data)
	s := Source{mark: bytes.Clone(data[:len(data)-len(body)]), wide: enc != nil && enc != textunicode.UTF8}
	if s.wide {
		s.enc = enc
	} else if !isMostlyUTF8(body) {
		s.enc = guessLegacy(body)
	}
	if s.enc != nil {
		var err error
		body, err = s.enc.NewDecoder().Bytes(body)
		if err != nil {
			return Source{}, err
		}
	}
	// One stray control character is damage. Many are another kind of file.
	start := body[:min(len(body), 4096)]
	controls := 0
	for _, c := range start {
		if c < '\t' {
			controls++
		}
	}
	if controls > 1+len(start)/100 {
		return Source{}, ErrBinary
	}
	//nolint:gosec // the caller gives up data, which saves a copy of up to 128 MiB
	s.Content = unsafe.String(unsafe.SliceData(body), len(body))
	return s, nil
}

// isMostlyUTF8 accepts a file into which a few legacy bytes were pasted.
func isMostlyUTF8(data []byte) bool {
	if utf8.Valid(data) {
		return true
	}
	balance := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
		data = data[size:]
	}
	return balance >= 0
}

// guessLegacy returns the charset that a document which is not UTF-8 declares, or else a Western one.
func guessLegacy(data []byte) encoding.Encoding {
	if match := declaredCharset.FindSubmatch(data[:min(len(data), 1024)]); match != nil {
		if enc, err := encodingNamed(string(match[1]) + string(match[2])); err == nil && enc != textunicode.UTF8 {
			return enc
		}
	}
	for _, undefined := range []byte{0x81, 0x8d, 0x8f, 0x90, 0x9d} {
		if bytes.IndexByte(data, undefined) >= 0 {
			return charmap.ISO8859_1 // which has a character for every byte
		}
	}
	return charmap.Windows1252
}

// Encode returns content as the source's file would hold it.
func (s Source) Encode(content string) ([]byte, error) {
	if s.enc == nil {
		return append(bytes.Clone(s.mark), content...), nil
	}
	body, err := s.enc.NewEncoder().Bytes([]byte(content))
	return append(bytes.Clone(s.mark), body...), err
}

// IsWide reports whether the file is UTF-16 or UTF-32, which patch programs cannot read.
func (s Source) IsWide() bool { return s.wide }
