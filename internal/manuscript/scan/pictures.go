package scan

import (
	"bytes"
	"path"
	"slices"
	"strings"
)

// pictureError reports a file that gave no text. That is no fault in a figure, and is one in a paper.
type pictureError struct{ reason string }

func (e *pictureError) Error() string { return e.reason }

var (
	errImage     = &pictureError{"it is a picture, and has no text to check"}
	errBlankPage = &pictureError{"its page has no text, so it is a figure or a scan, and was not checked"}
	errScanned   = &pictureError{"its pages have no text, so it is a scan, and was not checked; give the paper's source"}
	errNoPDFTool = &pictureError{"reading PDF needs the program pdftotext (from Poppler), which is not installed; " +
		"install it, or give the manuscript's source"}
	errDamagedPDF = &pictureError{"pdftotext cannot read it; is it damaged, or locked with a password?"}
)

// picture is a file that gave no text.
type picture struct {
	name  string
	cause *pictureError
}

var (
	pictureEndings = strings.Fields(".png .jpg .jpeg .gif .tif .tiff .bmp .webp .emf .wmf .eps .ps .svg .mp4 .mov")
	pictureStarts  = []string{"\x89PNG", "\xff\xd8\xff", "GIF87a", "GIF89a", "II*\x00", "MM\x00*", "\xc5\xd0\xd3\xc6"}
)

func hasPictureEnding(name string) bool { return slices.Contains(pictureEndings, extensionOf(name)) }

func startsAsPicture(start []byte) bool {
	return slices.ContainsFunc(pictureStarts, func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) })
}

// stemOf returns a file's name in lower case, without its folders and its ending.
func stemOf(name string) string {
	base := strings.ToLower(path.Base(name))
	return strings.TrimSuffix(base, path.Ext(base))
}

// reportPictures tells of the files without text, unless they are the figures of a paper that was read.
func (s *Scanner) reportPictures() {
	has := map[sourceFormat]bool{}
	figures := map[string]bool{}
	for _, src := range s.sources {
		has[src.format] = true
		for _, figure := range src.figures {
			figures[stemOf(figure)] = true
			figures[stemOf(figure+".pdf")] = true
		}
	}
	hasSource := has[texFormat] || has[markdownFormat] || has[typstFormat] || has[finishedFormat]
	for _, p := range s.pictures {
		isLikeFigure := p.cause == errImage || p.cause == errBlankPage
		if figures[stemOf(p.name)] || isLikeFigure && len(s.findings.Files) > 0 {
			continue
		}
		// Beside a paper's source, such a PDF holds figures or the same text again.
		isHarmless := p.cause == errScanned && hasSource || p.cause == errNoPDFTool && has[texFormat]
		s.problem(Problem{File: p.name, Unreadable: !isHarmless, Message: p.cause.reason})
	}
}
