package catalog

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
)

// findByOwnID returns the record that has an archive's own id, in any repository that the actor keeps.
func (c *Catalog) findByOwnID(ctx context.Context, from Reader, actor Actor, id string) (*record.Record, error) {
	var candidates []*record.Record
	for _, repository := range c.repositories {
		if !actor.keeps(repository.ID) {
			continue
		}
		found, err := from.RecordsWithID(ctx, repository.ID, id)
		if err != nil {
			return nil, err
		}
		candidates = append(candidates, found...)
	}
	return onlyCandidate(id, candidates)
}

// onlyCandidate refuses an id that several records have. Those that spell it exactly so go first.
func onlyCandidate(id string, candidates []*record.Record) (*record.Record, error) {
	exact := slices.DeleteFunc(slices.Clone(candidates), func(r *record.Record) bool {
		// A pattern that pads keeps the id without its zeros, so the DOI can have the spelling too.
		return r.ID != id && !strings.HasSuffix(r.Identifier, id)
	})
	if len(exact) == 1 && sameClassAndRepository(candidates) {
		candidates = exact
	}
	switch len(candidates) {
	case 0:
		return nil, fmt.Errorf("%w: no record has the identifier or the id %.80q", ErrNotFound, id)
	case 1:
		return candidates[0], nil
	}
	return nil, &ambiguousError{id: id, candidates: candidates}
}

func sameClassAndRepository(records []*record.Record) bool {
	return !slices.ContainsFunc(records, func(r *record.Record) bool {
		return r.Class != records[0].Class || r.Repository != records[0].Repository
	})
}

// ambiguousError reports an own id that several records have. It is an [ErrConflict].
type ambiguousError struct {
	id         string
	candidates []*record.Record
}

func (e *ambiguousError) Unwrap() error { return ErrConflict }

func (e *ambiguousError) Error() string {
	return fmt.Sprintf("the id %.80q is ambiguous; name one of %s", e.id, listRecords(e.candidates))
}

func listRecords(records []*record.Record) string {
	var names []string
	for _, r := range records {
		names = append(names, fmt.Sprintf("%s (%s)", r.Identifier, r.Class))
	}
	return listSome(names)
}

// listSome joins the first few names, and counts the rest.
func listSome(names []string) string {
	const most = 10
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}

func isIdentifier(name string) bool {
	_, err := identifier.Parse(name)
	return err == nil
}

// source finds a record that another names. An own id is one of the same repository, and never means the record itself.
func (w *work) source(
	ctx context.Context, repository string, of *record.Description, name string,
) (*record.Record, error) {
	if isIdentifier(name) {
		return w.find(ctx, w.tx, w.actor, name)
	}
	candidates, err := w.tx.RecordsWithID(ctx, repository, name)
	if err != nil {
		return nil, err
	}
	candidates = slices.DeleteFunc(candidates, func(r *record.Record) bool {
		if of.Identifier != "" {
			return record.Key(of.Identifier) == record.Key(r.Identifier)
		}
		return r.Class == of.Class && record.FoldID(r.ID) == record.FoldID(of.ID)
	})
	return onlyCandidate(name, candidates)
}

// tidy checks a submission's values, once the own ids in its relationships have become DOIs.
func (w *work) tidy(ctx context.Context, repository string, given *record.Submission) error {
	d := &given.Description
	for i, relationship := range d.Relationships {
		name := relationship.Identifier
		if name == "" || isIdentifier(name) || strings.Contains(name, "://") {
			continue
		}
		self := record.Description{Identifier: d.Identifier, ID: d.ID, Class: d.Class, Aggregation: d.Aggregation}
		self.Tidy(&record.Findings{})
		source, err := w.source(ctx, repository, &self, name)
		switch {
		case err == nil:
			d.Relationships[i].Identifier = source.Identifier
		case errors.Is(err, ErrNotFound): // which tidying reports, with its place
		default:
			return err
		}
	}
	d.Tidy(&given.Findings)
	return given.Err()
}

// dataset finds what a paper cites. An own id means the observation that has it, if
// there is one, since that is what a bibliography's column of ObsIds lists.
func (w *work) dataset(
	ctx context.Context, repository *record.Repository, name string, f *record.Findings,
) (_ *record.Record, entry string, _ error) {
	name = strings.TrimSpace(name)
	if _, entry := splitEntry(name); entry != "" || isIdentifier(name) {
		return w.findEntry(ctx, w.tx, w.actor, name)
	}
	candidates, err := w.tx.RecordsWithID(ctx, repository.ID, name)
	if err != nil {
		return nil, "", err
	}
	observation, err := w.find(ctx, w.tx, w.actor, repository.Named(name))
	if errors.Is(err, ErrNotFound) {
		r, err := onlyCandidate(name, candidates)
		return r, "", err
	}
	if err != nil {
		return nil, "", err
	}
	others := slices.DeleteFunc(candidates, func(r *record.Record) bool { return r.Number == observation.Number })
	if len(others) > 0 {
		f.Warnf("%.80s is taken for %s, and is also the id of %s", name, observation.Identifier, listRecords(others))
	}
	return observation, "", nil
}
