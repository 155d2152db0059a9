package fits

import (
	"bufio"
	"errors"
	"io"
	"sync"
)

// readAhead is a usual header and a small table, which then take one system call.
const readAhead = 8 * BlockSize

var buffers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, readAhead) }}

// blockReader reads a file's blocks through a buffer, and seeks past what is not in it.
type blockReader struct {
	*bufio.Reader
	file io.Reader
}

func newBlockReader(file io.Reader) *blockReader {
	buffer, _ := buffers.Get().(*bufio.Reader)
	buffer.Reset(file)
	return &blockReader{buffer, file}
}

func (r *blockReader) release() {
	r.Reset(nil)
	buffers.Put(r.Reader)
}

// next returns a block that is valid until the next read. With an error, it may be only a part of one.
func (r *blockReader) next() ([]byte, error) {
	block, err := r.Peek(BlockSize)
	_, _ = r.Discard(len(block)) // they are in the buffer
	return block, err
}

// skipData passes over the rest of an HDU's data, and its padding.
func (r *blockReader) skipData(rest, size int64) error {
	if seeker, ok := r.file.(io.Seeker); ok && rest > int64(r.Buffered()) {
		if _, err := seeker.Seek(rest-int64(r.Buffered())-1, io.SeekCurrent); err != nil {
			return err
		}
		r.Reset(r.file)
		rest = 1 // reading the last byte shows that it is there
	}
	if _, err := io.CopyN(io.Discard, r, rest); err != nil {
		return cutShort(err)
	}
	padding := (BlockSize - size%BlockSize) % BlockSize
	_, err := r.Discard(int(padding))
	if errors.Is(err, io.EOF) { // the last padding is often left out
		return nil
	}
	return err
}
