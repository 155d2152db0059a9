package report

import (
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
)

const (
	// A warning that many records share is shown a few times, and then counted.
	warningRepeats, maxCountedWarnings = 3, 1000
	// fewRecords are each named, also when all is well with them.
	fewRecords = 20
)

// ImportLog reports an import as it goes, or in JSON at its end. Its memory
// does not grow with the records that go well.
type ImportLog struct {
	w      io.Writer
	asJSON bool
	// clear takes a progress bar off the screen.
	clear func()

	mu         sync.Mutex
	report     api.ImportReport
	seen       int
	repeats    map[string]int
	order      []string
	unreadable []string
}

// NewImportLog returns a log that writes to w.
func NewImportLog(w io.Writer, dryRun, asJSON bool, clearBar func()) *ImportLog {
	return &ImportLog{w: w, asJSON: asJSON, clear: clearBar, repeats: map[string]int{}, report: api.ImportReport{DryRun: dryRun, Results: []catalog.Outcome{}}}
}

func (l *ImportLog) line(word, text string) {
	if !l.asJSON {
		l.clear()
		fmt.Fprintf(l.w, "%-10s  %s\n", word, Printable(text))
	}
}

// Outcome reports a record.
func (l *ImportLog) Outcome(o catalog.Outcome) { l.outcome(o, "") }

// Cited reports a collection.
func (l *ImportLog) Cited(c catalog.Cited) {
	l.outcome(c.Outcome, fmt.Sprintf("; datasets: %d, added: %d, removed: %d", c.Datasets, c.Added, c.Removed))
}

func (l *ImportLog) outcome(o catalog.Outcome, more string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.report.Count(o)
	l.seen++
	notable := l.seen <= fewRecords || o.Effect == catalog.Refused
	if o.Effect == catalog.Refused {
		l.line("refused", o.Place+": "+o.Error)
	} else if notable {
		l.line(string(o.Effect), strings.TrimSuffix(fmt.Sprintf("%s: %s (%s%s)", o.Place, o.Identifier, o.State, more), " ()"))
	}
	for _, warning := range o.Warnings {
		if _, counted := l.repeats[warning]; counted || len(l.repeats) < maxCountedWarnings {
			if l.repeats[warning]++; l.repeats[warning] == warningRepeats+1 {
				l.order = append(l.order, warning)
			}
		}
		if l.repeats[warning] <= warningRepeats {
			l.line("warning", o.Place+": "+warning)
			notable = true
		}
	}
	if notable && l.asJSON {
		l.report.Results = append(l.report.Results, o)
	}
}

// Warning reports something about a whole file.
func (l *ImportLog) Warning(file, warning string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.warn(file + ", " + warning)
}

func (l *ImportLog) warn(warning string) {
	if l.line("warning", warning); l.asJSON {
		l.report.Warnings = append(l.report.Warnings, warning)
	}
}

// Unreadable reports a file that could not be read to its end.
func (l *ImportLog) Unreadable(file string, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.unreadable = append(l.unreadable, file+": "+err.Error())
	l.line("unreadable", file+": "+err.Error())
}

// Finish writes the totals of an import, which may have been stopped by an error, and returns its exit code.
func (l *ImportLog) Finish(stopped error) int {
	l.clear()
	if stopped != nil && l.seen == 0 {
		return ExitUnavailable
	}
	for _, warning := range l.order {
		l.warn(fmt.Sprintf("%d more records: %s", l.repeats[warning]-warningRepeats, warning))
	}
	r, ending := l.report, ""
	if r.DryRun {
		ending = " This was a dry run, and nothing was stored."
	} else if stopped != nil {
		ending = " The import stopped there; run it again to go on."
	}
	if l.asJSON {
		_ = JSON(l.w, struct { // a closed output leaves nobody to tell
			api.ImportReport
			Unreadable []string `json:"unreadable,omitempty"`
		}{r, l.unreadable})
	} else {
		fmt.Fprintf(l.w, "%d created, %d updated, %d unchanged, %d refused.%s\n", r.Created, r.Updated, r.Unchanged, r.Refused, ending)
	}
	switch {
	case l.unreadable != nil:
		return ExitUsage
	case r.Refused > 0:
		return ExitWrong
	}
	return ExitOK
}
