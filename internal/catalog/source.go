package catalog

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/record"
	"github.com/datagate/datagate/verifier"
)

// SourcePrefix starts the name of a repository as a source. No center's id can have it.
const SourcePrefix = "catalog:"

// providers share the catalog's revision, so that any change has the verifier ask again.
func (c *Catalog) providers(revision int64) (all []verifier.Provider) {
	for _, repository := range c.repositories {
		all = append(all, verifier.Provider{
			Name: SourcePrefix + repository.ID, Title: repository.Name, Description: "The dataset's landing page, or a mirror that its archive lists.",
			Role: verifier.Owner, Claims: append([]identifier.Scope{repository.Prefix}, repository.Facilities...),
			Source: source{c, repository}, Revision: revision,
		})
	}
	return all
}

// source answers the verifier for one repository.
type source struct {
	*Catalog
	repository *record.Repository
}

// splitEntry reads DOI#entry.
func splitEntry(id identifier.ID) (doi identifier.ID, entry string) {
	if base, entry, found := strings.Cut(id.String(), "#"); found && id.Kind() == identifier.DOI {
		doi, _ = identifier.Parse(base)
		return doi, entry
	}
	return doi, ""
}

// Ask implements [verifier.Source].
func (s source) Ask(ctx context.Context, ids []identifier.ID) ([]verifier.Reply, error) {
	var keys []string
	for _, id := range ids {
		doi, _ := splitEntry(id)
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
	replies := make([]verifier.Reply, len(ids))
	for i, id := range ids {
		doi, entry := splitEntry(id)
		replies[i] = verifier.Reply{Status: verifier.Unknown}
		for _, key := range []string{doi.Key(), s.standard(id).Key(), id.Key()} { // the best last
			if holding := byKey[key]; holding != nil {
				replies[i] = s.reply(id, holding, map[bool]string{true: entry}[key == doi.Key()])
			}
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
	target := (&record.Description{EntryURL: h.EntryURL}).EntryLocation(entry)
	switch _, fragment := splitEntry(id); {
	case fragment != "" && target == "":
		reply.Status = verifier.Unknown
	case id.Kind() == identifier.DOI && reply.DOI == "":
		reply.Status, reply.Note = verifier.Unknown, "the DOI is not yet registered, though its record is at "+page+" already"
	case h.State == record.Withdrawn:
		reply.Status = verifier.Withdrawn
	case target != "":
		reply.Status, reply.URLs, reply.Note = verifier.Known, []string{target}, "the catalog is known, and only it can tell whether it has this entry"
	default:
		reply.Status, reply.URLs = verifier.Known, []string{page}
		for _, mirror := range s.relations(&record.Record{Number: h.Number, Repository: h.Repository}, h.Mirrors, false) {
			reply.URLs = append(reply.URLs, mirror.URL)
		}
	}
	return reply
}

// Entry returns the catalog and the entry that a name of the form DOI#entry stands for.
func (c *Catalog) Entry(ctx context.Context, name string) (v record.View, entry string, err error) {
	if v, err = c.View(ctx, Actor{}, name); !errors.Is(err, ErrNotFound) {
		return v, "", err
	}
	doi, entry, _ := strings.Cut(name, "#")
	if whole, wholeErr := c.View(ctx, Actor{}, doi); entry != "" && wholeErr == nil && whole.EntryURL != "" {
		return whole, entry, nil
	}
	return v, "", err
}

// KeyOf returns the key under which a record would have a name: an alias in any
// of its spellings, or a DOI with or without an entry.
func (c *Catalog) KeyOf(name string) string {
	id, _ := identifier.Parse(name)
	if doi, entry := splitEntry(id); entry != "" {
		return doi.Key()
	}
	return c.standard(id).Key()
}
