package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/output"
)

// Message is the answer of a command that has nothing else to show.
type Message struct {
	Text string `json:"message"`
}

// Done writes a message.
func Done(w io.Writer, m Message) error {
	_, err := fmt.Fprintln(w, output.Printable(m.Text))
	return err
}

// CreatedToken writes the secret alone, so that a script can keep it.
func CreatedToken(w io.Writer, token api.CreatedToken) error { return Done(w, Message{token.Secret}) }

// Tokens lists tokens.
func Tokens(w io.Writer, list api.Tokens) error {
	rows := [][]string{{"NAME", "REACHES", "CREATED"}}
	for _, token := range list.Tokens {
		rows = append(rows, []string{token.Name, cmp.Or(token.Repository, "everything"), minute(token.CreatedAt)})
	}
	return table(w, rows)
}

// Records lists records.
func Records(w io.Writer, list api.Records) error {
	rows := [][]string{{"IDENTIFIER", "STATE", "DOI", "CLASS", "TITLE"}}
	for _, r := range list.Records {
		rows = append(rows, []string{r.Identifier, string(r.State), string(r.Registration), string(r.Class), r.Title})
	}
	return table(w, rows)
}

// Record describes one record.
func Record(w io.Writer, r catalog.Changed) error {
	var rows [][]string
	add := func(label string, texts ...string) {
		for _, text := range texts {
			if text != "" {
				rows = append(rows, []string{label, text})
			}
		}
	}
	add("identifier", fmt.Sprintf("%s (%s)", r.Identifier, r.Registration))
	add("alias", r.Aliases...)
	add("title", r.Title())
	add("class", strings.TrimSpace(r.Aggregation+" "+string(r.Class)))
	add("state", fmt.Sprintf("%s, revision %d", r.State, r.Revision))
	add("reason", r.Reason)
	add("version", r.Version)
	add("access", string(r.Access))
	add("validation", strings.TrimSuffix(fmt.Sprintf("level %d: %s", r.Validation.Level, r.Validation.Note), ": "))
	add("page", r.LandingPage)
	if r.IsAdopted() {
		add("adopted", fmt.Sprintf("%s at DataCite, leading to %s", r.Adoption.State, r.Target()))
	}
	if r.Deposit != nil {
		add("deposit", strings.TrimSuffix(string(r.Deposit.Step)+": "+r.Deposit.Problem, ": "))
	}
	for _, paper := range r.Papers[:min(len(r.Papers), fewRecords)] {
		add("cited by", strings.TrimSpace(paper.DOI+" "+paper.Bibcode))
	}
	for i, relation := range r.Relations {
		switch {
		case relation.Pending && relation.Type == record.MirroredBy:
			add(relation.Type, fmt.Sprintf("%s at %s, which waits for `records accept-mirror`", relation.Identifier, relation.URL))
		case i < fewRecords:
			add(relation.Type, relation.Identifier)
		}
	}
	if len(r.Relations) > fewRecords {
		add("relations", fmt.Sprintf("%d in all; --format json has each", len(r.Relations)))
	}
	add("warning", r.Warnings...)
	return table(w, rows)
}

// History lists a record's history.
func History(w io.Writer, history api.History) error {
	rows := [][]string{{"TIME", "WHO", "WHAT", "VERSION", "DETAIL"}}
	for _, e := range history.Entries {
		rows = append(rows, []string{minute(e.At), e.Actor, string(e.Action), e.Version, e.Detail})
	}
	return table(w, rows)
}
