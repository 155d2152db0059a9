package textio

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Stream is [Decode] for input of any size. Bytes in an unnamed legacy charset
// pass unchanged: see [Unicode].
func Stream(r io.Reader, charset string) (*bufio.Reader, error) {
	buffered := bufio.NewReader(r)
	start, _ := buffered.Peek(4) // a failure returns with the next read
	enc, body := sniff(start)
	_, err := buffered.Discard(len(start) - len(body))
	if enc == nil && charset != "" {
		enc, err = encodingNamed(charset)
	}
	if err != nil {
		return nil, err
	}
	var steps []transform.Transformer
	if enc != nil && enc != textunicode.UTF8 {
		steps = append(steps, enc.NewDecoder())
	}
	steps = append(steps, newlines{})
	text := bufio.NewReader(transform.NewReader(buffered, transform.Chain(steps...)))
	if start, _ := text.Peek(1024); looksBinary(start) {
		return nil, errNotText
	}
	return text, nil
}

// Unicode returns an error for text from a [Stream] whose charset nobody named.
func Unicode(text string) error {
	if !utf8.ValidString(text) {
		return errors.New("it is not UTF-8, and no other encoding is named; save the file as UTF-8, or name its encoding")
	}
	return nil
}

const ctrlZ = '\x1a'

// newlines makes every line ending "\n", and drops the Ctrl-Z at the end of a DOS file.
type newlines struct{ transform.NopResetter }

func (newlines) Transform(dst, src []byte, atEOF bool) (written, read int, _ error) {
	for ; read < len(src); read++ {
		c, rest := src[read], src[read+1:]
		switch {
		case written == len(dst):
			return written, read, transform.ErrShortDst
		case c != '\r' && c != ctrlZ: // it is copied as it is
		case len(rest) < 2 && !atEOF:
			return written, read, transform.ErrShortSrc
		case c == ctrlZ && len(rest) == 0:
			continue
		case c == '\r' && (bytes.HasPrefix(rest, []byte("\n")) || bytes.HasPrefix(rest, []byte("\r\n"))):
			continue
		case c == '\r':
			c = '\n'
		}
		dst[written] = c
		written++
	}
	return written, read, nil
}

// Narrow returns UTF-16 and UTF-32 as UTF-8, and any other bytes as they are.
// Widen returns a writer that turns that back, byte-order mark included.
func Narrow(r io.Reader) (narrow io.Reader, widen func(io.Writer) io.WriteCloser) {
	buffered := bufio.NewReader(r)
	start, _ := buffered.Peek(4) // a failure returns with the next read
	enc, _ := sniff(start)
	if enc == nil || enc == textunicode.UTF8 {
		enc = encoding.Nop
	}
	widen = func(w io.Writer) io.WriteCloser { return transform.NewWriter(w, enc.NewEncoder()) }
	return transform.NewReader(buffered, enc.NewDecoder()), widen
}

// Rewindable returns r if that can seek, and otherwise a temporary copy. Call release after use.
func Rewindable(r io.Reader) (_ io.ReadSeeker, release func(), _ error) {
	if seeker, canSeek := r.(io.ReadSeeker); canSeek {
		if position, err := seeker.Seek(0, io.SeekCurrent); err == nil && position == 0 {
			return seeker, func() {}, nil
		}
	}
	file, err := os.CreateTemp("", "datagate-")
	if err != nil {
		return nil, nil, err
	}
	release = func() {
		_ = file.Close()
		_ = os.Remove(file.Name())
	}
	_, err = io.Copy(file, r)
	if err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err != nil {
		release()
		return nil, nil, err
	}
	return file, release, nil
}

// FirstCharacters returns the start of a file without the white space before it,
// in any Unicode encoding, since the marks of UTF-16 read as U+FFFD.
func FirstCharacters(start []byte) []byte { return bytes.TrimLeft(start, "\x00 \t\r\n\ufeff\ufffd") }
