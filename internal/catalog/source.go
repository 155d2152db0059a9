package catalog

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/verifier"
)

// SourcePrefix starts the name of a repository as a source. No center's id can have it.
const SourcePrefix = "catalog:"

// providers share the catalog's revision, so that any change has the verifier ask again.
func (c *Catalog) providers(revision int64) (all []verifier.Provider) {
	for _, repository := range c.repositories {
		all = append(all, verifier.Provider{
			Name:        SourcePrefix + repository.ID,
			Title:       repository.Name,
			Description: "The dataset's landing page, or a mirror that its archive lists.",
			Role:        verifier.Owner,
			Claims:      append([]identifier.Scope{repository.Prefix}, repository.Facilities...),
			Source:      source{c, repository},
			Revision:    revision,
		})
	}
	return all
}

// source answers the verifier for one repository.
type source struct {
	*Catalog
	repository *record.Repository
}

// Ask implements [verifier.Source].
func (s source) Ask(ctx context.Context, ids []identifier.ID) ([]verifier.Reply, error) {
	var keys []string
	for _, id := range ids {
		doi, _ := splitEntry(id.String())
		keys = append(keys, id.Key(), s.standard(id).Key(), doi.Key())
	}
	holdings, err := s.options.Store.Holdings(ctx, slices.Compact(slices.Sorted(slices.Values(keys))))
	if err != nil {
		return nil, errors.New("the gateway could not read its catalog")
	}
	byKey := map[string]*Holding{}
	for i, holding := range holdings {
		if holding.Repository == s.repository.ID {
			byKey[holding.Key] = &holdings[i]
		}
	}
	held := func(name string) (*Holding, error) {
		id, _ := identifier.Parse(name)
		if holding := cmp.Or(byKey[id.Key()], byKey[s.standard(id).Key()]); holding != nil {
			return holding, nil
		}
		return nil, ErrNotFound
	}
	replies := make([]verifier.Reply, len(ids))
	for i, id := range ids {
		replies[i] = verifier.Reply{Status: verifier.Unknown}
		holding, entry, err := findOrItsCatalog(id.String(), held, func(h *Holding) string { return h.EntryURL })
		if err == nil {
			replies[i] = s.reply(id, holding, entry)
		}
		replies[i].Input = id.String()
	}
	return replies, nil
}

func (s source) reply(id identifier.ID, h *Holding, entry string) (reply verifier.Reply) {
	page := s.options.BaseURL + record.PageOf(h.Class, h.Identifier)
	if h.Registration == record.Registered {
		reply.DOI = h.Identifier
	}
	switch {
	case id.Kind() == identifier.DOI && reply.DOI == "":
		reply.Status = verifier.Unknown
		reply.Note = "the DOI is not yet registered, though its record is at " + page + " already"
	case h.State == record.Withdrawn:
		reply.Status = verifier.Withdrawn
	case entry != "":
		reply.Status = verifier.Known
		reply.URLs = []string{record.EntryLocation(h.EntryURL, entry)}
		reply.Note = "the catalog is known, and only it can tell whether it has this entry"
	default:
		reply.Status = verifier.Known
		reply.URLs = []string{cmp.Or(h.Target, page)}
		original := &record.Record{Number: h.Number, Repository: h.Repository}
		for _, mirror := range s.relations(original, h.Mirrors, false) {
			reply.URLs = append(reply.URLs, mirror.URL)
		}
	}
	return reply
}
