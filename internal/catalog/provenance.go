package catalog

import (
	"cmp"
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
		if stored, err = w.tx.Edges(ctx, s.old.Number); err != nil {
			return err
		}
		before = w.shown(s.old, stored)
	}
	if err := w.write(ctx, s); err != nil {
		return err
	}
	add, remove := differences(stored, edges)
	if err := w.tx.ChangeEdges(ctx, s.next.Number, add, remove); err != nil {
		return err
	}
	if stored, err = w.tx.Edges(ctx, s.next.Number); err != nil {
		return err
	}
	if !s.unchecked {
		if err := w.checkRelated(ctx, s, stored); err != nil {
			return err
		}
	}
	after := w.shown(s.next, stored)
	isMirror := func(r record.Relation) bool { return r.Type == record.MirrorOf }
	w.changesAnswers = w.changesAnswers || slices.ContainsFunc(before, isMirror) || slices.ContainsFunc(after, isMirror)
	if s.next.Class == record.Collection && s.old != nil && s.old.State != s.next.State { // its datasets gain or lose the paper
		if err := w.redepositParts(ctx, s.next.Number); err != nil {
			return err
		}
	}
	if err := w.tell(ctx, s.next, without(after, before), "now"); err != nil {
		return err
	}
	return w.tell(ctx, s.next, without(before, after), "no longer")
}

// shown returns the relations with other records that both sides show.
func (w *work) shown(r *record.Record, edges []Edge) []record.Relation {
	if r.State == record.Draft {
		return nil
	}
	return slices.DeleteFunc(w.relations(r, edges, false), func(relation record.Relation) bool {
		return relation.Number == 0 || relation.Pending || relation.Stated && !reaches(relation.Type, relation.Class, relation.Repository != r.Repository)
	})
}

func without(relations, others []record.Relation) []record.Relation {
	excluded := map[[2]string]bool{}
	for _, other := range others {
		excluded[[2]string{other.Type, other.Identifier}] = true
	}
	return slices.DeleteFunc(slices.Clone(relations), func(r record.Relation) bool { return excluded[[2]string{r.Type, r.Identifier}] })
}

// differences leaves the edges that stay alone, and with them what was agreed.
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

// tell enters a change of relations in the history of the other sides, and has them deposited again.
func (w *work) tell(ctx context.Context, r *record.Record, relations []record.Relation, when string) error {
	for _, relation := range relations {
		entry := record.Entry{Action: record.Related, Detail: fmt.Sprintf("%s %s %s", when, record.Opposite(relation.Type), r.Identifier)}
		if relation.Type == record.DerivedFrom && r.Class == record.Aggregate || relation.Type == record.SourceOf && relation.Class == record.Aggregate {
			entry.Action = record.Aggregated
		} else if relation.Type == record.HasPart && r.Class == record.Collection {
			entry.Action = record.Cited
		}
		if err := cmp.Or(w.note(ctx, relation.Number, entry), w.redeposit(ctx, relation.Number)); err != nil {
			return err
		}
	}
	return nil
}

func (w *work) checkRelated(ctx context.Context, s step, edges []Edge) (err error) {
	v := record.NewView(*s.next, w.options.BaseURL, w.at)
	v.Relations = w.relations(s.next, edges, true)
	if v.Papers, err = w.tx.Papers(ctx, s.next.Number); err != nil {
		return err
	}
	for _, relation := range v.Relations {
		id, _ := identifier.Parse(relation.Identifier)
		switch {
		case !relation.Stated:
		case !reaches(relation.Type, relation.Class, false):
			s.findings.Warnf("%s is a paper's collection, which gains a dataset only when the paper is cited with it", relation.Identifier)
		case relation.Number != 0 && !reaches(relation.Type, relation.Class, relation.Repository != s.next.Repository):
			s.findings.Warnf("the relation %s shows on %s only if the repository %s states it too", relation.Type, relation.Identifier, relation.Repository)
		case !record.IsProvenance(relation.Type):
		case relation.Pending:
			s.findings.Warnf("its URL joins the menu of %s once the repository %s agrees", relation.Identifier, relation.Repository)
		case relation.State == record.Draft && s.next.State != record.Draft:
			s.findings.Warnf("%s is a draft, so the relation %s shows only once that is published", relation.Identifier, relation.Type)
		case relation.Number == 0 && (relation.Type == record.MirrorOf || slices.ContainsFunc(w.repositories, func(r *record.Repository) bool { return r.Owns(id) })):
			s.findings.Warnf("no record has the identifier %s yet, so the relation %s has only one side", relation.Identifier, relation.Type)
		}
	}
	if err := w.checkCycles(ctx, s.next, edges); err != nil {
		return err
	}
	return w.check(s, v)
}

// checkCycles refuses a record that is among its own ancestors. Every cycle
// that a step closes goes through the step's record.
func (w *work) checkCycles(ctx context.Context, r *record.Record, edges []Edge) error {
	if !slices.ContainsFunc(edges, func(e Edge) bool { return record.IsDescent(record.Opposite(e.Type)) && e.Number != 0 }) {
		return nil // nothing comes from it
	}
	type ancestor struct {
		number           int64
		name, repository string
		child            *ancestor
	}
	seen, queue := map[int64]bool{}, []*ancestor{{r.Number, r.Identifier, r.Repository, nil}}
	for ; len(queue) > 0; queue = queue[1:] {
		edges, err := w.tx.Edges(ctx, queue[0].number)
		if err != nil {
			return err
		}
		for _, edge := range edges {
			// Another repository's draft is checked when it is published, and its claims to be a source count for nothing.
			foreign := edge.State == record.Draft && edge.Repository != r.Repository || !edge.Stated && edge.Repository != queue[0].repository
			if !record.IsDescent(edge.Type) || edge.Number == 0 || seen[edge.Number] || foreign {
				continue
			}
			parent := &ancestor{edge.Number, edge.Identifier, edge.Repository, queue[0]}
			if seen[edge.Number], queue = true, append(queue, parent); edge.Number == r.Number {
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
func (c *Catalog) Agree(ctx context.Context, actor Actor, target Target, mirrorName string, agreed bool) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		mirror, err := c.find(ctx, w.tx, actor, mirrorName)
		if err != nil {
			return step{}, err
		}
		v, err := c.view(ctx, w.tx, r, true)
		if err != nil {
			return step{}, err
		}
		i := slices.IndexFunc(v.Relations, func(m record.Relation) bool { return m.Type == record.MirroredBy && m.Number == mirror.Number })
		switch {
		case i < 0:
			return step{}, fmt.Errorf("%w: %s does not say that it is a mirror of %s", ErrConflict, mirror.Identifier, r.Identifier)
		case mirror.Repository == r.Repository:
			return step{}, fmt.Errorf("%w: %s is in the same repository, so it needs no agreement; edit it instead", ErrConflict, mirror.Identifier)
		case v.Relations[i].Pending != agreed:
			return step{}, nil
		}
		url, detail := "", "refused the mirror "+mirror.Identifier
		if agreed {
			url, detail = v.Relations[i].URL, fmt.Sprintf("accepted the mirror %s at %s", mirror.Identifier, v.Relations[i].URL)
		}
		w.changesAnswers = true
		if err := cmp.Or(w.tx.Agree(ctx, mirror.Number, r.Number, url), w.redeposit(ctx, r.Number)); err != nil {
			return step{}, err
		}
		return step{}, w.note(ctx, r.Number, record.Entry{Action: record.Related, Detail: detail})
	})
}
