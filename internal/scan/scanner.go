package scan

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/textio"
)

const (
	// maxFileSize is for a file that is read whole, which FITS files and archives are not.
	maxFileSize = 128 << 20
	maxProblems = 1000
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
	visited        map[string]bool // by absolute path
}

// New returns a scanner that has found nothing yet.
func New(options Options) *Scanner {
	return &Scanner{
		options: options, items: map[string]*Item{}, visited: map[string]bool{},
		findings: Findings{Items: []*Item{}, Files: []string{}, Problems: []Problem{}},
	}
}

// Findings returns all that was found.
func (s *Scanner) Findings() *Findings {
	rank := func(item *Item) int {
		if item.Dataset {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(s.findings.Items, func(a, b *Item) int { return cmp.Compare(rank(a), rank(b)) })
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
	// included means that TeX would read it, whatever its name.
	included bool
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
	names    map[string]bool // without folders
	includes []include
	pdfs     []string // for want of pdftotext

	hasTeX, hasBBL bool
}

func newSubmission() *submission { return &submission{unpacked: maxUnpacked, names: map[string]bool{}} }

// finish reports what only the whole of a submission shows.
func (s *Scanner) finish(sub *submission) {
	s.checkIncludes(sub)
	for _, name := range sub.pdfs { // beside TeX they are figures, or the same text again
		s.problem(Problem{File: name, Message: errNoPDFTool.Error(), Unreadable: !sub.hasTeX})
	}
}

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
		s.scan(ctx, file{name: upload.Name, content: bytes.NewReader(upload.Content), size: int64(len(upload.Content)), in: sub, named: true})
	}
	s.finish(sub)
}

// notManuscript are the endings of what a submission holds besides its text.
// Class and style files cite DOIs of their own.
var notManuscript = strings.Fields(".png .jpg .jpeg .gif .tif .tiff .eps .ps .svg .mp4 .cls .sty .bst .clo .bbx .cbx .def .rtx .aux .log .blg .out .toc .fls .bak")

func isClutter(name string) bool {
	base := path.Base(name)
	return slices.Contains(notManuscript, strings.ToLower(path.Ext(base))) || strings.Contains(name, "__MACOSX/") ||
		strings.IndexAny(base, ".~#") == 0 || strings.HasSuffix(base, "~") // hidden files, and editors' backups
}

// scan reads a file, or records why it cannot be read.
func (s *Scanner) scan(ctx context.Context, f file) {
	base := path.Base(f.name)
	extension := strings.ToLower(path.Ext(base))
	if !f.named && !f.included && isClutter(f.name) {
		if start, _ := peek(&f); !bytes.HasPrefix(start, []byte("SIMPLE  =")) {
			return
		}
	}
	f.in.names[base], f.in.hasBBL = true, f.in.hasBBL || extension == ".bbl"
	d := &document{Scanner: s, name: f.name}
	err := cmp.Or(ctx.Err(), d.read(ctx, f))
	f.in.includes = append(f.in.includes, d.includes...)
	_, tooLarge := errors.AsType[*textio.TooLargeError](err)
	switch expected := slices.Contains(manuscriptEndings, extension); {
	case err == nil:
	case errors.Is(err, errNoPDFTool):
		f.in.pdfs = append(f.in.pdfs, f.name)
	case !f.named && (errors.Is(err, errEmpty) || errors.Is(err, textio.ErrBinary) && !expected):
	case errors.Is(err, textio.ErrBinary):
		s.problem(Problem{File: f.name, Unreadable: true, Message: "it is damaged, or none of TeX, BibTeX, XML, HTML, text, Word (.docx), PDF, FITS, zip and tar"})
	case errors.Is(err, errUnpacked) && f.depth > 0: // the archive reports it, once
	default:
		s.problem(Problem{File: f.name, Unreadable: f.named || expected || !tooLarge, Message: fmt.Sprint(err)})
	}
}

var manuscriptEndings = strings.Fields(".tex .bib .bbl .xml .nxml .md .html .txt .csv .docx .pdf .fits .zip .gz .tgz")
