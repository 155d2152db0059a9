// Package report writes verdicts and checked manuscripts, for people and for programs.
package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/datagate/datagate/verifier"
)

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
	t := terminal{Writer: bufio.NewWriter(w)}
	for _, result := range results {
		t.verdict(result, "")
		t.advice(result)
		for _, location := range result.Locations {
			t.line("", fmt.Sprintf("at %s (%s)", location.URL, location.Center))
		}
	}
	if len(results) > 1 {
		fmt.Fprintf(t, "\n%d identifiers: %s\n", len(results), tally(results))
	}
	return t.Flush()
}

func tally(results []verifier.Result) string {
	counts := map[verifier.Status]int{}
	for _, result := range results {
		counts[result.Status]++
	}
	var parts []string
	order := []verifier.Status{
		verifier.Known, verifier.Unknown, verifier.Invalid, verifier.Withdrawn, verifier.Unavailable,
	}
	for _, status := range order {
		if counts[status] > 0 {
			parts = append(parts, fmt.Sprint(counts[status], " ", status))
		}
	}
	return strings.Join(parts, ", ")
}
