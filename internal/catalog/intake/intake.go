// Package intake reads the files that archives describe their data in: JSON,
// JSON Lines, tables, DataCite XML and FITS. It holds one record at a time.
// It also writes records as a table that it reads back.
package intake

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"regexp"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
)

// Options settle what a file leaves open.
type Options struct {
	Encoding  string
	DateOrder textio.DateOrder
	// Sheet chooses among the tables of one file, by name or by number from 1.
	Sheet string
	// Class is for records that name none.
	Class record.Class
	// Identifier replaces that of the file's record.
	Identifier string
	// Lines says that JSON has one record a line, even if its first is broken.
	Lines bool
	// MaxBytes, unless zero, limits a text after decompression.
	MaxBytes int64
	// Warn is told what concerns the whole file.
	Warn func(warning string)
}

// File is an opened file.
type File struct {
	// IsList means that its form is one for many records.
	IsList bool
	// Submissions has each record, with its problems if it cannot be used. An
	// error means that the rest of the file cannot be read.
	Submissions iter.Seq2[record.Submission, error]

	// wording is nil unless the file is a table.
	wording *wording
}

// table returns the options for reading a table whose caller expects such cells.
func (o Options) table(recognise func(cell string) bool) table.Options {
	return table.Options{Encoding: o.Encoding, Sheet: o.Sheet, MaxSize: o.MaxBytes, Warn: o.Warn, Recognise: recognise}
}

// jsonStart tells a list from a table under a title in brackets.
var jsonStart = regexp.MustCompile(`^(\{|\[[\x00\s]*[{\]])`)

// maxUnpackedFITS bounds the time that a small upload can take.
const maxUnpackedFITS = 16 << 30

// Open recognises a file, plain or gzipped, by its content.
func Open(r io.Reader, options Options) (File, error) {
	if options.Warn == nil {
		options.Warn = func(string) {}
	}
	file, err := open(r, options)
	all := file.Submissions
	file.Submissions = func(yield func(record.Submission, error) bool) {
		seen := repeats{}
		for s, err := range all {
			seen.check(&s)
			if options.Identifier != "" && file.IsList {
				err = errors.New("it is a list of records, so they cannot all be given one identifier")
			}
			if options.Identifier != "" {
				s.Description.Identifier = options.Identifier
				s.Description.ID = ""
			}
			if s.Description.Class == "" {
				s.Description.Class = options.Class
			}
			if !yield(s, err) || err != nil {
				return
			}
		}
	}
	return file, err
}

func open(r io.Reader, options Options) (File, error) {
	buffered, start, err := table.Peek(r, maxUnpackedFITS)
	if err != nil {
		return File{}, err
	}
	format := table.Detect(start)
	if format == table.FITS {
		return openFITS(r, buffered, options)
	}
	first := bytes.Clone(textio.FirstCharacters(start))
	var content io.Reader = buffered
	if options.MaxBytes > 0 {
		content = textio.Limit(buffered, options.MaxBytes)
	}
	switch {
	case format != table.Text:
		return openTable(content, options), nil
	case len(first) == 0:
		return File{}, errors.New("it is empty")
	case first[0] == '<':
		data, err := textio.ReadAll(content, 4*record.MaxSize)
		if err != nil {
			return File{}, err
		}
		return single(readXML(data, options.Encoding))
	case jsonStart.Match(first) || options.Lines:
		text, err := textio.Stream(content, options.Encoding)
		if err != nil {
			return File{}, err
		}
		return openJSON(text, options)
	}
	return openTable(content, options), nil
}

// single returns a file that holds one record.
func single(s record.Submission, err error) (File, error) {
	return File{Submissions: func(yield func(record.Submission, error) bool) { yield(s, nil) }}, err
}

func readXML(data []byte, charset string) (record.Submission, error) {
	document, err := datacite.ParseXML(data, charset)
	s := record.Submission{
		Form:        record.XML,
		Description: record.Description{Identifier: document.DOI, Metadata: document.Metadata},
	}
	s.Warnings = document.Warnings
	s.Description.LiftSky()
	return s, err
}
