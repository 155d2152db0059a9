package fdsn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/record"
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
		entries, changed := map[string]Entry{}, 0
		for _, e := range c.entries {
			entries[e.ID] = e
		}
		for _, imported := range networks {
			e, outcome := r.take(entries, imported)
			if outcomes = append(outcomes, outcome); outcome.Effect == catalog.Created || outcome.Effect == catalog.Updated {
				entries[e.ID], changed = e, changed+1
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
	entries := map[string]Entry{}
	for _, row := range rows {
		e, outcome := new(Registry).take(entries, row.Imported)
		if problem := cmp.Or(row.Problem, outcome.Cause); problem != nil {
			warn(fmt.Sprintf("%s is left out: %v", row.Place, problem))
		} else {
			entries[e.ID] = e
		}
	}
	if len(entries) == 0 {
		return nil, errors.New("it has no network")
	}
	return inForce(slices.Collect(maps.Values(entries))), nil
}

func (r *Registry) take(entries map[string]Entry, imported Imported) (Entry, catalog.Outcome) {
	var f record.Findings
	given := imported.Network
	given = Network{Code: given.Code, Year: given.Year, Title: given.Title, Start: given.Start, End: given.End, DOI: given.DOI}
	if given.identify(&f); f.Problems != nil {
		return Entry{}, catalog.Refusal(imported.Place, f.Err())
	}
	e := entries[given.ID()]
	e.ID = given.ID()
	n, _, err := r.propose(e, &Submission{Network: given, Fields: given.Filled()}, nil, &f)
	outcome := catalog.Outcome{Place: imported.Place, Identifier: e.ID, Effect: catalog.Updated, Warnings: f.Warnings}
	switch {
	case err != nil:
		outcome = catalog.Refusal(imported.Place, err)
	case e.InForce == nil:
		outcome.Effect = catalog.Created
	case e.InForce.Mint || differences(*e.InForce, n) == nil:
		outcome.Effect, outcome.Warnings = catalog.Unchanged, nil
	}
	e.InForce = &n
	return e, outcome
}
