package scan

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/textio"
)

const pdfTime = time.Minute

var errNoPDFTool = errors.New("reading PDF needs the program pdftotext (from Poppler), which is not installed; install it, or give the manuscript's source")

var (
	// brokenOff is an identifier that the end of a line has cut after a mark
	// with which hardly any ends.
	brokenOff = regexp.MustCompile(`(?:10\.\d{4,9}|ADS|ivo:)/\S*[/_#-]$|10\.\d{4,9}/$|doi\.org/10\.$`)
	// After a full stop, only what follows tells whether the identifier goes on.
	stopped    = regexp.MustCompile(`10\.\d{4,9}/\S*\.$`)
	goesOn     = regexp.MustCompile(`^[\w-]*(\d[\w-]*[./]\w|[./]\d)`)
	startsAnew = regexp.MustCompile(`(?i)^(10\.\d{4,9}/|doi|https?:|ads/|\d+\.\d$)`)

	marginNumber = regexp.MustCompile(`^\d{1,4}$`)
	outline      = strings.NewReplacer("-", "", "_", "")

	linkedPage = regexp.MustCompile(`(?m)^\s*(\d+)\s+Annotation\s+(\S+)`)
)

func (d *document) readPDF(ctx context.Context, content []byte) error {
	// -raw keeps a hyphen at the end of a line, which may be the identifier's own.
	text, err := poppler(ctx, content, "pdftotext", "-raw", "-enc", "UTF-8", "-", "-")
	if err != nil {
		return err
	}
	if strings.TrimSpace(text) == "" {
		d.warnf(0, "it has no text, so it is a figure or a scan")
	}
	// A \dataset prints only its label, and keeps its identifier in the link.
	listing, _ := poppler(ctx, content, "pdfinfo", "-url", "-") // older versions cannot
	links := map[string][]string{}
	for _, match := range linkedPage.FindAllStringSubmatch(listing, -1) {
		links[match[1]] = append(links[match[1]], match[2])
	}
	for i, page := range strings.Split(text, "\f") {
		number := strconv.Itoa(i + 1)
		d.readPDFPage(number, page, links[number])
	}
	return nil
}

func (d *document) readPDFPage(number, text string, links []string) {
	var linked []string
	for _, link := range links {
		if id, isWhole := whole(link); isWhole {
			linked = append(linked, id.Key())
		}
	}
	slices.Sort(linked)
	outlines := make([]string, len(linked))
	for i, key := range linked {
		outlines[i] = outline.Replace(key)
	}
	slices.Sort(outlines)
	d.part = "page " + number
	lines := strings.Split(text, "\n")
	for n, line := range lines {
		next := n + 1
		if next+1 < len(lines) && marginNumber.MatchString(lines[next]) {
			next++
		}
		if next < len(lines) {
			word, rest, _ := strings.Cut(lines[next], " ")
			if brokenOff.MatchString(line) || stopped.MatchString(line) && goesOn.MatchString(word) && !startsAnew.MatchString(word) {
				line, lines[next] = line+word, rest
			}
		}
		for hit := range plainText.find(line) {
			// TeX draws "_" as a rule, and breaks and hyphenates anywhere. Where the
			// text has only that much of a link's identifier, the link is right.
			_, isLinked := slices.BinarySearch(linked, hit.id.Key())
			start := outline.Replace(hit.id.Key())
			if at, _ := slices.BinarySearch(outlines, start); isLinked || at == len(outlines) || !strings.HasPrefix(outlines[at], start) {
				d.found(hit.id, mention{line: n + 1})
			}
		}
	}
	d.part = "links of page " + number
	for _, link := range links {
		d.target(link, mention{line: 1})
	}
}

// poppler runs one of its programs on a PDF, through pipes.
func poppler(ctx context.Context, content []byte, program string, arguments ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, pdfTime)
	defer cancel()
	command := exec.CommandContext(ctx, program, arguments...) //nolint:gosec // both are constants of the callers
	command.Stdin = bytes.NewReader(content)
	pipe, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if errors.Is(err, exec.ErrNotFound) {
		return "", errNoPDFTool
	}
	if err != nil {
		return "", err
	}
	out, readErr := textio.ReadAll(pipe, maxFileSize)
	if readErr != nil {
		cancel()
	}
	switch err := command.Wait(); {
	case readErr != nil:
		return "", fmt.Errorf("its text cannot be read: %w", readErr)
	case ctx.Err() != nil:
		return "", fmt.Errorf("%s did not finish within the limit of %v", program, pdfTime)
	case err != nil:
		return "", fmt.Errorf("%s cannot read it; is it damaged, or locked with a password?", program)
	}
	return string(out), nil
}
