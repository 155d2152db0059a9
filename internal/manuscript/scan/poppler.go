package scan

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/html"

	"github.com/datagate/datagate/internal/format/textio"
)

const pdfTime = time.Minute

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
		return "", errDamagedPDF
	}
	return string(out), nil
}

var linkedPage = regexp.MustCompile(`(?m)^\s*(\d+)\s+Annotation\s+(\S.*?)\s*$`)

// pdfLinks returns the addresses of a PDF's links, by page.
func pdfLinks(ctx context.Context, content []byte) map[int][]string {
	// Older versions cannot list links, and the text is then all that there is.
	listing, _ := poppler(ctx, content, "pdfinfo", "-url", "-")
	links := map[int][]string{}
	for _, match := range linkedPage.FindAllStringSubmatch(listing, -1) {
		if page, err := strconv.Atoi(match[1]); err == nil {
			links[page] = append(links[page], match[2])
		}
	}
	return links
}

// linkOnPage is a link on one page.
type linkOnPage struct {
	page    int
	address string
}

var pageOrAnchor = regexp.MustCompile(`<page number="(\d+)"|<a href="([^"]*)">(.*?)</a>`)

// coveredText returns the text that each link of a PDF covers, with a line for each piece.
func coveredText(ctx context.Context, content []byte) map[linkOnPage]string {
	// With these flags it writes no file. If it fails, no text is known to be covered.
	listing, _ := poppler(ctx, content, "pdftohtml", "-xml", "-i", "-q", "-stdout", "fd://0", "unused")
	pieces := map[linkOnPage][]string{}
	page := 0
	for _, match := range pageOrAnchor.FindAllStringSubmatch(listing, -1) {
		if number, err := strconv.Atoi(match[1]); err == nil {
			page = number
			continue
		}
		link := linkOnPage{page, html.UnescapeString(match[2])}
		pieces[link] = append(pieces[link], html.UnescapeString(xmlTag.ReplaceAllString(match[3], "")))
	}
	covered := map[linkOnPage]string{}
	for link, lines := range pieces {
		covered[link] = strings.Join(lines, "\n")
	}
	return covered
}
