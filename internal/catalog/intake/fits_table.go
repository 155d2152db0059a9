package intake

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/fits"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
)

// errListsRecords says that a FITS file is no observation, and is to be read again as a table.
var errListsRecords = errors.New("its rows are records")

// describingFields are what a table of records has, and a list of events or sources has not.
var describingFields = []string{"identifier", "titles", "creators", "publisher", "descriptions.Abstract", "url"}

// listsRecords reports whether an HDU is a table with two known columns, of which one describes a dataset.
func listsRecords(h fits.Header) bool {
	known := 0
	describes := false
	for _, card := range h {
		if !strings.HasPrefix(card.Keyword, "TTYPE") {
			continue
		}
		if column, found := record.ColumnNamed(card.Value); found {
			known++
			describes = describes || slices.Contains(describingFields, column.Field)
		}
	}
	return known >= 2 && describes
}

// openFITS reads a file as one observation, unless its headers name none and it has a table of
// records. Content is what file holds, unpacked. Where the file is plain and can seek, it is used itself.
func openFITS(file, content io.Reader, options Options) (File, error) {
	if options.Sheet != "" {
		return openTable(content, options), nil
	}
	if seeker, canSeek := file.(io.ReadSeeker); canSeek && isPlainFITS(seeker) {
		s, err := readFITS(seeker, options, func() {})
		if !errors.Is(err, errListsRecords) {
			return single(s, err)
		}
		_, err = seeker.Seek(0, io.SeekStart)
		return openTable(seeker, options), err
	}
	kept := &replayBuffer{limit: cmp.Or(options.MaxBytes, table.MaxSize)}
	s, err := readFITS(io.TeeReader(content, kept), options, kept.stop)
	switch {
	case !errors.Is(err, errListsRecords):
		return single(s, err)
	case kept.isStopped:
		return File{}, &textio.TooLargeError{Limit: kept.limit}
	}
	return openTable(bytes.NewReader(kept.data), options), nil
}

// isPlainFITS rewinds a file that is not gzipped, and leaves any other as it is.
func isPlainFITS(file io.ReadSeeker) bool {
	position, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return false
	}
	start := make([]byte, fits.CardSize)
	if _, err := file.Seek(0, io.SeekStart); err == nil {
		_, _ = io.ReadFull(file, start) // what is missing stays zero
	}
	isPlain := table.Detect(start) == table.FITS
	if isPlain {
		position = 0
	}
	_, err = file.Seek(position, io.SeekStart)
	return isPlain && err == nil
}

// replayBuffer keeps the bytes of a stream for as long as they might have to be read again.
type replayBuffer struct {
	data      []byte
	limit     int64
	isStopped bool
}

func (b *replayBuffer) stop() {
	b.data = nil
	b.isStopped = true
}

func (b *replayBuffer) Write(p []byte) (int, error) {
	if int64(len(b.data)+len(p)) > b.limit {
		b.stop()
	}
	if !b.isStopped {
		b.data = append(b.data, p...)
	}
	return len(p), nil
}
