package gateway

import (
	"context"
	"slices"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/links/static"
	"github.com/datagate/datagate/verifier"
)

// allLinks visits each link that a static copy keeps. If a path is listed twice, the first one counts.
func (g *gateway) allLinks(ctx context.Context, visit func(static.Link) error) error {
	seen := map[string]bool{}
	visitOnce := func(link static.Link) error {
		if seen[link.Path] {
			return nil
		}
		seen[link.Path] = true
		return visit(link)
	}
	if err := g.networkLinks(ctx, visitOnce); err != nil {
		return err
	}
	if err := g.recordLinks(ctx, visitOnce); err != nil {
		return err
	}
	return g.answeredLinks(ctx, visitOnce)
}

// resolverLink returns the resolver's link for an identifier, labelled for the copy's index.
func resolverLink(id string) static.Link {
	return static.Link{Path: "/resolve/" + identifier.Escape(id), Label: id}
}

// networkLinks visits each network's link and page, under its full name and under its bare code.
func (g *gateway) networkLinks(ctx context.Context, visit func(static.Link) error) error {
	mapping, err := g.networks.Mapping(ctx)
	if err != nil {
		return err
	}
	for _, network := range mapping {
		for _, name := range []fdsn.Name{network.Name(), {Code: network.Code}} {
			page := record.NetworkPath + name.ID() + "/"
			link := resolverLink(name.Identifier())
			link.Otherwise = page
			if err := visit(link); err != nil {
				return err
			}
			if err := visit(static.Link{Path: page}); err != nil {
				return err
			}
		}
	}
	return nil
}

// recordLinks visits the links of every record in the catalog.
func (g *gateway) recordLinks(ctx context.Context, visit func(static.Link) error) error {
	var after int64
	for {
		records, err := g.db.Catalog().RecordsAfter(ctx, after)
		if err != nil || records == nil {
			return err
		}
		after = records[len(records)-1].Number
		for _, r := range records {
			for _, link := range linksOf(r) {
				if err := visit(link); err != nil {
					return err
				}
			}
		}
	}
}

// linksOf returns the links that lead to a record. A draft has none.
func linksOf(r *record.Record) []static.Link {
	if r.State == record.Draft {
		return nil
	}
	links := []static.Link{{Path: record.Path(r.Identifier), Label: r.Identifier}}
	if r.Registration == record.Registered {
		// It has no label, because the index already lists the record's page.
		links = append(links, static.Link{Path: resolverLink(r.Identifier).Path})
	}
	for _, alias := range r.Aliases {
		links = append(links, resolverLink(alias), static.Link{Path: record.Path(alias)})
	}
	return links
}

// answeredLinks visits the link of every identifier that some source has ever held.
func (g *gateway) answeredLinks(ctx context.Context, visit func(static.Link) error) error {
	const pageSize = 1000
	neverHeld := func(a verifier.Answer) bool { return a.HeldAt.IsZero() }
	sameKey := func(a, b verifier.Answer) bool { return a.Key == b.Key }
	var after string
	for {
		answers, err := g.db.AnswersAfter(ctx, after, pageSize)
		if err != nil || answers == nil {
			return err
		}
		after = answers[len(answers)-1].Key
		answers = slices.DeleteFunc(answers, neverHeld)
		answers = slices.CompactFunc(answers, sameKey)
		for _, answer := range answers {
			if err := visit(resolverLink(answer.Identifier)); err != nil {
				return err
			}
		}
	}
}
