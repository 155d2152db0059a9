// Package importlog reports, as it goes, what became of each record or network of an import.
package importlog

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/format/output"
)

const (
	// A warning that many records share is shown a few times, and then counted.
	warningRepeats     = 3
	maxCountedWarnings = 1000
	// fewRecords is how many of the first records are named even when all is well with them.
	fewRecords = 20
)

// Log reports an import as it goes. Refusals come at the end, each reason
// once. Its memory does not grow with the number of records. Outcome, Cited,
// Warning and Unreadable may be called from several goroutines at once.
type Log struct {
	w      io.Writer
	asJSON bool
	// clear takes a progress bar off the screen.
	clear func()

	mu     sync.Mutex
	totals api.ImportReport
	// seen counts the outcomes, and listed those that have been written as JSON.
	seen, listed int
	refusals     refusals
	repeats      map[string]int
	// repeated has the warnings that came more often than they were shown.
	repeated   []string
	unreadable []string
}

// New returns a log that writes to w.
func New(w io.Writer, dryRun, asJSON bool, clearBar func()) *Log {
	return &Log{
		w: w, asJSON: asJSON, clear: clearBar, repeats: map[string]int{}, totals: api.ImportReport{DryRun: dryRun},
	}
}

func (l *Log) line(word, text string) {
	if !l.asJSON {
		l.clear()
		fmt.Fprintf(l.w, "%-10s  %s\n", word, output.Printable(text))
	}
}

// Outcome reports a record.
func (l *Log) Outcome(o catalog.Outcome) { l.outcome(o, "") }

// Cited reports a collection.
func (l *Log) Cited(c catalog.Cited) {
	l.outcome(c.Outcome, fmt.Sprintf("; datasets: %d, added: %d, removed: %d", c.Datasets, c.Added, c.Removed))
}

func (l *Log) outcome(o catalog.Outcome, more string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.totals.Count(o)
	l.seen++
	notable := l.seen <= fewRecords || o.Effect == catalog.Refused || o.Effect == catalog.Updated
	switch {
	case o.Effect == catalog.Refused:
		if !l.refusals.add(o.Place, o.Error) {
			l.line("refused", o.Place+": "+o.Error)
		}
	case notable:
		text := strings.TrimSuffix(fmt.Sprintf("%s: %s (%s%s)", o.Place, o.Identifier, o.State, more), " ()")
		if len(o.Changed) > 0 {
			text += ": " + strings.Join(o.Changed, ", ")
		}
		l.line(string(o.Effect), text)
	}
	for _, warning := range o.Warnings {
		if l.countWarning(warning) <= warningRepeats {
			l.line("warning", o.Place+": "+warning)
			notable = true
		}
	}
	if notable && l.asJSON {
		l.list(o)
	}
}

// countWarning returns how often a warning has come, or zero if there is no room to count it.
func (l *Log) countWarning(warning string) int {
	if _, counted := l.repeats[warning]; !counted && len(l.repeats) == maxCountedWarnings {
		return 0
	}
	l.repeats[warning]++
	if l.repeats[warning] == warningRepeats+1 {
		l.repeated = append(l.repeated, warning)
	}
	return l.repeats[warning]
}

const resultsStart = "{\n  \"results\": ["

// list writes an item of the JSON's results at once, so that none has to be kept.
func (l *Log) list(o catalog.Outcome) {
	before := ","
	if l.listed == 0 {
		before = resultsStart
	}
	l.listed++
	l.clear()
	fmt.Fprint(l.w, before, strings.ReplaceAll("\n"+indentedJSON(o), "\n", "\n    "))
}

func indentedJSON[T any](value T) string {
	var text bytes.Buffer
	_ = output.JSON(&text, value) // the values are texts and whole numbers, and a buffer takes all
	return strings.TrimSpace(text.String())
}

// Warning reports something about a whole file.
func (l *Log) Warning(file, warning string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.warn(file + ", " + warning)
}

func (l *Log) warn(warning string) {
	l.line("warning", warning)
	if l.asJSON {
		l.totals.Warnings = append(l.totals.Warnings, warning)
	}
}

// Unreadable reports a file that could not be read to its end.
func (l *Log) Unreadable(file string, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.unreadable = append(l.unreadable, file+": "+err.Error())
	l.line("unreadable", file+": "+err.Error())
}

// Finish writes the totals of an import, which may have been stopped by an error.
// It returns that error, or else one with the exit code if anything went wrong.
func (l *Log) Finish(stopped error) error {
	l.clear()
	if stopped != nil && l.seen == 0 {
		return stopped
	}
	for _, warning := range l.repeated {
		l.warn(fmt.Sprintf("%d more records: %s", l.repeats[warning]-warningRepeats, warning))
	}
	if l.asJSON {
		l.finishJSON()
	} else {
		l.finishText(stopped)
	}
	switch {
	case stopped != nil:
		return stopped
	case l.unreadable != nil:
		return exit.With(exit.Usage)
	case l.totals.Refused > 0:
		return exit.With(exit.Wrong)
	}
	return nil
}

func (l *Log) finishText(stopped error) {
	for _, group := range l.refusals.groups {
		l.line("refused", group.String())
	}
	r := l.totals
	ending := ""
	if r.DryRun {
		ending = " This was a dry run, and nothing was stored."
	} else if stopped != nil {
		ending = " The import stopped there; run it again to go on."
	}
	fmt.Fprintf(l.w, "%d created, %d updated, %d unchanged, %d refused.%s\n",
		r.Created, r.Updated, r.Unchanged, r.Refused, ending)
}

// finishJSON closes the results, and writes the other members of an [api.ImportReport] after them.
func (l *Log) finishJSON() {
	rest := struct {
		api.ImportReport
		// Results hides the report's own, which have been written already.
		Results    []catalog.Outcome `json:"results,omitempty"`
		Unreadable []string          `json:"unreadable,omitempty"`
	}{ImportReport: l.totals, Unreadable: l.unreadable}
	end := "\n  ],"
	if l.listed == 0 {
		end = resultsStart + "],"
	}
	fmt.Fprintln(l.w, end+strings.TrimPrefix(indentedJSON(rest), "{"))
}
