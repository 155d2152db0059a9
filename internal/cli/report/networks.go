package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/fdsn/stationxml"
	"github.com/datagate/datagate/internal/format/output"
	manuscript "github.com/datagate/datagate/internal/manuscript/report"
)

// Networks lists networks.
func Networks(w io.Writer, list api.Networks) error {
	rows := [][]string{{"ID", "STATE", "DOI", "NAME"}}
	for _, c := range list.Networks {
		n := cmp.Or(c.Network, c.Proposed)
		rows = append(rows, []string{c.ID, string(c.State), n.DOI, n.Title})
	}
	return table(w, rows)
}

// Network describes one, and what waits for its reviewer.
func Network(w io.Writer, c api.NetworkCase) error {
	rows := [][]string{{"id", c.ID}, {"state", string(c.State)}, {"version", fmt.Sprint(c.Version)}}
	add := func(label, text string) {
		if text != "" {
			rows = append(rows, []string{label, text})
		}
	}
	if n := c.Network; n != nil {
		add("name", n.Title)
		add("operation", n.Period())
		add("doi", n.DOI)
	}
	for _, d := range c.Changes {
		add("proposed", fmt.Sprintf("%s: %s → %s", d.Field, cmp.Or(d.Now, "(none)"), cmp.Or(d.Proposed, "(none)")))
	}
	if v := c.Verdict; v != nil {
		add("its DOI", strings.Join(append([]string{string(v.Status)}, v.Notes...), "; "))
		if v.Metadata != nil {
			add("its DOI", manuscript.Citation(v.Metadata))
		}
	}
	for _, warning := range c.Warnings {
		add("warning", warning)
	}
	add("stations", c.StationsProblem)
	add("obstacle", c.Obstacle)
	add("contact", c.Contact)
	add("comment", c.Comment)
	return table(w, rows)
}

// CitationsExitCode tells a network that has no citation from one whose metadata could not be asked for.
func CitationsExitCode(list api.Citations) int {
	code := ExitOK
	for _, c := range list.Citations {
		if c.Unavailable {
			code = ExitUnavailable
		} else if c.FDSN == "" {
			return ExitWrong
		}
	}
	return code
}

// Annotations says what became of a StationXML file, and returns the exit code.
func Annotations(w io.Writer, file string, report stationxml.Report) int {
	code := ExitOK
	for _, a := range report.Networks {
		fmt.Fprintln(w, output.Printable(fmt.Sprintf("%s:%d: %s: %s", file, a.Line, a.Network, strings.TrimSuffix(strings.TrimSpace(string(a.Outcome)+" "+a.DOI)+"; "+a.Note, "; "))))
		if a.Outcome == stationxml.Conflict {
			code = ExitWrong
		}
	}
	for _, change := range report.Changes {
		times := map[bool]string{true: fmt.Sprintf(" (%d times)", change.Count)}[change.Count > 1]
		fmt.Fprintln(w, output.Printable(fmt.Sprintf("%s:%d: %s%s", file, change.Line, change.What, times)))
	}
	return code
}
