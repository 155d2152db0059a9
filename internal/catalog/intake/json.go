package intake

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// maxJSONValue bounds the text of one record, which may be indented, or carry its XML as well.
const maxJSONValue = 4 * record.MaxSize

// pageStart is how a list page of DataCite's API begins.
var pageStart = regexp.MustCompile(`^\{\s*"data"\s*:\s*\[`)

// errStopped means that the caller wants no more submissions.
var errStopped = errors.New("the reading was stopped")

func openJSON(text *bufio.Reader, options Options) (File, error) {
	text = bufio.NewReaderSize(text, 256<<10)
	start, _ := text.Peek(text.Size()) // a failure returns with the next read
	start = bytes.TrimSpace(start)
	first, rest, _ := bytes.Cut(start, []byte("\n"))
	isList := bytes.HasPrefix(start, []byte("[")) || pageStart.Match(start)
	byLines := !isList && (options.Lines || len(rest) > 0 && json.Valid(first))
	return File{IsList: isList || byLines, Submissions: func(yield func(record.Submission, error) bool) {
		r := jsonReader{splitter: splitter{text: text, line: 1}, options: options, yield: yield}
		read := r.readValues
		if byLines {
			read = r.readLines
		}
		if err := read(); err != nil && !errors.Is(err, errStopped) {
			yield(record.Submission{}, err)
		}
	}}, nil
}

// jsonReader turns each value of a JSON text into submissions.
type jsonReader struct {
	splitter
	options Options
	yield   func(record.Submission, error) bool
	// pageItems counts the DOIs of list pages, which often have them all on one line.
	pageItems int
}

// readLines reads JSON Lines, and goes on after a broken line.
func (r *jsonReader) readLines() error {
	for {
		line, err := r.nextLine()
		isLast := errors.Is(err, io.EOF)
		if err != nil && !isLast {
			return fmt.Errorf("line %d: %w", line.line, err)
		}
		if len(line.data) > 0 || line.tooLarge {
			if err := r.emit(line); err != nil {
				return err
			}
		}
		if isLast {
			return nil
		}
	}
}

// readValues reads records, arrays of them and list pages, one after the other.
func (r *jsonReader) readValues() error {
	for {
		_, err := r.peek()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return r.broken(err)
		}
		switch {
		case r.skip(arrayStart):
			err = r.eachItem(r.emit)
		case r.skip(pageStart):
			err = r.readPage()
		default:
			err = r.readLoneValue()
		}
		if err != nil {
			return err
		}
	}
}

// readPage holds one DOI at a time, since a page can be larger than any record.
func (r *jsonReader) readPage() error {
	if err := r.eachItem(r.emitPageItem); err != nil {
		return err
	}
	return r.skipRestOfObject()
}

// readLoneValue reads a value outside any list. If it is broken, nothing shows where the next one starts.
func (r *jsonReader) readLoneValue() error {
	value, err := r.nextValue()
	if err != nil {
		return err
	}
	if !value.tooLarge {
		if line, err := value.syntaxError(); err != nil {
			return fmt.Errorf("line %d is not JSON: %w", line, err)
		}
	}
	return r.emit(value)
}

// emit passes on the record that a value is, or the records of the list page that it is.
func (r *jsonReader) emit(value piece) error {
	if bytes.Contains(value.data, []byte(`"data"`)) {
		if items, isPage := datacite.ListItems(value.data); isPage {
			for _, item := range items {
				if err := r.emitPageItem(piece{data: item, line: value.line}); err != nil {
					return err
				}
			}
			return nil
		}
	}
	return r.emitAt(fmt.Sprint("line ", value.line), value)
}

func (r *jsonReader) emitPageItem(value piece) error {
	r.pageItems++
	return r.emitAt(fmt.Sprint("record ", r.pageItems), value)
}

func (r *jsonReader) emitAt(place string, value piece) error {
	s := readRecord(value, r.options)
	s.Place = place
	if !r.yield(s, nil) {
		return errStopped
	}
	return nil
}

// readRecord reads a record in our own JSON, or in any form of DataCite's.
func readRecord(value piece, options Options) record.Submission {
	f := record.Filling{DateOrder: options.DateOrder}
	if value.tooLarge {
		f.Problemf("%v", &textio.TooLargeError{Limit: maxJSONValue})
	} else if err := textio.Unicode(string(value.data)); err != nil {
		f.Problemf("%v", err)
	} else if line, err := value.syntaxError(); err != nil && line == value.line {
		f.Problemf("it is not JSON: %v", err)
	} else if err != nil {
		f.Problemf("line %d is not JSON: %v", line, err)
	}
	if f.Problems != nil {
		return submission(&f, value.line)
	}
	if datacite.IsAPIForm(value.data) {
		return readDataCite(value.data)
	}
	f.ReadJSON(value.data)
	// Plain attributes can be both forms. They are ours if they can be read as such.
	if f.Problems != nil && datacite.HasOnlyAttributes(value.data) {
		if s := readDataCite(value.data); s.Problems == nil && s.Warnings == nil {
			return s
		}
	}
	return submission(&f, value.line)
}

func readDataCite(data []byte) record.Submission {
	resource, err := datacite.ParseResource(data)
	s := record.FromDataCite(resource)
	if err != nil {
		s.Problemf("%v", err)
	}
	if resource.State == datacite.Hidden || resource.State == datacite.Draft {
		s.Warnf("its state at DataCite is %s, so its metadata is not public there", resource.State)
	}
	return s
}

func submission(f *record.Filling, line int) record.Submission {
	return record.Submission{
		Place: fmt.Sprint("line ", line), Form: record.Fields, Description: f.Description, Findings: f.Findings,
	}
}
