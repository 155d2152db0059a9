package textio

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// TooLargeError reports input that passes a limit, in bytes.
type TooLargeError struct{ Limit int64 }

func (e *TooLargeError) Error() string {
	size := e.Limit
	units := []string{"bytes", "KiB", "MiB", "GiB"}
	for size > 0 && size%1024 == 0 && len(units) > 1 {
		size /= 1024
		units = units[1:]
	}
	return fmt.Sprintf("it is larger than the limit of %d %s", size, units[0])
}

// ErrBeyondLimit is wrapped by the error about a document that is well formed, but too deep or has too many parts.
var ErrBeyondLimit = errors.New("the limit")

// ReadAll reads r to its end, or gives up with a [TooLargeError].
func ReadAll(r io.Reader, limit int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if int64(len(data)) > limit {
		return nil, &TooLargeError{limit}
	}
	return data, err
}

// ReadFile is [ReadAll] for a file. Its error starts with the path.
func ReadFile(path string, limit int64) (data []byte, err error) {
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		data, err = ReadAll(file, limit)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

// Limit returns a reader that fails with a [TooLargeError] after limit bytes.
func Limit(r io.Reader, limit int64) *Limited { return &Limited{r: r, limit: limit} }

// Limited is a reader with a limit.
type Limited struct {
	r           io.Reader
	limit, read int64
}

// Renew starts the count again.
func (l *Limited) Renew() { l.read = 0 }

func (l *Limited) Read(p []byte) (int, error) {
	if l.read > l.limit {
		return 0, &TooLargeError{l.limit}
	}
	n, err := l.r.Read(p)
	l.read += int64(n)
	if l.read > l.limit {
		err = &TooLargeError{l.limit}
	}
	return n, err
}
