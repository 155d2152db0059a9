package researchers

import (
	"cmp"
	"net/url"

	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/figure"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
)

// related is a line of the list of related objects.
type related struct {
	How, Identifier, Title, URL string
	Withdrawn                   bool
	Entries                     []export.Value
}

// relatedOf returns a collection's datasets, and all other related objects.
func relatedOf(v *record.View) (parts, others []related) {
	listed := map[string]bool{}
	for _, r := range v.Relations {
		listed[record.Key(r.Identifier)] = true
		line := relationLine(v, r)
		// A collection that the record is part of is shown with its paper instead.
		shownWithPaper := r.Type == record.IsPartOf && r.Class == record.Collection && !line.Withdrawn
		if r.Type == record.HasPart {
			parts = append(parts, line)
		} else if !shownWithPaper {
			others = append(others, line)
		}
	}
	for _, r := range v.Metadata.RelatedIdentifiers {
		if listed[record.Key(r.Text)] && record.Opposite(r.Relation) != "" {
			continue
		}
		address := export.Address(v, record.Relation{Identifier: r.Text})
		if r.Type == "bibcode" {
			address = record.Article{Bibcode: r.Text}.ADSURL()
		}
		how := cmp.Or(r.Information, export.Words(r.Relation))
		others = append(others, related{How: how, Identifier: r.Text, URL: address})
	}
	for _, item := range v.RelatedItems {
		metadata := datacite.Metadata{Titles: item.Titles}
		others = append(others, related{
			How:        export.Words(item.Relation),
			Identifier: item.Identifier,
			Title:      metadata.Title(),
			URL:        export.Address(v, record.Relation{Identifier: item.Identifier}),
		})
	}
	return parts, others
}

func relationLine(v *record.View, r record.Relation) related {
	line := related{
		How:        export.Words(r.Type),
		Identifier: r.Identifier,
		Title:      r.Title,
		URL:        export.Address(v, r),
		Withdrawn:  r.State == record.Withdrawn,
	}
	for _, entry := range r.Entries {
		link := line.URL + "?entry=" + url.QueryEscape(entry)
		line.Entries = append(line.Entries, export.Value{Text: entry, URL: link})
	}
	return line
}

// provenanceGraph draws where a record's data comes from, and where it goes.
func provenanceGraph(v *record.View) *figure.Graph {
	captions := map[string]string{
		record.DerivedFrom: "source",
		record.MirrorOf:    "original of this mirror",
		record.CopyOf:      "original of this copy",
		record.ServiceFor:  "data served",
		record.SourceOf:    "derived",
		record.MirroredBy:  "mirror",
		record.CopiedBy:    "copy",
		record.ServedBy:    "service",
	}
	nodes := func(types ...string) []figure.Node {
		var all []figure.Node
		for _, r := range v.RelationsOf(types...) {
			node := figure.Node{
				Caption: captions[r.Type],
				Label:   cmp.Or(r.Title, r.Identifier),
				URL:     export.Address(v, r),
			}
			if r.Title != "" {
				node.Caption += " · " + r.Identifier
			}
			all = append(all, node)
		}
		return all
	}
	upstream := nodes(record.DerivedFrom, record.MirrorOf, record.CopyOf, record.ServiceFor)
	self := figure.Node{Caption: "this record · " + v.Identifier, Label: v.Title()}
	downstream := nodes(record.SourceOf, record.MirroredBy, record.CopiedBy, record.ServedBy)
	return figure.NewGraph(upstream, self, downstream, "#related")
}
