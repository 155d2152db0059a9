// Package stationxml lists the networks of a StationXML file, and adds their
// DOIs to it. It streams, and leaves every byte alone that it has no reason to change.
package stationxml

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

const (
	namespace = "http://www.fdsn.org/xml/station/1"
	// maxToken bounds one tag, comment or run of text, and with it the memory.
	maxToken = 2 << 20
)

// token is a piece of the file, and what it means.
type token struct {
	xml.Token
	// raw is its bytes, which are valid until the next token. An empty element's end has none.
	raw []byte
	// path has the names of the elements around it, an element's own included.
	// One from another namespace has "" for its name.
	path []string
	line int
}

// at reports whether the token starts an element whose path ends so.
func (t token) at(ending ...string) bool {
	_, isStart := t.Token.(xml.StartElement)
	return isStart && t.in(ending...)
}

// after reports whether it ends one.
func (t token) after(ending ...string) bool {
	_, isEnd := t.Token.(xml.EndElement)
	return isEnd && t.in(ending...)
}

func (t token) in(ending ...string) bool {
	return len(t.path) >= len(ending) && slices.Equal(t.path[len(t.path)-len(ending):], ending)
}

func (t token) attribute(name string) string {
	start, _ := t.Token.(xml.StartElement)
	for _, a := range start.Attr {
		if a.Name == (xml.Name{Local: name}) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// maskingReader keeps the bytes that it reads, and shows the parser a letter for each
// one beyond ASCII. Offsets then count bytes in any 8-bit encoding.
type maskingReader struct {
	io.Reader
	kept  []byte
	start int64
}

func (m *maskingReader) Read(p []byte) (int, error) {
	if len(m.kept) > maxToken {
		return 0, fmt.Errorf("a tag or a text cannot be read: %w", &textio.TooLargeError{Limit: maxToken})
	}
	n, err := m.Reader.Read(p)
	m.kept = append(m.kept, p[:n]...)
	for i, c := range p[:n] {
		if c >= 0x80 {
			p[i] = 'x'
		}
	}
	return n, err
}

var errNotStationXML = errors.New("it is not StationXML, whose root is <FDSNStationXML>")

// walk visits every token of a file in an 8-bit encoding, and refuses one that is not well-formed.
func walk(r io.Reader, visit func(token) error) error {
	input := &maskingReader{Reader: r}
	decoder := xml.NewDecoder(bufio.NewReaderSize(input, 64<<10))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var t token
	var rootSpace string
	roots := 0
	for {
		var err error
		t.line, _ = decoder.InputPos()
		t.Token, err = decoder.Token()
		if err != nil {
			return explain(err, t.line, roots)
		}
		size := decoder.InputOffset() - input.start
		t.raw = input.kept[:size]
		input.kept = input.kept[size:]
		input.start += size
		if start, isStart := t.Token.(xml.StartElement); isStart {
			if len(t.path) == 0 {
				roots++
				rootSpace = start.Name.Space
				if roots > 1 || start.Name.Local != "FDSNStationXML" {
					return fmt.Errorf("line %d: %w", t.line, errNotStationXML)
				}
			}
			t.path = append(t.path, start.Name.Local)
			if start.Name.Space != rootSpace && start.Name.Space != namespace {
				t.path[len(t.path)-1] = ""
			}
			if len(t.path) > textio.MaxXMLDepth {
				return fmt.Errorf("line %d: elements are nested deeper than the limit of %d", t.line, textio.MaxXMLDepth)
			}
		}
		if err := visit(t); err != nil {
			return err
		}
		if _, isEnd := t.Token.(xml.EndElement); isEnd {
			t.path = t.path[:len(t.path)-1]
		}
	}
}

func explain(err error, line, roots int) error {
	syntax, malformed := errors.AsType[*xml.SyntaxError](err)
	switch {
	case roots == 0 && (malformed || errors.Is(err, io.EOF)):
		return errNotStationXML
	case errors.Is(err, io.EOF):
		return nil
	case malformed:
		return fmt.Errorf("line %d is not well-formed XML: %.120s", syntax.Line, syntax.Msg)
	}
	return fmt.Errorf("line %d: %w", line, err)
}

func isSpace(raw []byte) bool { return len(bytes.Trim(raw, " \t\r\n")) == 0 }
