package intake

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/datagate/datagate/internal/format/textio"
)

// splitter cuts a JSON text into values by their brackets and quotes alone. Unlike
// a json.Decoder it can go on after a value that is too large, or that holds NaN.
type splitter struct {
	text *bufio.Reader
	line int
}

// piece is the text of one value, and the line on which it starts.
type piece struct {
	data []byte
	line int
	// tooLarge means that the text was passed over.
	tooLarge bool
}

func (p *piece) add(data ...byte) {
	if p.tooLarge || len(p.data)+len(data) > maxJSONValue {
		p.data = nil
		p.tooLarge = true
		return
	}
	p.data = append(p.data, data...)
}

// syntaxError says what keeps the piece from being JSON, and on which line.
func (p *piece) syntaxError() (line int, _ error) {
	if json.Valid(p.data) {
		return 0, nil
	}
	err := json.Unmarshal(p.data, new(json.RawMessage))
	line = p.line
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line += bytes.Count(p.data[:max(0, syntax.Offset-1)], []byte("\n"))
	}
	return line, err
}

var arrayStart = regexp.MustCompile(`^\[`)

func isSpace(b byte) bool { return b == ' ' || b == '\t' || b == '\r' || b == '\n' }

// broken returns an error that ends the reading, with its line.
func (s *splitter) broken(cause error) error {
	if _, tooLarge := errors.AsType[*textio.TooLargeError](cause); tooLarge {
		return fmt.Errorf("line %d: %w", s.line, cause)
	}
	if errors.Is(cause, io.EOF) {
		cause = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("line %d is not JSON: %w", s.line, cause)
}

// peek passes over white space, and returns the next byte without taking it.
func (s *splitter) peek() (byte, error) {
	for {
		b, err := s.text.ReadByte()
		if err != nil {
			return 0, err
		}
		if !isSpace(b) {
			return b, s.text.UnreadByte()
		}
		if b == '\n' {
			s.line++
		}
	}
}

// skip passes over a short text if it comes next, and reports whether it did.
func (s *splitter) skip(pattern *regexp.Regexp) bool {
	ahead, _ := s.text.Peek(256) // a failure returns with the next read
	match := pattern.Find(ahead)
	s.line += bytes.Count(match, []byte("\n"))
	_, _ = s.text.Discard(len(match)) // these bytes are in the buffer
	return match != nil
}

// nextLine returns a line without its outer spaces. The last one comes with [io.EOF].
func (s *splitter) nextLine() (piece, error) {
	line := piece{line: s.line}
	for {
		part, err := s.text.ReadSlice('\n')
		line.add(part...)
		if !errors.Is(err, bufio.ErrBufferFull) {
			s.line++
			line.data = bytes.TrimSpace(line.data)
			return line, err
		}
	}
}

// nextValue returns the value that starts at the next byte.
func (s *splitter) nextValue() (piece, error) { return s.readToDepthZero(0) }

// skipRestOfObject passes over the members that are left of an object, and its closing brace.
func (s *splitter) skipRestOfObject() error {
	_, err := s.readToDepthZero(1)
	return err
}

func (s *splitter) readToDepthZero(depth int) (piece, error) {
	value := piece{line: s.line}
	inString, escaped := false, false
	for started := false; ; started = true {
		b, err := s.text.ReadByte()
		if err != nil {
			return value, s.breaksOff(value, err)
		}
		if started && depth == 0 && !inString && (isSpace(b) || b == ',' || b == ']') {
			return value, s.text.UnreadByte() // a number or a word has ended
		}
		value.add(b)
		switch {
		case b == '\n' && inString:
			// A quote is missing, so the brackets that follow cannot be trusted.
			return value, s.broken(errors.New("a string is not closed on its line"))
		case b == '\n':
			s.line++
		case escaped:
			escaped = false
		case inString && b == '\\':
			escaped = true
		case b == '"':
			inString = !inString
		case inString:
		case b == '{' || b == '[':
			depth++
		case b == '}' || b == ']':
			depth--
			if depth <= 0 {
				return value, nil
			}
		}
	}
}

// breaksOff explains a value without an end. Its first mistake is more likely the cause than the file's end.
func (s *splitter) breaksOff(value piece, cause error) error {
	if errors.Is(cause, io.EOF) && bytes.HasPrefix(value.data, []byte("{")) {
		if line, err := value.syntaxError(); err != nil {
			return fmt.Errorf("line %d is not JSON: %w", line, err)
		}
	}
	return s.broken(cause)
}

// eachItem visits the items of an array whose opening bracket has been taken, and takes the closing one.
func (s *splitter) eachItem(visit func(piece) error) error {
	for isFirst := true; ; isFirst = false {
		next, err := s.peek()
		if err != nil {
			return s.broken(err)
		}
		if next == ']' {
			_, err := s.text.Discard(1)
			return err
		}
		if !isFirst {
			if err := s.takeComma(next); err != nil {
				return s.broken(err)
			}
		}
		item, err := s.nextValue()
		if err != nil {
			return err
		}
		if err := visit(item); err != nil {
			return err
		}
	}
}

// takeComma takes the one between two items, and the space after it.
func (s *splitter) takeComma(next byte) error {
	if next != ',' {
		return fmt.Errorf("a comma is missing before %q", next)
	}
	if _, err := s.text.Discard(1); err != nil {
		return err
	}
	next, err := s.peek()
	if err == nil && (next == ']' || next == ',') {
		return fmt.Errorf("a record is missing before %q", next)
	}
	return err
}
