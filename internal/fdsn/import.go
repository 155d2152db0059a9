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
func (r *Registry) Import(
	ctx context.Context, reviewer string, networks []Imported, dryRun bool,
) (outcomes []catalog.Outcome, _ error) {
	err := r.update(ctx, reviewer, dryRun, func(c *change) error {
		run := r.newImport(c.entries)
		changed := 0
		for _, imported := range networks {
			e, outcome := run.take(imported)
			outcomes = append(outcomes, outcome)
			if outcome.Effect != catalog.Created && outcome.Effect != catalog.Updated {
				continue
			}
			changed++
			if err := c.tx.PutNetwork(ctx, e); err != nil {
				return err
			}
		}
		if changed == 0 {
			return nil
		}
		c.ChangesAnswers()
		return c.log(ctx, ActionImported, "", fmt.Sprint("networks created or updated: ", changed))
	})
	return outcomes, err
}

// MappingOf returns what an import of the rows into an empty register would put in force, and warns of the rest.
func MappingOf(rows []Row, warn func(string)) (Mapping, error) {
	run := new(Registry).newImport(nil)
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

// importRun is the register as an import has left it so far.
type importRun struct {
	registry *Registry
	entries  map[string]Entry
	// idsByStem saves comparing each row with the whole mapping.
	idsByStem map[string][]string
	// dated has the row that gave each network its dates.
	dated map[string]Imported
}

func (r *Registry) newImport(entries []Entry) *importRun {
	run := &importRun{
		registry:  r,
		entries:   map[string]Entry{},
		idsByStem: map[string][]string{},
		dated:     map[string]Imported{},
	}
	for _, e := range entries {
		run.put(e)
	}
	return run
}

// stem returns a code without the year that it may end in.
func stem(code string) string { return datedCode.ReplaceAllString(code, "$1") }

func (run *importRun) put(e Entry) {
	if e.InForce != nil && run.entries[e.ID].InForce == nil {
		key := stem(e.InForce.Code)
		run.idsByStem[key] = append(run.idsByStem[key], e.ID)
	}
	run.entries[e.ID] = e
}

// rivals returns the networks that n could overlap or repeat.
func (run *importRun) rivals(n Network) (rivals Mapping) {
	for _, id := range run.idsByStem[stem(n.Code)] {
		// The text form has no dates, and each of its deployments would overlap all the others.
		other := run.entries[id].InForce
		if other.Code != n.Code || n.hasDates() || other.hasDates() {
			rivals = append(rivals, *other)
		}
	}
	return rivals
}

// contradiction refuses a row whose dates are not those of an earlier row for the same network.
func (run *importRun) contradiction(n Network) error {
	earlier := run.dated[n.ID()]
	differ := func(a, b string) bool { return a != "" && b != "" && a != b }
	if differ(earlier.Network.Start, n.Start) || differ(earlier.Network.End, n.End) {
		return fmt.Errorf("%w: %s has other dates in %s (%s), and a code has one network for each start year",
			catalog.ErrConflict, n.ID(), cmp.Or(earlier.Place, "an earlier row"), earlier.Network.Period())
	}
	return nil
}

// withoutRestatedDates leaves out the dates that are only the JSON form's way to write those in
// force, so that importing our own listing changes nothing.
func (n Network) withoutRestatedDates(old Network) Network {
	listed := old.listed()
	if listed.Start != nil && *listed.Start == n.Start {
		n.Start = ""
	}
	if listed.End != nil && *listed.End == n.End {
		n.End = ""
	}
	return n
}

// take applies one row. The entry is to be stored if the outcome is that it was created or updated.
func (run *importRun) take(imported Imported) (Entry, catalog.Outcome) {
	var f record.Findings
	given := imported.Network.basics()
	given.identify(&f)
	if err := f.Err(); err != nil {
		return Entry{}, catalog.Refusal(imported.Place, err)
	}
	if err := run.contradiction(given); err != nil {
		return Entry{}, catalog.Refusal(imported.Place, err)
	}
	e := run.entries[given.ID()]
	e.ID = given.ID()
	old := e.current()
	update := given.withoutRestatedDates(old)
	n, _, err := run.registry.propose(e, &Submission{Network: update, Fields: update.Filled()}, run.rivals(given), &f)
	if err != nil {
		return e, catalog.Refusal(imported.Place, err)
	}
	if given.hasDates() {
		earlier := run.dated[e.ID].Network
		dates := Network{Year: n.Year, Start: cmp.Or(given.Start, earlier.Start), End: cmp.Or(given.End, earlier.End)}
		run.dated[e.ID] = Imported{Place: imported.Place, Network: dates}
	}
	outcome := catalog.Outcome{Place: imported.Place, Identifier: e.ID, Effect: catalog.Updated}
	changes := differences(old, n)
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
	e.putInForce(n)
	run.put(e)
	return e, outcome
}
