package catalog

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
)

// takeRelated stores a step that may change what other records show.
func (w *work) takeRelated(ctx context.Context, s step, edges []record.Edge) error {
	var stored []Edge
	var before []record.Relation
	var err error
	if s.old != nil {
		stored, err = w.tx.Edges(ctx, s.old.Number)
		if err != nil {
			return err
		}
		before = w.sharedRelations(s.old, stored)
	}
	if err := w.write(ctx, s); err != nil {
		return err
	}
	add, remove := differences(stored, edges)
	if err := w.tx.ChangeEdges(ctx, s.next.Number, add, remove); err != nil {
		return err
	}
	stored, err = w.tx.Edges(ctx, s.next.Number)
	if err != nil {
		return err
	}
	if !s.unchecked {
		if err := w.checkRelated(ctx, s, stored); err != nil {
			return err
		}
	}
	after := w.sharedRelations(s.next, stored)
	isMirror := func(r record.Relation) bool { return r.Type == record.MirrorOf }
	if slices.ContainsFunc(before, isMirror) || slices.ContainsFunc(after, isMirror) {
		w.changesAnswers = true
	}
	// When a collection changes its state, its datasets gain or lose the paper.
	if s.next.Class == record.Collection && s.old != nil && s.old.State != s.next.State {
		if err := w.redepositParts(ctx, s.next.Number); err != nil {
			return err
		}
	}
	if err := w.noteOnOtherSides(ctx, s.next, without(after, before), "now"); err != nil {
		return err
	}
	return w.noteOnOtherSides(ctx, s.next, without(before, after), "no longer")
}

// sharedRelations returns the relations with other records that both sides show.
func (w *work) sharedRelations(r *record.Record, edges []Edge) []record.Relation {
	if r.State == record.Draft {
		return nil
	}
	return slices.DeleteFunc(w.relations(r, edges, false), func(relation record.Relation) bool {
		foreign := relation.Repository != r.Repository
		oneSided := relation.Stated && !showsOnOtherSide(relation.Type, relation.Class, foreign)
		return relation.Number == 0 || relation.Pending || oneSided
	})
}

func without(relations, others []record.Relation) []record.Relation {
	excluded := map[[2]string]bool{}
	for _, other := range others {
		excluded[[2]string{other.Type, other.Identifier}] = true
	}
	return slices.DeleteFunc(slices.Clone(relations), func(r record.Relation) bool {
		return excluded[[2]string{r.Type, r.Identifier}]
	})
}

// differences returns the edges to add and to remove. Those that stay are left alone,
// so that an agreement to a mirror stays with them.
func differences(stored []Edge, wanted []record.Edge) (add, remove []record.Edge) {
	stays := map[[2]string]bool{}
	for _, edge := range stored {
		if edge.Stated {
			stays[[2]string{edge.Type, edge.Key}] = false
		}
	}
	for _, edge := range wanted {
		pair := [2]string{edge.Type, edge.Key}
		if _, present := stays[pair]; !present {
			add = append(add, edge)
		}
		stays[pair] = true
	}
	for pair, kept := range stays {
		if !kept {
			remove = append(remove, record.Edge{Type: pair[0], Key: pair[1]})
		}
	}
	return add, remove
}

// noteOnOtherSides enters a change of relations in the history of the other sides, and has them deposited again.
func (w *work) noteOnOtherSides(ctx context.Context, r *record.Record, relations []record.Relation, when string) error {
	for _, relation := range relations {
		entry := record.Entry{
			Action: record.Related,
			Detail: fmt.Sprintf("%s %s %s", when, record.Opposite(relation.Type), r.Identifier),
		}
		switch {
		case relation.Type == record.DerivedFrom && r.Class == record.Aggregate,
			relation.Type == record.SourceOf && relation.Class == record.Aggregate:
			entry.Action = record.Aggregated
		case relation.Type == record.HasPart && r.Class == record.Collection:
			entry.Action = record.Cited
		}
		if err := w.note(ctx, relation.Number, entry); err != nil {
			return err
		}
		if err := w.redeposit(ctx, relation.Number); err != nil {
			return err
		}
	}
	return nil
}

// checkRelated is [work.check] for a record with relations.
func (w *work) checkRelated(ctx context.Context, s step, edges []Edge) (err error) {
	v := record.NewView(*s.next, w.options.BaseURL, w.at)
	v.Relations = w.relations(s.next, edges, true)
	v.Papers, err = w.tx.Papers(ctx, s.next.Number)
	if err != nil {
		return err
	}
	for _, relation := range v.Relations {
		if relation.Stated {
			w.warnIfOneSided(s, relation)
		}
	}
	if err := w.checkCycles(ctx, s.next, edges); err != nil {
		return err
	}
	return w.check(s, v)
}

// warnIfOneSided says why a relation that a record states does not show on its other side.
func (w *work) warnIfOneSided(s step, relation record.Relation) {
	f := s.findings
	other := relation.Identifier
	id, _ := identifier.Parse(other)
	isOurName := slices.ContainsFunc(w.repositories, func(r *record.Repository) bool { return r.Owns(id) })
	exists := relation.Number != 0
	switch {
	case !showsOnOtherSide(relation.Type, relation.Class, false):
		f.Warnf("%s is a paper's collection, which gains a dataset only when the paper is cited with it", other)
	case exists && !showsOnOtherSide(relation.Type, relation.Class, relation.Repository != s.next.Repository):
		f.Warnf("the relation %s shows on %s only if the repository %s states it too",
			relation.Type, other, relation.Repository)
	case !record.IsProvenance(relation.Type):
	case relation.Pending:
		f.Warnf("its URL joins the menu of %s once the repository %s agrees", other, relation.Repository)
	case relation.State == record.Draft && s.next.State != record.Draft:
		f.Warnf("%s is a draft, so the relation %s shows only once that is published", other, relation.Type)
	case !exists && (relation.Type == record.MirrorOf || isOurName):
		f.Warnf("no record has the identifier %s yet, so the relation %s has only one side", other, relation.Type)
	}
}

// checkCycles refuses a record that is among its own ancestors. Every cycle
// that a step closes goes through the step's record.
func (w *work) checkCycles(ctx context.Context, r *record.Record, edges []Edge) error {
	leadsToChild := func(e Edge) bool { return record.IsDescent(record.Opposite(e.Type)) && e.Number != 0 }
	if !slices.ContainsFunc(edges, leadsToChild) {
		return nil // nothing comes from it
	}
	type ancestor struct {
		number           int64
		name, repository string
		child            *ancestor
	}
	seen := map[int64]bool{}
	queue := []*ancestor{{r.Number, r.Identifier, r.Repository, nil}}
	for ; len(queue) > 0; queue = queue[1:] {
		edges, err := w.tx.Edges(ctx, queue[0].number)
		if err != nil {
			return err
		}
		for _, edge := range edges {
			// Another repository's draft is checked when it is published,
			// and its claims to be a source count for nothing.
			foreignDraft := edge.State == record.Draft && edge.Repository != r.Repository
			foreignClaim := !edge.Stated && edge.Repository != queue[0].repository
			leadsToParent := record.IsDescent(edge.Type) && edge.Number != 0
			if !leadsToParent || seen[edge.Number] || foreignDraft || foreignClaim {
				continue
			}
			parent := &ancestor{edge.Number, edge.Identifier, edge.Repository, queue[0]}
			seen[edge.Number] = true
			queue = append(queue, parent)
			if edge.Number == r.Number {
				var path []string
				for a := parent; a != nil; a = a.child {
					path = slices.Insert(path, 0, a.name)
				}
				return record.Invalidf("its provenance would be a cycle: %s", strings.Join(path, " comes from "))
			}
		}
	}
	return nil
}

// Agree lets the URL that another repository's mirror has now join a record's menu, or takes that back.
func (c *Catalog) Agree(
	ctx context.Context, actor Actor, target Target, mirrorName string, agreed bool,
) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		mirror, err := c.find(ctx, w.tx, actor, mirrorName)
		if err != nil {
			return step{}, err
		}
		v, err := c.view(ctx, w.tx, r, true)
		if err != nil {
			return step{}, err
		}
		i := slices.IndexFunc(v.Relations, func(m record.Relation) bool {
			return m.Type == record.MirroredBy && m.Number == mirror.Number
		})
		switch {
		case i < 0:
			return step{}, fmt.Errorf("%w: %s does not say that it is a mirror of %s",
				ErrConflict, mirror.Identifier, r.Identifier)
		case mirror.Repository == r.Repository:
			return step{}, fmt.Errorf("%w: %s is in the same repository, so it needs no agreement; edit it instead",
				ErrConflict, mirror.Identifier)
		case v.Relations[i].Pending != agreed: // it is as asked already
			return step{}, nil
		}
		var url string
		detail := "refused the mirror " + mirror.Identifier
		if agreed {
			url = v.Relations[i].URL
			detail = fmt.Sprintf("accepted the mirror %s at %s", mirror.Identifier, url)
		}
		w.changesAnswers = true
		if err := w.tx.Agree(ctx, mirror.Number, r.Number, url); err != nil {
			return step{}, err
		}
		if err := w.redeposit(ctx, r.Number); err != nil {
			return step{}, err
		}
		return step{}, w.note(ctx, r.Number, record.Entry{Action: record.Related, Detail: detail})
	})
}
