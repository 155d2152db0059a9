package scan

import (
	"bytes"
	"context"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

const (
	// maxFileSize is for a file that is read whole, which FITS files and archives are not.
	maxFileSize  = 128 << 20
	maxStyleSize = 1 << 20
	maxProblems  = 1000
)

var errEmpty = errors.New("it is empty")

// Options configure a [Scanner].
type Options struct {
	// KeepEditable keeps the files that have places for links in memory.
	KeepEditable bool
	// MaxMentions, unless zero, is where the scan stops recording: see [Scanner.Full].
	MaxMentions int
}

// Scanner gathers the findings of any number of files.
type Scanner struct {
	options  Options
	findings Findings
	items    map[string]*Item
	// mentions counts the occurrences recorded, and seen also those that share a line.
	mentions, seen int
	// sources has one for each file that was read.
	sources []*source
	// visited has the files on disk that were opened, by absolute path.
	visited map[string]*source
	// pictures are the files that had no text to read. Only the other files tell whether that matters.
	pictures []picture
	finished bool
}

// New returns a scanner that has found nothing yet.
func New(options Options) *Scanner {
	return &Scanner{
		options: options, items: map[string]*Item{}, visited: map[string]*source{},
		findings: Findings{Items: []*Item{}, Files: []string{}, Problems: []Problem{}},
	}
}

// Findings ends the scan, and returns all that was found.
func (s *Scanner) Findings() *Findings {
	if s.finished {
		return &s.findings
	}
	s.finished = true
	s.reportPictures()
	s.matchIncludes()
	s.matchCitations()
	s.findings.Problems = slices.DeleteFunc(s.findings.Problems, func(p Problem) bool { return !p.entry.isCited() })
	s.findings.sumUp()
	return &s.findings
}

// Full reports whether there were more mentions than [Options.MaxMentions], so
// that the findings are incomplete.
func (s *Scanner) Full() bool { return s.options.MaxMentions > 0 && s.mentions > s.options.MaxMentions }

// problem lists every file that is unreadable, but only so many warnings.
func (s *Scanner) problem(p Problem) {
	if p.Unreadable || len(s.findings.Problems) < maxProblems {
		s.findings.Problems = append(s.findings.Problems, p)
	}
}

// file is something to read.
type file struct {
	name string
	// path is empty if it is not on disk.
	path    string
	content io.Reader
	// size is known if content is also an io.ReaderAt.
	size int64
	in   *submission
	// named means that the user gave this very file, rather than something that holds it.
	named bool
	// wanted means that a manuscript asks for it, so that it is read whatever its name.
	wanted bool
	// isTeX means that TeX would read it.
	isTeX bool
	// inner is its name inside its archive, if it is in one.
	inner string
	// depth counts the archives around it.
	depth int
}

// submission is files that belong together.
type submission struct {
	entries int
	// unpacked is how many more bytes may come out of its archives.
	unpacked int64
}

func newSubmission() *submission { return &submission{unpacked: maxUnpacked} }

// Upload is a file that is in memory.
type Upload struct {
	Name    string
	Content []byte
}

// ScanUploads reads files as one submission.
func (s *Scanner) ScanUploads(ctx context.Context, uploads []Upload) {
	sub := newSubmission()
	sub.unpacked = maxUnpackedUpload
	for _, upload := range uploads {
		content := bytes.NewReader(upload.Content)
		// A style file that comes with other files is theirs, as it would be in a folder.
		named := len(uploads) == 1 || extensionOf(upload.Name) != ".sty"
		s.scan(ctx, file{name: upload.Name, content: content, size: content.Size(), in: sub, named: named})
	}
}

var (
	// notManuscript are the endings of what a submission holds besides its text and its
	// figures. Class and style files cite DOIs of their own.
	notManuscript = strings.Fields(".cls .bst .clo .bbx .cbx .csl .def .rtx .aux .log .blg .bcf .out .toc .fls .bak")
	// manuscriptEndings are those of files that must not be passed over in silence.
	manuscriptEndings = strings.Fields(".tex .bib .bbl .xml .nxml .md .qmd .rmd .typ .html .txt .csv " +
		".doc .docx .rtf .odt .pages .pdf .fits .zip .gz .tgz")
)

// extensionOf returns the ending of a file's name in lower case, with its dot.
func extensionOf(name string) string { return strings.ToLower(path.Ext(name)) }

func isClutter(name string) bool {
	base := path.Base(name)
	isHiddenOrBackup := strings.IndexAny(base, ".~#") == 0 || strings.HasSuffix(base, "~")
	return isHiddenOrBackup || slices.Contains(notManuscript, extensionOf(name)) || hasPictureEnding(name) ||
		strings.Contains(name, "__MACOSX/") || strings.Contains(name, "/.git/") || strings.EqualFold(base, "Thumbs.db")
}

// scan reads a file, or records why it cannot be read. It returns nil for a file that it passes over.
func (s *Scanner) scan(ctx context.Context, f file) *source {
	d := &document{Scanner: s, name: f.name, source: &source{name: f.name, path: f.path, in: f.in, named: f.named}}
	if !f.named && extensionOf(f.name) == ".sty" {
		if content, err := textio.ReadAll(f.content, maxStyleSize); err == nil { // a larger one is no author's own
			d.readStyle(content)
		}
		return d.source
	}
	if !f.named && !f.wanted && isClutter(f.name) {
		if start, _ := peek(&f); !bytes.HasPrefix(start, []byte("SIMPLE  =")) { // a failure is of no interest either
			return nil
		}
	}
	before := s.progress()
	err := ctx.Err()
	if err == nil {
		err = d.read(ctx, f)
	}
	if err != nil {
		s.reportFailure(f, err)
	} else if f.named && s.progress() == before {
		s.problem(Problem{File: f.name, Unreadable: true, Message: errNoManuscript.Error()})
	}
	return d.source
}

var errNoManuscript = errors.New("it holds no manuscript, so nothing was checked")

// progress grows whenever a file is read or reported.
func (s *Scanner) progress() int {
	return len(s.findings.Files) + len(s.pictures) + len(s.findings.Problems)
}

// markRead adds the document to the files that were read.
func (d *document) markRead() {
	d.findings.Files = append(d.findings.Files, d.name)
	d.sources = append(d.sources, d.source)
}

// reportFailure records why a file could not be read, if that matters.
func (s *Scanner) reportFailure(f file, err error) {
	expected := f.named || f.wanted || slices.Contains(manuscriptEndings, extensionOf(f.name))
	_, tooLarge := errors.AsType[*textio.TooLargeError](err)
	p, isPicture := errors.AsType[*pictureError](err)
	switch {
	case isPicture:
		s.pictures = append(s.pictures, picture{name: f.name, cause: p})
	case errors.Is(err, errEmpty) && !f.named:
	case errors.Is(err, textio.ErrBinary) && !expected:
	case errors.Is(err, textio.ErrBinary):
		s.problem(Problem{File: f.name, Unreadable: true, Message: "it is damaged, or none of TeX, BibTeX, XML, HTML, " +
			"text, Word (.docx), RTF, PDF, FITS, zip and tar"})
	case errors.Is(err, errUnpacked) && f.depth > 0: // the archive reports it, once
	case tooLarge, errors.Is(err, errOldOffice):
		s.problem(Problem{File: f.name, Unreadable: expected, Message: err.Error()})
	default:
		s.problem(Problem{File: f.name, Unreadable: true, Message: err.Error()})
	}
}
