package web

import (
	"cmp"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/figure"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// landing is what the template of a landing page gets.
type landing struct {
	*record.View
	Archive, DOIURL, Kind string
	Citation, Macro       string
	Others                []string
	Prose                 []passage
	Facts, More           []export.Fact
	Formats               []export.Format
	SchemaOrg             export.Dataset
	Signposts             []export.Signpost
	Footprint             *figure.Footprint
	Graph                 *figure.Graph
	Network               *networkPanel

	Authors  paged[datacite.Party]
	Files    paged[record.Link]
	Parts    paged[related]
	Related  paged[related]
	Cited    paged[record.Paper]
	Versions paged[record.Entry]
	Mirrors  []record.Relation
}

// passage is a description, as paragraphs of lines.
type passage struct {
	Heading, Lang string
	Paragraphs    [][]string
}

// related is a line of the list of related objects.
type related struct {
	How, Identifier, Title, URL string
	Withdrawn                   bool
	Entries                     []export.Value
}

const listPage = 50

// paged is one page of a long list. Previous and Next are links.
type paged[T any] struct {
	Items              []T
	First, Last, Total int
	Previous, Next     string
}

// wholeLists marks a request for a static copy, which has no further pages.
type wholeLists struct{}

// paginate takes the page's number from the parameter name, which is also the list's anchor.
func paginate[T any](r *http.Request, name string, all []T) paged[T] {
	if r.Context().Value(wholeLists{}) != nil {
		return paged[T]{Items: all, First: 1, Last: len(all), Total: len(all)}
	}
	number, _ := strconv.Atoi(r.URL.Query().Get(name))
	pages := (len(all) + listPage - 1) / listPage
	number = max(1, min(number, pages))
	p := paged[T]{First: (number-1)*listPage + 1, Last: min(number*listPage, len(all)), Total: len(all)}
	p.Items = all[p.First-1 : p.Last]
	link := func(number int) string {
		query := url.Values{name: {strconv.Itoa(number)}, "q": r.URL.Query()["q"]}
		return "?" + query.Encode() + "#" + name
	}
	if number > 1 {
		p.Previous = link(number - 1)
	}
	if number < pages {
		p.Next = link(number + 1)
	}
	return p
}

func (s *site) renderRecord(w http.ResponseWriter, r *http.Request, v *record.View) error {
	milestones, err := s.Catalog.Milestones(r.Context(), v)
	if err != nil {
		return err
	}
	doi, _ := identifier.Parse(v.Identifier)
	repository, _ := s.Catalog.Repository(v.Repository)
	parts, others := relatedOf(v)
	page := landing{
		View: v, Archive: repository.Name, DOIURL: doi.DOIURL(), Kind: kindOf(v), Citation: export.Citation(v), Macro: export.Macro(v),
		Others: v.Subtitles(), Prose: passages(v), Formats: export.Formats(), SchemaOrg: export.SchemaOrg(v),
		Footprint: figure.NewFootprint(v.Sky), Graph: provenanceGraph(v),
		Authors: paginate(r, "creators", v.Creators), Files: paginate(r, "files", v.Links), Parts: paginate(r, "datasets", parts),
		Related: paginate(r, "related", others), Cited: paginate(r, "papers", v.Papers), Versions: paginate(r, "versions", milestones),
		Mirrors: slices.DeleteFunc(v.RelationsOf(record.MirroredBy), func(m record.Relation) bool { return m.State != record.Published || m.Pending }),
	}
	if v.Class == record.Network {
		if page.Network, err = s.networkPanel(r, v); err != nil {
			return err
		}
	}
	page.Facts, page.More = export.Facts(v)
	page.Signposts = export.Signposts(v)
	page.Signposts = page.Signposts[:min(len(page.Signposts), listPage)]
	return s.render(w, r, statusOf(v), "record", cmp.Or(v.Title(), v.Identifier), page)
}

func kindOf(v *record.View) string {
	return cmp.Or(map[record.Class]string{
		record.Observation: "Observation", record.Aggregate: v.Aggregation + " aggregate", record.Catalog: "Catalog", record.Collection: "The data of a paper",
		record.Network: "Seismic network",
	}[v.Class], export.Words(v.Types.General))
}

var blankLine = regexp.MustCompile(`\n\s*\n`)

func passages(v *record.View) (all []passage) {
	for _, description := range v.Descriptions {
		// An abstract that only repeats a title, or a collection's paper, adds nothing.
		repeatsPaper := v.Class == record.Collection && len(v.Papers) == 1 && strings.HasSuffix(description.Text, v.Papers[0].Name())
		if line := textio.OneLine(description.Text); line == "" || repeatsPaper || line == v.Title() || slices.Contains(v.Subtitles(), line) {
			continue
		}
		p := passage{Lang: description.Lang}
		if all != nil || description.Type != "Abstract" {
			p.Heading = export.Words(description.Type)
		}
		for _, paragraph := range blankLine.Split(description.Text, -1) {
			p.Paragraphs = append(p.Paragraphs, strings.Split(paragraph, datacite.LineBreak))
		}
		all = append(all, p)
	}
	return all
}

// relatedOf returns a collection's datasets, and all other related objects.
func relatedOf(v *record.View) (parts, others []related) {
	stated := map[string]bool{}
	for _, r := range v.Relations {
		line := related{How: export.Words(r.Type), Identifier: r.Identifier, Title: r.Title, URL: export.Address(v, r), Withdrawn: r.State == record.Withdrawn}
		for _, entry := range r.Entries {
			line.Entries = append(line.Entries, export.Value{Text: entry, URL: line.URL + "?entry=" + url.QueryEscape(entry)})
		}
		switch stated[record.Key(r.Identifier)] = true; {
		case r.Type == record.HasPart:
			parts = append(parts, line)
		case r.Type != record.IsPartOf || r.Class != record.Collection || line.Withdrawn: // the others are listed with their papers
			others = append(others, line)
		}
	}
	for _, r := range v.Metadata.RelatedIdentifiers {
		if !stated[record.Key(r.Text)] || record.Opposite(r.Relation) == "" {
			address := export.Address(v, record.Relation{Identifier: r.Text})
			if r.Type == "bibcode" {
				address = record.Article{Bibcode: r.Text}.ADSURL()
			}
			others = append(others, related{How: cmp.Or(r.Information, export.Words(r.Relation)), Identifier: r.Text, URL: address})
		}
	}
	for _, item := range v.RelatedItems {
		title := (&datacite.Metadata{Titles: item.Titles}).Title()
		others = append(others, related{How: export.Words(item.Relation), Identifier: item.Identifier, Title: title, URL: export.Address(v, record.Relation{Identifier: item.Identifier})})
	}
	return parts, others
}

func provenanceGraph(v *record.View) *figure.Graph {
	captions := map[string]string{
		record.DerivedFrom: "source", record.MirrorOf: "original of this mirror", record.CopyOf: "original of this copy", record.ServiceFor: "data served",
		record.SourceOf: "derived", record.MirroredBy: "mirror", record.CopiedBy: "copy", record.ServedBy: "service",
	}
	nodes := func(types ...string) (all []figure.Node) {
		for _, r := range v.RelationsOf(types...) {
			node := figure.Node{Caption: captions[r.Type], Label: cmp.Or(r.Title, r.Identifier), URL: export.Address(v, r)}
			if r.Title != "" {
				node.Caption += " · " + r.Identifier
			}
			all = append(all, node)
		}
		return all
	}
	return figure.NewGraph(nodes(record.DerivedFrom, record.MirrorOf, record.CopyOf, record.ServiceFor),
		figure.Node{Caption: "this record · " + v.Identifier, Label: v.Title()},
		nodes(record.SourceOf, record.MirroredBy, record.CopiedBy, record.ServedBy), "#related")
}

// AvailableOn returns the Available date in words.
func (l landing) AvailableOn() string {
	span, dated := l.Span("Available")
	if !dated {
		return ""
	}
	if span.End.Sub(span.Start) > 24*time.Hour {
		return l.Date("Available")
	}
	return span.Start.Format("2 January 2006")
}
