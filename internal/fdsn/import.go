package fdsn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

// Imported is a network of an existing mapping.
type Imported struct {
	Place   string  `json:"place,omitempty"`
	Network Network `json:"network"`
}

// Import puts networks in force without review, in one transaction. It never
// changes a DOI, nor anything of a network whose DOI is minted here.
func (r *Registry) Import(ctx context.Context, reviewer string, networks []Imported, dryRun bool) (outcomes []catalog.Outcome, _ error) {
	err := r.update(ctx, reviewer, dryRun, func(c *change) error {
		run, changed := r.importing(c.entries), 0
		for _, imported := range networks {
			e, outcome := run.take(imported)
			if outcomes = append(outcomes, outcome); outcome.Effect == catalog.Created || outcome.Effect == catalog.Updated {
				changed++
				if err := c.tx.PutNetwork(ctx, e); err != nil {
					return err
				}
			}
		}
		if changed == 0 {
			return nil
		}
		c.ChangesAnswers()
		return c.log(ctx, ActionImported, Name{}, fmt.Sprint("networks created or updated: ", changed))
	})
	return outcomes, err
}

// MappingOf returns what an import of the rows into an empty register would put in force, and warns of the rest.
func MappingOf(rows []Row, warn func(string)) (Mapping, error) {
	run := new(Registry).importing(nil)
	for _, row := range rows {
		if row.Problem == nil {
			_, outcome := run.take(row.Imported)
			row.Problem = outcome.Cause
		}
		if row.Problem != nil {
			warn(fmt.Sprintf("%s is left out: %v", row.Place, row.Problem))
		}
	}
	if len(run.entries) == 0 {
		return nil, errors.New("it has no network")
	}
	return inForce(slices.Collect(maps.Values(run.entries))), nil
}

// importing is the register as an import has left it so far.
type importing struct {
	registry *Registry
	entries  map[string]Entry
	// kin has the ids by their code's stem, so that a row is not held against the whole mapping.
	kin map[string][]string
	// dated has the row that gave each network its dates.
	dated map[string]Imported
}

func (r *Registry) importing(entries []Entry) *importing {
	run := &importing{r, map[string]Entry{}, map[string][]string{}, map[string]Imported{}}
	for _, e := range entries {
		run.put(e)
	}
	return run
}

// stem returns a code without the year that it may end in.
func stem(code string) string { return datedCode.ReplaceAllString(code, "$1") }

func (run *importing) put(e Entry) {
	if e.InForce != nil && run.entries[e.ID].InForce == nil {
		key := stem(e.InForce.Code)
		run.kin[key] = append(run.kin[key], e.ID)
	}
	run.entries[e.ID] = e
}

// rivals returns the networks that n could overlap or repeat.
func (run *importing) rivals(n Network) (rivals Mapping) {
	for _, id := range run.kin[stem(n.Code)] {
		// The text form has no dates, and each of its deployments would overlap all the others.
		if other := run.entries[id].InForce; other.Code != n.Code || n.Start+n.End+other.Start+other.End != "" {
			rivals = append(rivals, *other)
		}
	}
	return rivals
}

// contradiction refuses a row whose dates are not those of an earlier row for the same network.
func (run *importing) contradiction(n Network) error {
	earlier := run.dated[n.ID()]
	differ := func(a, b string) bool { return a != "" && b != "" && a != b }
	if differ(earlier.Network.Start, n.Start) || differ(earlier.Network.End, n.End) {
		return fmt.Errorf("%w: %s has other dates in %s (%s), and a code has one network for each start year",
			catalog.ErrConflict, n.ID(), cmp.Or(earlier.Place, "an earlier row"), earlier.Network.Period())
	}
	return nil
}

// withoutEchoes leaves out the dates that are only the JSON form's way to write those in force.
func (n Network) withoutEchoes(old Network) Network {
	listed := old.listed()
	if listed.Start != nil && *listed.Start == n.Start {
		n.Start = ""
	}
	if listed.End != nil && *listed.End == n.End {
		n.End = ""
	}
	return n
}

func (run *importing) take(imported Imported) (Entry, catalog.Outcome) {
	var f record.Findings
	given := imported.Network
	given = Network{Code: given.Code, Year: given.Year, Title: given.Title, Start: given.Start, End: given.End, DOI: given.DOI}
	given.identify(&f)
	if err := cmp.Or(f.Err(), run.contradiction(given)); err != nil {
		return Entry{}, catalog.Refusal(imported.Place, err)
	}
	e := run.entries[given.ID()]
	e.ID = given.ID()
	old := *cmp.Or(e.InForce, &Network{})
	news := given.withoutEchoes(old)
	n, _, err := run.registry.propose(e, &Submission{Network: news, Fields: news.Filled()}, run.rivals(given), &f)
	if err != nil {
		return e, catalog.Refusal(imported.Place, err)
	}
	if earlier := run.dated[e.ID].Network; given.Start+given.End != "" {
		run.dated[e.ID] = Imported{imported.Place, Network{Year: n.Year, Start: cmp.Or(given.Start, earlier.Start), End: cmp.Or(given.End, earlier.End)}}
	}
	outcome, changes := catalog.Outcome{Place: imported.Place, Identifier: e.ID, Effect: catalog.Updated}, differences(old, n)
	switch {
	case e.InForce == nil:
		outcome.Effect = catalog.Created
	case old.Mint || changes == nil:
		outcome.Effect = catalog.Unchanged
		return e, outcome
	}
	for _, d := range changes {
		if d.Now != "" {
			f.Warnf("%s: %q is replaced by %q", d.Field, d.Now, d.Proposed)
		}
	}
	outcome.Warnings = f.Warnings
	e.enforce(n)
	run.put(e)
	return e, outcome
}
