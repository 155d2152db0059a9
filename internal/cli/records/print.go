package records

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/format/output"
)

// maxListed is how many of a record's papers, and of its relations, are shown as text.
const maxListed = 20

// PrintList lists records.
func PrintList(w io.Writer, list api.Records) error {
	var table terminal.Table
	table.Row("IDENTIFIER", "STATE", "DOI", "CLASS", "TITLE")
	for _, r := range list.Records {
		table.Row(r.Identifier, string(r.State), string(r.Registration), string(r.Class), r.Title)
	}
	return table.Print(w)
}

// Print describes one record.
func Print(w io.Writer, r catalog.Changed) error {
	var table terminal.Table
	table.Field("identifier", fmt.Sprintf("%s (%s)", r.Identifier, r.Registration))
	table.Field("alias", r.Aliases...)
	table.Field("title", r.Title())
	table.Field("class", strings.TrimSpace(r.Aggregation+" "+string(r.Class)))
	table.Field("state", fmt.Sprintf("%s, revision %d", r.State, r.Revision))
	table.Field("reason", r.Reason)
	table.Field("version", r.Version)
	table.Field("access", string(r.Access))
	table.Field("validation", withNote(fmt.Sprintf("level %d", r.Validation.Level), r.Validation.Note))
	table.Field("page", r.LandingPage)
	if r.IsAdopted() {
		table.Field("adopted", fmt.Sprintf("%s at DataCite, leading to %s", r.Adoption.State, r.Target()))
	}
	if r.Deposit != nil {
		table.Field("deposit", withNote(string(r.Deposit.Step), r.Deposit.Problem))
	}
	for _, paper := range r.Papers[:min(len(r.Papers), maxListed)] {
		table.Field("cited by", strings.TrimSpace(paper.DOI+" "+paper.Bibcode))
	}
	for i, relation := range r.Relations {
		switch {
		case relation.Pending && relation.Type == record.MirroredBy:
			const waiting = "%s at %s, which waits for `records accept-mirror`"
			table.Field(relation.Type, fmt.Sprintf(waiting, relation.Identifier, relation.URL))
		case i < maxListed:
			table.Field(relation.Type, relation.Identifier)
		}
	}
	if len(r.Relations) > maxListed {
		table.Field("relations", fmt.Sprintf("%d in all; --format json has each", len(r.Relations)))
	}
	table.Field("warning", r.Warnings...)
	return table.Print(w)
}

func withNote(text, note string) string {
	if note == "" {
		return text
	}
	return text + ": " + note
}

// PrintHistory lists a record's history.
func PrintHistory(w io.Writer, history api.History) error {
	var table terminal.Table
	table.Row("TIME", "WHO", "WHAT", "VERSION", "DETAIL")
	for _, e := range history.Entries {
		table.Row(terminal.Minute(e.At), e.Actor, string(e.Action), e.Version, e.Detail)
	}
	return table.Print(w)
}

// PrintCard writes the lines of a FITS card.
func PrintCard(w io.Writer, card Card) error {
	_, err := fmt.Fprintln(w, strings.Join(card.Lines, "\n"))
	return err
}

// printStatuses describes how each repository's deposits stand.
func printStatuses(w io.Writer, all statuses) error {
	var table terminal.Table
	for _, s := range all.Repositories {
		system := cmp.Or(s.System, "none")
		if s.Test {
			system += " (a test system: its DOIs never resolve at doi.org)"
		}
		queue := withNote(string(s.State), s.Note)
		if s.SecondsLeft > 0 {
			queue += ", " + timeLeft(s.SecondsLeft)
		}
		table.Row("repository", s.Repository)
		table.Row("DataCite", system)
		table.Row("queue", queue)
		table.Row("records", fmt.Sprintf("%d deposited, %d queued, %d to be confirmed, %d refused, %d not deposited",
			s.Deposited, s.Queued, s.Confirming, s.Refused, s.NotDeposited))
		if s.NotDeposited > 0 && s.State != deposit.Off {
			table.Row("", "`records deposit --dry-run` shows those, and `records deposit` mints them")
		}
		for _, p := range s.Problems {
			text := p.Identifier + ": " + p.Problem
			if p.Step != record.Refused {
				text += "; it is tried again at " + terminal.Minute(p.DueAt)
			}
			table.Row(string(p.Step), text)
		}
	}
	return table.Print(w)
}

// timeLeft returns an estimate such as "about 8h20m left".
func timeLeft(seconds int) string {
	left := time.Duration(seconds) * time.Second
	if left >= 10*time.Minute {
		return "about " + strings.TrimSuffix(left.Round(time.Minute).String(), "0s") + " left"
	}
	return "about " + left.String() + " left"
}

// printPlanned writes one deposit of a dry run.
func printPlanned(w io.Writer, p deposit.Planned, withXML bool) {
	fmt.Fprintln(w, output.Printable(fmt.Sprintf("%-8s %s  %s", p.Event, p.Identifier, cmp.Or(p.Problem, p.URL))))
	if withXML {
		fmt.Fprintln(w, p.XML)
	}
}
