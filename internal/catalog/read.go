package catalog

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
)

// standard returns an alias as its repository writes it, and anything else as it is.
func (c *Catalog) standard(id identifier.ID) identifier.ID {
	for _, repository := range c.repositories {
		if id.Kind() != identifier.DOI && repository.Owns(id) {
			id, _, _ = repository.Standard(id)
		}
	}
	return id
}

// find returns the record with a DOI or an alias. Only its keepers find a draft, or a record by its own id.
func (c *Catalog) find(ctx context.Context, from Reader, actor Actor, name string) (*record.Record, error) {
	id, err := identifier.Parse(name)
	if err != nil && actor.Name != "" {
		return c.findByOwnID(ctx, from, actor, strings.TrimSpace(name))
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %.80q is not an identifier: %w", ErrNotFound, name, err)
	}
	found, err := from.Records(ctx, c.standard(id).Key(), id.Key())
	if err != nil {
		return nil, err
	}
	if len(found) == 0 || (found[0].State == record.Draft && !actor.keeps(found[0].Repository)) {
		return nil, fmt.Errorf("%w: no record has the identifier %s", ErrNotFound, id)
	}
	if _, err := c.Repository(found[0].Repository); err != nil {
		return nil, fmt.Errorf("%w: it does not have the repository %s yet", ErrBehind, found[0].Repository)
	}
	return found[0], nil
}

// View returns a record with all that the actor may see of its surroundings.
func (c *Catalog) View(ctx context.Context, actor Actor, name string) (record.View, error) {
	r, err := c.find(ctx, c.options.Store, actor, name)
	if err != nil {
		return record.View{}, err
	}
	return c.view(ctx, c.options.Store, r, actor.keeps(r.Repository))
}

func (c *Catalog) view(ctx context.Context, from Reader, r *record.Record, forKeeper bool) (v record.View, err error) {
	v = record.NewView(*r, c.options.BaseURL, c.now())
	edges, err := from.Edges(ctx, r.Number)
	if err != nil {
		return v, err
	}
	v.Relations = append(v.Relations, c.relations(r, edges, forKeeper)...)
	if r.Class == record.Collection {
		listEntries(&v)
	}
	for _, edge := range edges {
		namesOwnDraft := edge.Stated && edge.State == record.Draft && edge.Repository == r.Repository
		if namesOwnDraft && !forKeeper {
			isStatement := func(stated record.Relationship) bool { return stated.Identifier == edge.Given }
			v.Relationships = slices.DeleteFunc(slices.Clone(v.Relationships), isStatement)
		}
	}
	papers, err := from.Papers(ctx, r.Number)
	if err != nil {
		return v, err
	}
	v.Papers = append(v.Papers, papers...)
	v.Deposit, err = from.Deposit(ctx, r.Number)
	if v.Deposit != nil && !forKeeper && v.Deposit.Step != record.Refused { // passing troubles are the operator's
		v.Deposit = &record.Deposit{Step: v.Deposit.Step, SentAt: v.Deposit.SentAt}
	}
	return v, err
}

// relations turns edges into what a reader sees, each once and in a fixed order.
func (c *Catalog) relations(r *record.Record, edges []Edge, forKeeper bool) (all []record.Relation) {
	for _, edge := range edges {
		relation := edge.Relation
		foreign := edge.Repository != r.Repository
		switch {
		case edge.Number == 0, edge.State == record.Draft && foreign && edge.Stated:
			// Another repository's draft is not ours to reveal, so it looks like a name without a record.
			relation = record.Relation{Type: edge.Type, Identifier: edge.Given, Stated: true}
		case edge.State == record.Draft && (foreign || !forKeeper), edge.Number == r.Number:
			continue
		case !edge.Stated && !showsOnOtherSide(record.Opposite(edge.Type), r.Class, foreign):
			continue
		case edge.Type == record.MirrorOf:
			relation.URL = ""
			relation.Pending = foreign && edge.Agreed != c.location(r.Identifier, r.DataURL())
		case edge.Type == record.MirroredBy:
			relation.URL = c.location(edge.Identifier, edge.URL)
			relation.Pending = foreign && edge.Agreed != relation.URL
			if relation.Pending && !forKeeper {
				continue
			}
		default:
			relation.URL = ""
		}
		all = append(all, relation)
	}
	order := func(a, b record.Relation) int {
		return cmp.Or(strings.Compare(a.Type, b.Type), strings.Compare(a.Identifier, b.Identifier))
	}
	slices.SortFunc(all, order)
	return slices.CompactFunc(all, func(a, b record.Relation) bool { return order(a, b) == 0 })
}

// showsOnOtherSide reports whether a stated relation shows on the record that it names. Other is
// that record's class, and foreign means that it is in another repository.
func showsOnOtherSide(relation string, other record.Class, foreign bool) bool {
	if relation == record.IsPartOf && other == record.Collection { // only its paper says what it has
		return false
	}
	return !foreign || record.IsUse(relation)
}

// location returns where a mirror leads: to its data, or else to its landing page.
func (c *Catalog) location(doi, dataURL string) string {
	return cmp.Or(dataURL, c.options.BaseURL+record.Path(doi))
}

// History returns a page of a record's history, newest first. A before of zero starts at the newest.
func (c *Catalog) History(
	ctx context.Context, actor Actor, name string, before int64, limit int,
) ([]record.Entry, error) {
	r, err := c.find(ctx, c.options.Store, actor, name)
	if err == nil {
		_, err = c.Kept(actor, r.Repository)
	}
	if err != nil {
		return nil, err
	}
	entries, err := c.options.Store.History(ctx, r.Number, cmp.Or(before, math.MaxInt64), limit)
	if before == 0 {
		addDetails(entries, &r.Description)
	} else {
		addDetails(entries, nil)
	}
	return entries, err
}

// Milestones returns the steps of a record's history that are public, newest first.
func (c *Catalog) Milestones(ctx context.Context, v *record.View) ([]record.Entry, error) {
	entries, err := c.options.Store.History(ctx, v.Number, math.MaxInt64, 1000,
		record.WasPublished, record.Reprocessed, record.MadePublic, record.WasWithdrawn)
	return slices.DeleteFunc(entries, func(e record.Entry) bool { return e.At.Before(v.PublishedAt) }), err
}

// List returns records for their keeper.
func (c *Catalog) List(ctx context.Context, actor Actor, filter Filter) ([]Summary, error) {
	if _, err := c.Kept(actor, filter.Repository); err != nil {
		return nil, err
	}
	return c.options.Store.Summaries(ctx, filter)
}
