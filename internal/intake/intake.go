// Package intake reads the files that archives describe their data in: JSON,
// JSON Lines, tables, DataCite XML and FITS. It holds one record at a time.
package intake

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"

	"github.com/datagate/datagate/internal/datacite"
	"github.com/datagate/datagate/internal/record"
	"github.com/datagate/datagate/internal/textio"
)

// Options settle what a file leaves open.
type Options struct {
	Encoding  string
	DateOrder textio.DateOrder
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
			if seen.check(&s); options.Identifier != "" && file.IsList {
				err = errors.New("it is a list of records, so they cannot all be given one identifier")
			}
			if d := &s.Description; options.Identifier != "" {
				d.Identifier, d.ID = options.Identifier, ""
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
	buffered := bufio.NewReader(r)
	start, _ := buffered.Peek(len("SIMPLE  =")) // a failure returns with the next read
	if seeker, canSeek := r.(io.ReadSeeker); canSeek && string(start) == "SIMPLE  =" {
		if _, err := seeker.Seek(0, io.SeekStart); err == nil {
			return single(readFITS(seeker, options))
		}
	}
	if bytes.HasPrefix(start, []byte("\x1f\x8b")) {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return File{}, fmt.Errorf("it cannot be unpacked: %w", err)
		}
		buffered = bufio.NewReader(textio.Limit(unpacked, maxUnpackedFITS))
		start, _ = buffered.Peek(len("SIMPLE  ="))
	}
	if string(start) == "SIMPLE  =" {
		return single(readFITS(buffered, options))
	}
	if options.MaxBytes > 0 {
		buffered = bufio.NewReader(textio.Limit(buffered, options.MaxBytes))
	}
	start, _ = buffered.Peek(1024)
	switch first := textio.FirstCharacters(start); {
	case len(first) == 0:
		return File{}, errors.New("it is empty")
	case first[0] == '<':
		data, err := textio.ReadAll(buffered, 4*record.MaxSize)
		if err != nil {
			return File{}, err
		}
		return single(readXML(data, options.Encoding))
	default:
		text, err := textio.Stream(buffered, options.Encoding)
		if err != nil {
			return File{}, err
		}
		if jsonStart.Match(first) || options.Lines {
			return openJSON(text, options)
		}
		return File{IsList: true, Submissions: readTable(text, options)}, nil
	}
}

func single(s record.Submission, err error) (File, error) {
	return File{Submissions: func(yield func(record.Submission, error) bool) { yield(s, nil) }}, err
}

func readXML(data []byte, charset string) (record.Submission, error) {
	document, err := datacite.ParseXML(data, charset)
	s := record.Submission{Form: record.XML, Description: record.Description{Identifier: document.DOI, Metadata: document.Metadata}}
	s.Warnings = document.Warnings
	s.Description.LiftSky()
	return s, err
}
