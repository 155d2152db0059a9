package catalog

import (
	"context"
	"errors"
	"slices"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
)

// removals returns the datasets that a request takes out of a collection.
func (w *work) removals(
	ctx context.Context, repository *record.Repository, names []string, added []use, f *record.Findings,
) (uses []use, _ error) {
	if len(names) > record.MaxEdges {
		return nil, record.Invalidf("remove: the limit is %d datasets", record.MaxEdges)
	}
	for _, name := range names {
		r, entry, err := w.dataset(ctx, repository, name, f)
		switch {
		case errors.Is(err, ErrNotFound):
			f.Problemf("no dataset has the identifier %.200s", name)
		case err != nil:
			return nil, err
		case entry != "":
			uses = append(uses, use{doi: r.Identifier, entries: []string{entry}})
		case slices.ContainsFunc(added, func(u use) bool { return u.doi == r.Identifier }):
			f.Problemf("%s is to be both added and removed", r.Identifier)
		default:
			uses = append(uses, use{doi: r.Identifier})
		}
	}
	return uses, f.Err()
}

// removeParts takes datasets out of a collection. An entry leaves its catalog in it.
func removeParts(collection *record.Record, uses []use, f *record.Findings) {
	if len(uses) == 0 {
		return
	}
	place := map[string]int{}
	for i, related := range collection.RelatedIdentifiers {
		if isPart(related) {
			place[record.Key(related.Text)] = i
		}
	}
	gone := map[string]bool{}
	for _, u := range uses {
		i, has := place[record.Key(u.doi)]
		switch {
		case !has:
			f.Warnf("%s is not in the collection, so there was nothing to remove", u.doi)
		case u.entries == nil:
			gone[record.Key(u.doi)] = true
		default:
			removeEntry(&collection.RelatedIdentifiers[i], u.entries[0], f)
		}
	}
	isGone := func(r datacite.RelatedIdentifier) bool { return isPart(r) && gone[record.Key(r.Text)] }
	collection.RelatedIdentifiers = slices.DeleteFunc(collection.RelatedIdentifiers, isGone)
}

func removeEntry(part *datacite.RelatedIdentifier, entry string, f *record.Findings) {
	entries := record.CitedEntries(*part)
	if !slices.Contains(entries, entry) {
		f.Warnf("the collection has no entry %.80q of %s, so there was nothing to remove", entry, part.Text)
		return
	}
	entries = slices.DeleteFunc(entries, func(other string) bool { return other == entry })
	part.Information = record.EntriesInformation(entries)
	if len(entries) == 0 {
		f.Warnf("%s stays in the collection, without entries; name it alone to remove it", part.Text)
	}
}

// partsOnlyIn returns the DOIs of the datasets that one collection has and another lacks.
func partsOnlyIn(collection, other *record.Record) (dois []string) {
	has := map[string]bool{}
	for _, part := range parts(other) {
		has[part.Text] = true
	}
	for _, part := range parts(collection) {
		if !has[part.Text] {
			dois = append(dois, part.Text)
		}
	}
	return dois
}

// nameChangedParts returns the end of a history's detail, which names the datasets that came and went.
func nameChangedParts(old, next *record.Record) (text string) {
	if added := partsOnlyIn(next, old); added != nil {
		text += "; added " + listSome(added)
	}
	if removed := partsOnlyIn(old, next); removed != nil {
		text += "; removed " + listSome(removed)
	}
	return text
}
