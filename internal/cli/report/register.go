package report

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/format/output"
)

// table writes aligned rows.
func table(w io.Writer, rows [][]string) error {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for i := range row {
			row[i] = output.Printable(row[i])
		}
		fmt.Fprintln(out, strings.TrimRight(strings.Join(row, "\t"), "\t"))
	}
	return out.Flush()
}

func minute(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 UTC") }

// Centers lists data centers.
func Centers(w io.Writer, list api.Centers) error {
	rows := [][]string{{"ID", "STATE", "ATTENTION", "NAME"}}
	for _, c := range list.Centers {
		var attention []string
		for _, reason := range []struct {
			holds bool
			word  string
		}{{len(c.Waiting) > 0, "waiting"}, {c.Flag != "", "flagged"}, {c.Failing(), "failing"}} {
			if reason.holds {
				attention = append(attention, reason.word)
			}
		}
		row := []string{c.ID, string(c.State), strings.Join(attention, ", "), ""}
		if c.Profile != nil {
			row[3] = c.Name
		}
		rows = append(rows, row)
	}
	return table(w, rows)
}

// Center describes one data center.
func Center(w io.Writer, c api.Center) error {
	rows := [][]string{{"id", c.ID}, {"state", string(c.State)}}
	add := func(label, text string) {
		if text != "" {
			rows = append(rows, []string{label, text})
		}
	}
	if c.Profile != nil {
		add("name", c.Name)
		add("maintainer", c.Maintainer)
		add("e-mail", c.Email)
		add("serves", strings.Trim(fmt.Sprint(c.Claims), "[]"))
		if c.Service != nil {
			add("service", fmt.Sprintf("%s (%s)", c.Service.URL, c.Service.Protocol))
		}
		for _, rule := range c.Rules {
			add("rule", fmt.Sprintf("in %s, %s leads to %s", rule.Facility, rule.Match, rule.URL+rule.DOI))
		}
		add("profile", fmt.Sprintf("%s (version %d, read %s)", cmp.Or(c.ProfileURL, "a file"), c.Version, minute(c.LastGoodAt)))
	}
	add("flag", c.Flag)
	for _, hold := range c.Waiting {
		add("waiting", hold.Reason)
	}
	for _, hold := range c.Refused {
		add("rejected", hold.Reason)
	}
	for _, problem := range c.Problems {
		if problem.Warning {
			add("warning", problem.String())
		} else {
			add("error", problem.String())
		}
	}
	return table(w, rows)
}

// Facilities lists the facility table.
func Facilities(w io.Writer, list api.Facilities) error {
	rows := [][]string{{"FACILITY", "SERVED BY", "DESCRIPTION"}}
	for _, f := range list.Facilities {
		rows = append(rows, []string{f.ID.String(), strings.Join(f.Centers, ", "), f.Description})
	}
	return table(w, rows)
}

// Versions lists the versions of a profile.
func Versions(w io.Writer, list api.Versions) error {
	rows := [][]string{{"VERSION", "FETCHED"}}
	for _, v := range list.Versions {
		rows = append(rows, []string{strconv.Itoa(v.Number), minute(v.FetchedAt)})
	}
	return table(w, rows)
}

// Audit lists a page of the audit trail.
func Audit(w io.Writer, page api.Audit) error {
	rows := [][]string{{"EVENT", "WHEN", "WHO", "CENTER", "WHAT", "DETAIL"}}
	for _, e := range page.Events {
		rows = append(rows, []string{strconv.FormatInt(e.ID, 10), minute(e.At), e.Actor, e.Subject, e.Action, e.Detail})
	}
	if page.Before != 0 {
		rows = append(rows, []string{}, []string{fmt.Sprintf("For earlier events, add --before %d.", page.Before)})
	}
	return table(w, rows)
}
