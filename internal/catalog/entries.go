package catalog

import (
	"context"
	"errors"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
)

// splitEntry reads DOI#entry. An identifier has no spaces, so an entry may be percent-encoded.
// It is returned decoded.
func splitEntry(name string) (doi identifier.ID, entry string) {
	if id, err := identifier.Parse(name); err == nil {
		name = id.String()
	}
	base, entry, found := strings.Cut(name, "#")
	if !found {
		return identifier.ID{}, ""
	}
	doi, _ = identifier.Parse(base)
	if doi.Kind() != identifier.DOI {
		return identifier.ID{}, ""
	}
	return doi, record.DecodeEntry(entry)
}

// findOrItsCatalog finds what has the whole name, or else the catalog that the name is an entry of.
func findOrItsCatalog[T any](
	name string, find func(name string) (T, error), entryURL func(T) string,
) (_ T, entry string, _ error) {
	found, err := find(name)
	if !errors.Is(err, ErrNotFound) {
		return found, "", err
	}
	doi, entry := splitEntry(name)
	if doi.Kind() != identifier.DOI {
		return found, "", err
	}
	whole, wholeErr := find(doi.String())
	switch {
	case errors.Is(wholeErr, ErrNotFound):
		return found, "", err
	case wholeErr == nil && entry != "" && record.EntryLocation(entryURL(whole), entry) == "":
		return found, "", err // the record has no address for this entry
	}
	return whole, entry, wholeErr
}

// findEntry is [Catalog.find] for a name that may be DOI#entry.
func (c *Catalog) findEntry(
	ctx context.Context, from Reader, actor Actor, name string,
) (_ *record.Record, entry string, _ error) {
	find := func(name string) (*record.Record, error) { return c.find(ctx, from, actor, name) }
	return findOrItsCatalog(name, find, func(r *record.Record) string { return r.EntryURL })
}

// Entry returns the record that has a name, or the catalog and the entry that DOI#entry stands for.
func (c *Catalog) Entry(ctx context.Context, name string) (v record.View, entry string, _ error) {
	r, entry, err := c.findEntry(ctx, c.options.Store, Actor{}, name)
	if err == nil {
		v, err = c.view(ctx, c.options.Store, r, false)
	}
	return v, entry, err
}

// KeyOf returns the key under which a record would have a name: an alias in any
// of its spellings, or a DOI with or without an entry.
func (c *Catalog) KeyOf(name string) string {
	if doi, entry := splitEntry(name); entry != "" {
		return doi.Key()
	}
	id, _ := identifier.Parse(name)
	return c.standard(id).Key()
}

// listEntries gives a collection's relations the entries that its paper cites.
func listEntries(collection *record.View) {
	entries := map[string][]string{}
	for _, part := range parts(&collection.Record) {
		entries[part.Text] = record.CitedEntries(part)
	}
	for i, relation := range collection.Relations {
		if relation.Type == record.HasPart {
			collection.Relations[i].Entries = entries[relation.Identifier]
		}
	}
}
