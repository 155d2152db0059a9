package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/verifier"
)

// Format is a way to write a checked manuscript.
type Format struct {
	Name, Extension, MediaType string
	Write                      func(io.Writer, *check.Report) error
}

// Formats returns them all, the terminal's first.
func Formats() []Format {
	const text = "text/plain; charset=utf-8"
	return []Format{
		{"text", "txt", text, func(w io.Writer, r *check.Report) error { return Table(w, r, false) }},
		{"json", "json", "application/json", output.JSON[*check.Report]},
		{"csv", "csv", "text/csv; charset=utf-8", writeCSV},
		{"junit", "xml", "application/xml", writeJUnit},
		{"github", "txt", text, writeGitHub},
		{"html", "html", "text/html; charset=utf-8", writeHTML},
	}
}

// FormatNamed returns a format, or an error that lists them.
func FormatNamed(name string) (Format, error) {
	var names []string
	for _, format := range Formats() {
		names = append(names, format.Name)
		if format.Name == name || (format.Name == "text" && name == "table") {
			return format, nil
		}
	}
	return Format{}, fmt.Errorf("the format must be one of %s", strings.Join(names, ", "))
}

func verdicts(results []check.Result) []verifier.Result {
	all := make([]verifier.Result, len(results))
	for i, result := range results {
		all[i] = result.Result
	}
	return all
}

func place(o scan.Occurrence) string {
	if o.Part != "" {
		return fmt.Sprintf("%s (%s):%d", o.File, o.Part, o.Line)
	}
	return o.File + ":" + strconv.Itoa(o.Line)
}

// places lists occurrences, and names a file once for the lines that follow one another in it.
func places(occurrences []scan.Occurrence) string {
	var b strings.Builder
	for i, o := range occurrences {
		switch {
		case i == 0:
			b.WriteString(place(o))
		case o.File == occurrences[i-1].File && o.Part == occurrences[i-1].Part:
			b.WriteString(", " + strconv.Itoa(o.Line))
		default:
			b.WriteString("; " + place(o))
		}
	}
	return b.String()
}

func problemText(p scan.Problem) string {
	if p.Line > 0 {
		return fmt.Sprintf("%s:%d: %s", p.File, p.Line, p.Message)
	}
	return p.File + ": " + p.Message
}

// explanation is all that there is to say about a verdict.
func explanation(r check.Result) string {
	parts := append([]string{r.Input + " is " + string(r.Status) + "."}, r.Notes...)
	if r.Suggestion != "" {
		parts = append(parts, "Did you mean "+r.Suggestion+" ?")
	}
	return strings.Join(parts, " ")
}

// replacingDOI returns the DOI that a legacy identifier or a short DOI gives way to, if any.
func replacingDOI(r verifier.Result) string {
	if strings.EqualFold(r.DOI, r.Identifier) {
		return ""
	}
	return r.DOI
}

// Summary says in one sentence what a check found.
func Summary(r *check.Report) string {
	cited := r.Cited()
	text := counted(len(cited), "identifier") + " in " + counted(len(r.Files), "file")
	if len(cited) > 0 {
		text += ": " + tally(verdicts(cited))
	}
	if scan.Unreadable(r.Problems) {
		text += ". Not everything could be read"
	}
	return text + "."
}

// uncitedSummary says in one line what the entries hold that the paper does not cite, or is "" if there are none.
func uncitedSummary(r *check.Report) string {
	uncited := r.Uncited()
	if len(uncited) == 0 {
		return ""
	}
	return fmt.Sprintf("%s: %s", inUncitedEntries(len(uncited)), tally(verdicts(uncited)))
}

func inUncitedEntries(identifiers int) string {
	return counted(identifiers, "identifier") + " in entries that the paper does not cite"
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
