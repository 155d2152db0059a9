package scan

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

const (
	maxEntries  = 10_000
	maxUnpacked = 1 << 30
	// maxUnpackedUpload is lower, because a stranger can send one.
	maxUnpackedUpload = 256 << 20
	// maxDepth allows a gzipped file in a .tar.gz in a .zip.
	maxDepth = 4
	// zipEncrypted is the flag of an entry that is locked with a password.
	zipEncrypted = 1
)

var (
	errEntries  = fmt.Errorf("it has more files than the limit of %d; the rest were not checked", maxEntries)
	errUnpacked = errors.New("it unpacks to more than the limit of 1 GiB, " +
		"or 256 MiB for an upload; the rest was not checked")
	errOldOffice = errors.New("it is in an old Office format, or locked with a password; save it as .docx")
	errDepth     = fmt.Errorf("it is packed more often than the limit of %d times", maxDepth)
)

// metered charges what is read to a submission's budget.
type metered struct {
	io.Reader
	left *int64
}

func (m *metered) Read(p []byte) (int, error) {
	if *m.left < 0 {
		return 0, errUnpacked
	}
	n, err := m.Reader.Read(p)
	*m.left -= int64(n)
	return n, err
}

// peek returns the start of a file, and leaves its content able to seek if it was.
func peek(f *file) ([]byte, error) {
	const size = 1024
	var start []byte
	var err error
	if random, ok := f.content.(io.ReaderAt); ok {
		start = make([]byte, size)
		var n int
		n, err = random.ReadAt(start, 0)
		start = start[:n]
	} else {
		buffered := bufio.NewReader(f.content)
		f.content = buffered
		start, err = buffered.Peek(size)
		start = bytes.Clone(start) // the next read overwrites the buffer
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return start, err
}

// pdfOpening allows for the few bytes that mail programs and servers put before a PDF.
var pdfOpening = regexp.MustCompile(`^(?:\x{feff}|[\s\x00])*%PDF-`)

// read recognises a file by its content, and hands it to its reader.
func (d *document) read(ctx context.Context, f file) error {
	start, err := peek(&f)
	has := func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) }
	isTar := len(start) > 262 && string(start[257:262]) == "ustar"
	switch {
	case err != nil:
		return damaged(err)
	case f.depth >= maxDepth && (isTar || has("\x1f\x8b") || has("PK")):
		return errDepth
	case has("\x1f\x8b"):
		return d.readGzip(ctx, f)
	case isTar:
		return d.readTar(ctx, f)
	case has("PK\x03\x04"), has("PK\x05\x06"):
		return d.readZip(ctx, f)
	case has("SIMPLE  ="):
		d.markRead()
		return damaged(d.readFITS(f.content))
	case has("\xd0\xcf\x11\xe0"):
		return errOldOffice
	case has("BZh9"), has("\xfd7zXZ"), has("7z\xbc\xaf"), has("Rar!"), has("\x28\xb5\x2f\xfd"):
		return errors.New("it is packed in a format that is not read; use .zip or .tar.gz")
	case startsAsPicture(start) && !slices.Contains(manuscriptEndings, extensionOf(f.name)):
		return errImage
	case pdfOpening.Match(start):
		return d.readInMemory(f, func(content []byte) error { return d.readPDF(ctx, content) })
	case has(`{\rtf`):
		return d.readInMemory(f, d.readRTF)
	}
	if _, err := textio.OpenSource(start); err != nil { // before gigabytes of it are read
		return err
	}
	return d.readInMemory(f, func(content []byte) error { return d.readText(f, content) })
}

// readInMemory loads a file, and hands it to a reader.
func (d *document) readInMemory(f file, read func(content []byte) error) error {
	content, err := readWhole(f)
	if err != nil {
		return damaged(err)
	}
	err = read(content)
	if err == nil || d.source.hasMentions {
		d.markRead()
	}
	return damaged(err)
}

func readWhole(f file) ([]byte, error) {
	if f.size > maxFileSize {
		return nil, &textio.TooLargeError{Limit: maxFileSize}
	}
	if f.size == 0 {
		return textio.ReadAll(f.content, maxFileSize)
	}
	content := newBuffer(f.size)
	_, err := io.ReadFull(f.content, content)
	return content, err
}

// damaged words the errors of unpacking for a person.
func damaged(err error) error {
	causes := []error{
		io.ErrUnexpectedEOF, gzip.ErrChecksum, gzip.ErrHeader, zip.ErrChecksum, zip.ErrFormat, tar.ErrHeader,
	}
	for _, cause := range causes {
		if errors.Is(err, cause) {
			return fmt.Errorf("it is damaged or cut short (%s)", cause.Error())
		}
	}
	return err
}

func (d *document) readGzip(ctx context.Context, f file) error {
	unpacked, err := gzip.NewReader(f.content)
	if err != nil {
		return damaged(err)
	}
	inner := f
	inner.content = unpacked
	inner.size = 0 // unknown
	inner.path = ""
	inner.depth++
	start, err := peek(&inner)
	if err != nil {
		return damaged(err)
	}
	// A FITS file on the user's own disk may be of any size.
	if f.path == "" || !bytes.HasPrefix(start, []byte("SIMPLE  =")) {
		inner.content = &metered{inner.content, &f.in.unpacked}
	}
	return d.read(ctx, inner)
}

// member returns a file inside an archive. Its name is only ever a label.
func (f file) member(name string, content io.Reader) file {
	name = strings.TrimPrefix(path.Clean("/"+strings.ReplaceAll(strings.ToValidUTF8(name, "\ufffd"), `\`, "/")), "/")
	return file{name: fmt.Sprintf("%s/%.300s", f.name, name), inner: name, content: content, in: f.in, depth: f.depth + 1}
}

// admit counts an entry of a submission against the limits.
func (sub *submission) admit(ctx context.Context) error {
	sub.entries++
	if sub.entries > maxEntries {
		return errEntries
	}
	return ctx.Err()
}

func (d *document) readTar(ctx context.Context, f file) error {
	archive := tar.NewReader(f.content)
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = f.in.admit(ctx)
		}
		if err != nil {
			return damaged(err)
		}
		if header.Typeflag == tar.TypeReg {
			if header.Size > maxUnpacked && f.path == "" { // also a sparse file, whose holes cost no input
				return errUnpacked
			}
			d.scan(ctx, f.member(header.Name, struct{ io.Reader }{archive})) // a reader that cannot seek
		}
	}
}

func (d *document) readZip(ctx context.Context, f file) error {
	random, ok := f.content.(io.ReaderAt)
	if !ok { // a zip's table of contents is at its end
		content, err := readWhole(f)
		if err != nil {
			return damaged(err)
		}
		random = bytes.NewReader(content)
		f.size = int64(len(content))
	}
	archive, err := zip.NewReader(random, f.size)
	if err != nil {
		return damaged(err)
	}
	if len(archive.File) > maxEntries {
		return fmt.Errorf("it has more files than the limit of %d", maxEntries)
	}
	if slices.ContainsFunc(archive.File, func(entry *zip.File) bool { return wordBody.MatchString(entry.Name) }) {
		d.markRead()
		return damaged(d.readWord(archive, &f.in.unpacked))
	}
	for _, entry := range archive.File {
		if err := f.in.admit(ctx); err != nil {
			return err
		}
		if entry.Mode().IsRegular() {
			d.readZipEntry(ctx, f, entry)
		}
		if f.in.unpacked < 0 {
			return errUnpacked
		}
	}
	return nil
}

func (d *document) readZipEntry(ctx context.Context, f file, entry *zip.File) {
	content, err := entry.Open()
	member := f.member(entry.Name, &metered{content, &f.in.unpacked})
	switch {
	case entry.Flags&zipEncrypted != 0:
		d.problem(Problem{File: member.name, Unreadable: true, Message: "it is locked with a password"})
	case err != nil:
		d.problem(Problem{File: member.name, Unreadable: true, Message: "it cannot be unpacked: " + err.Error()})
	default:
		defer content.Close()
		d.scan(ctx, member)
	}
}
