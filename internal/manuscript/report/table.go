package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/verifier"
)

// terminal writes two columns: a word, and what it is about.
type terminal struct {
	*bufio.Writer
	colour bool
}

func (t terminal) line(label, text string) {
	code := ""
	switch label {
	case "", "uncited":
	case string(verifier.Known):
		code = "32"
	case string(verifier.Unavailable), "warning":
		code = "33"
	default:
		code = "31"
	}
	label = output.Printable(label) + strings.Repeat(" ", max(0, 12-len(label)))
	if t.colour && code != "" {
		label = "\x1b[" + code + "m" + label + "\x1b[0m"
	}
	_, _ = t.WriteString(label + " " + output.Printable(text) + "\n") // Flush tells
}

// advice writes what there is to print for a result, or to do about it.
func (t terminal) advice(r verifier.Result) {
	if r.Metadata != nil {
		t.line("", Citation(r.Metadata))
	}
	if doi := replacingDOI(r); doi != "" {
		t.line("", "its DOI is "+doi)
	}
	if r.CiteAs != "" {
		t.line("", "cite as "+r.CiteAs)
	}
	for _, note := range r.Notes {
		t.line("", note)
	}
	if r.Suggestion != "" {
		t.line("", "Did you mean "+r.Suggestion+" ?")
	}
}

func (t terminal) verdict(r verifier.Result, after string) {
	if r.Stale {
		r.Input += " (stale)"
	}
	t.line(string(r.Status), r.Input+after)
}

// heading starts the datasets, or the other references.
func (t terminal) heading(index int, dataset, previous bool) {
	switch {
	case index == 0 && dataset:
		fmt.Fprintln(t, "Datasets")
	case index == 0:
		fmt.Fprintln(t, "Other references")
	case dataset != previous:
		fmt.Fprintln(t, "\nOther references")
	}
}

func (t terminal) warnings(occurrences []scan.Occurrence) {
	for _, o := range occurrences {
		if o.Warning != "" {
			t.line("warning", place(o)+": "+o.Warning)
		}
	}
}

func (t terminal) problems(problems []scan.Problem) {
	for _, p := range problems {
		if p.Unreadable {
			t.line("unreadable", problemText(p))
		} else {
			t.line("warning", problemText(p))
		}
	}
}

// Table writes a checked manuscript for a person.
func Table(w io.Writer, r *check.Report, colour bool) error {
	t := terminal{bufio.NewWriter(w), colour}
	cited := r.Cited()
	for i, result := range cited {
		t.heading(i, result.Dataset, cited[max(0, i-1)].Dataset)
		t.verdict(result.Result, "  "+places(result.Occurrences))
		t.advice(result.Result)
		t.warnings(result.Occurrences)
	}
	if len(cited) > 0 {
		fmt.Fprintln(t)
	}
	if summary := uncitedSummary(r); summary != "" {
		t.line("uncited", summary)
	}
	t.problems(r.Problems)
	fmt.Fprintln(t, Summary(r))
	return t.Flush()
}

// Findings writes a scan's identifiers for a person.
func Findings(w io.Writer, f *scan.Findings) error {
	t := terminal{Writer: bufio.NewWriterSize(w, 64<<10)}
	for i, item := range f.Items {
		if !item.Cited { // these come last
			t.line("uncited", inUncitedEntries(len(f.Items)-i))
			break
		}
		t.heading(i, item.Dataset, f.Items[max(0, i-1)].Dataset)
		t.line(string(item.Kind)+item.Status, item.Input+"  "+places(item.Occurrences))
		for _, note := range item.Notes {
			t.line("", note)
		}
		t.warnings(item.Occurrences)
	}
	return t.Flush()
}

// Problems writes the trouble with files, for standard error.
func Problems(w io.Writer, problems []scan.Problem) error {
	t := terminal{Writer: bufio.NewWriter(w)}
	t.problems(problems)
	return t.Flush()
}
