// Package report writes what the command line prints, for people and for programs.
package report

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/datagate/datagate/verifier"
)

// The exit codes of the command line.
const (
	ExitOK          = 0
	ExitWrong       = 1
	ExitUsage       = 2
	ExitUnavailable = 3
)

// ExitCode sums results up for a pipeline.
func ExitCode(results []verifier.Result) int {
	code := ExitOK
	for _, result := range results {
		switch {
		case result.Status == verifier.Unavailable:
			code = ExitUnavailable
		case result.Status != verifier.Known || len(result.Locations) == 0:
			return ExitWrong
		}
	}
	return code
}

// JSON writes a value for a program.
func JSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// Printable keeps other people's text from steering a terminal.
func Printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsPrint(r) {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, "<%U>", r)
		}
	}
	return b.String()
}

// Citation puts metadata in one line, for a terminal or a page.
func Citation(m *verifier.Metadata) string {
	const named = 3
	who := strings.Join(m.Creators[:min(len(m.Creators), named)], "; ")
	if len(m.Creators) > named {
		who += " et al."
	}
	if m.Year != 0 {
		who += fmt.Sprintf(" (%d)", m.Year)
	}
	text := strings.Trim(who+": "+m.Title, ": ")
	if m.ResourceType != "" {
		text += " [" + m.ResourceType + "]"
	}
	return strings.TrimSpace(text)
}

// Results writes verdicts for a person.
func Results(w io.Writer, results []verifier.Result) error {
	out := bufio.NewWriter(w)
	line := func(label, text string) { fmt.Fprintf(out, "%-12s %s\n", Printable(label), Printable(text)) }
	counts := map[verifier.Status]int{}
	for _, result := range results {
		counts[result.Status]++
		if result.Stale {
			result.Input += " (stale)"
		}
		line(string(result.Status), result.Input)
		if result.Metadata != nil {
			line("", Citation(result.Metadata))
		}
		if result.CiteAs != "" {
			line("", "cite as "+result.CiteAs)
		}
		for _, location := range result.Locations {
			line("", fmt.Sprintf("at %s (%s)", location.URL, location.Center))
		}
		for _, note := range result.Notes {
			line("", note)
		}
		if result.Suggestion != "" {
			line("", "Did you mean "+result.Suggestion+" ?")
		}
	}
	if len(results) > 1 {
		var tally []string
		for _, status := range []verifier.Status{verifier.Known, verifier.Unknown, verifier.Invalid, verifier.Withdrawn, verifier.Unavailable} {
			if counts[status] > 0 {
				tally = append(tally, fmt.Sprint(counts[status], " ", status))
			}
		}
		fmt.Fprintf(out, "\n%d identifiers: %s\n", len(results), strings.Join(tally, ", "))
	}
	return out.Flush()
}
