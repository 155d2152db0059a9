package intake

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/datagate/datagate/internal/record"
	"github.com/datagate/datagate/internal/textio"
)

func openJSON(text *bufio.Reader, options Options) (File, error) {
	text = bufio.NewReaderSize(text, 256<<10)
	start, _ := text.Peek(text.Size()) // a failure returns with the next read
	start = bytes.TrimSpace(start)
	first, rest, _ := bytes.Cut(start, []byte("\n"))
	if isArray := bytes.HasPrefix(start, []byte("[")); isArray || !options.Lines && (len(rest) == 0 || !json.Valid(first)) {
		return File{IsList: isArray, Submissions: readValues(text, isArray, options)}, nil
	}
	return File{IsList: true, Submissions: readLines(text, options)}, nil
}

// readLines goes on after a broken line.
func readLines(text io.Reader, options Options) iter.Seq2[record.Submission, error] {
	return func(yield func(record.Submission, error) bool) {
		lines, number := bufio.NewScanner(text), 1
		lines.Buffer(nil, record.MaxSize)
		for ; lines.Scan(); number++ {
			if line := bytes.TrimSpace(lines.Bytes()); len(line) > 0 && !yield(readRecord(line, number, options), nil) {
				return
			}
		}
		if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
			yield(record.Submission{}, fmt.Errorf("line %d: %w", number, &textio.TooLargeError{Limit: record.MaxSize}))
		} else if err != nil {
			yield(record.Submission{}, fmt.Errorf("line %d: %w", number, err))
		}
	}
}

type lineCounter int

func (c *lineCounter) Write(p []byte) (int, error) {
	*c += lineCounter(bytes.Count(p, []byte("\n")))
	return len(p), nil
}

// readValues reads one record, several after each other, or an array of them.
func readValues(text io.Reader, isArray bool, options Options) iter.Seq2[record.Submission, error] {
	return func(yield func(record.Submission, error) bool) {
		var read lineCounter
		limited := textio.Limit(io.TeeReader(text, &read), 4*record.MaxSize)
		decoder := json.NewDecoder(limited)
		// reached returns the line that the decoder is at, and what it holds from there on.
		reached := func() (int, []byte) {
			held, _ := io.ReadAll(decoder.Buffered())
			return 1 + int(read) - bytes.Count(held, []byte("\n")), held
		}
		var err error
		if isArray {
			_, err = decoder.Token()
		}
		for err == nil && decoder.More() {
			var value json.RawMessage
			limited.Renew()
			if err = decoder.Decode(&value); err == nil {
				if end, _ := reached(); !yield(readRecord(value, end-bytes.Count(value, []byte("\n")), options), nil) {
					return
				}
			}
		}
		if err == nil && isArray {
			_, err = decoder.Token()
		}
		line, held := reached()
		if err == nil {
			if _, err = decoder.Token(); errors.Is(err, io.EOF) {
				return
			}
			err = cmp.Or(err, errors.New("more follows the end of its list"))
		}
		if _, tooLarge := errors.AsType[*textio.TooLargeError](err); tooLarge {
			yield(record.Submission{}, fmt.Errorf("line %d: %w", line, err))
			return
		}
		if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(held, new(json.RawMessage))); ok && !errors.Is(err, io.EOF) {
			line += bytes.Count(held[:max(0, syntax.Offset-1)], []byte("\n"))
		}
		yield(record.Submission{}, fmt.Errorf("line %d is not JSON: %w", line, err))
	}
}

func readRecord(data []byte, line int, options Options) record.Submission {
	f := record.Filling{DateOrder: options.DateOrder}
	// This is what DataCite's own API answers, and its XML is the only whole form.
	var answer struct {
		Data struct{ Attributes struct{ XML []byte } }
	}
	err := json.Unmarshal(data, &answer)
	_, isBroken := errors.AsType[*json.SyntaxError](err)
	switch unreadable := textio.Unicode(string(data)); {
	case unreadable != nil:
		f.Problemf("%v", unreadable)
	case isBroken:
		f.Problemf("it is not JSON: %v", err)
	case answer.Data.Attributes.XML != nil:
		s, err := readXML(answer.Data.Attributes.XML, "")
		if s.Place = fmt.Sprint("line ", line); err != nil {
			s.Problemf("its xml: %v", err)
		}
		return s
	default:
		f.ReadJSON(data)
	}
	return submission(&f, line)
}

func submission(f *record.Filling, line int) record.Submission {
	return record.Submission{Place: fmt.Sprint("line ", line), Form: record.Fields, Description: f.Description, Findings: f.Findings}
}
