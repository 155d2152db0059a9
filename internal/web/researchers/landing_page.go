package researchers

import (
	"cmp"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/figure"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fdsn/worldmap"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/web/site"
)

// landing is what the template of a landing page gets.
type landing struct {
	*record.View
	Archive, DOIURL, Kind string
	Citation, Macro       string
	// Others are the titles besides the main one.
	Others      []string
	Prose       []passage
	Facts, More []export.Fact
	Formats     []export.Format
	SchemaOrg   export.Dataset
	Signposts   []export.Signpost
	Footprint   *figure.Footprint
	Graph       *figure.Graph
	Network     *networkPanel

	Authors  site.Paged[datacite.Party]
	Files    site.Paged[record.Link]
	Parts    site.Paged[related]
	Related  site.Paged[related]
	Cited    site.Paged[record.Paper]
	Versions site.Paged[record.Entry]
	Mirrors  []record.Relation
}

// AvailableOn returns the Available date: in words if it is one day, and otherwise as it was given.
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

// RenderRecord sends a record's landing page, which for a withdrawn record is its tombstone.
func (h *Handlers) RenderRecord(w http.ResponseWriter, r *http.Request, v *record.View) error {
	milestones, err := h.Catalog.Milestones(r.Context(), v)
	if err != nil {
		return err
	}
	doi, _ := identifier.Parse(v.Identifier)
	repository, _ := h.Catalog.Repository(v.Repository)
	parts, others := relatedOf(v)
	signposts := export.Signposts(v)
	page := landing{
		View:      v,
		Archive:   repository.Name,
		DOIURL:    doi.DOIURL(),
		Kind:      kindOf(v),
		Citation:  export.Citation(v),
		Macro:     export.Macro(v),
		Others:    v.Subtitles(),
		Prose:     passages(v),
		Formats:   export.Formats(),
		SchemaOrg: export.SchemaOrg(v),
		Signposts: signposts[:min(len(signposts), site.ItemsPerPage)],
		Footprint: figure.NewFootprint(v.Sky),
		Graph:     provenanceGraph(v),
		Authors:   site.Paginate(h.Site, r, "creators", v.Creators),
		Files:     site.Paginate(h.Site, r, "files", v.Links),
		Parts:     site.Paginate(h.Site, r, "datasets", parts),
		Related:   site.Paginate(h.Site, r, "related", others),
		Cited:     site.Paginate(h.Site, r, "papers", v.Papers),
		Versions:  site.Paginate(h.Site, r, "versions", milestones),
		Mirrors:   acceptedMirrors(v),
	}
	page.Facts, page.More = export.Facts(v)
	if v.Class == record.Network {
		page.Network, err = h.networkPanel(r, v)
		if err != nil {
			return err
		}
	}
	return h.Site.Render(w, r, statusOf(v), "record", cmp.Or(v.Title(), v.Identifier), page)
}

func acceptedMirrors(v *record.View) []record.Relation {
	return slices.DeleteFunc(v.RelationsOf(record.MirroredBy), func(mirror record.Relation) bool {
		return mirror.State != record.Published || mirror.Pending
	})
}

func kindOf(v *record.View) string {
	switch v.Class {
	case record.Observation:
		return "Observation"
	case record.Aggregate:
		return v.Aggregation + " aggregate"
	case record.Catalog:
		return "Catalog"
	case record.Collection:
		return "The data of a paper"
	case record.Network:
		return "Seismic network"
	}
	return export.Words(v.Types.General)
}

// passage is a description, as paragraphs of lines.
type passage struct {
	Heading, Lang string
	Paragraphs    [][]string
}

var blankLine = regexp.MustCompile(`\n\s*\n`)

func passages(v *record.View) []passage {
	var all []passage
	for _, description := range v.Descriptions {
		if addsNothing(v, description.Text) {
			continue
		}
		p := passage{Lang: description.Lang}
		// An abstract that comes first needs no heading.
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

// addsNothing reports whether a description is empty, or only repeats a title or a collection's paper.
func addsNothing(v *record.View, description string) bool {
	line := textio.OneLine(description)
	repeatsTitle := line == v.Title() || slices.Contains(v.Subtitles(), line)
	isPapersCollection := v.Class == record.Collection && len(v.Papers) == 1
	repeatsPaper := isPapersCollection && strings.HasSuffix(description, v.Papers[0].Name())
	return line == "" || repeatsTitle || repeatsPaper
}

// networkPanel is what a network's landing page has beyond a record's.
type networkPanel struct {
	fdsn.Network
	Service  fdsn.Stations
	Stations site.Paged[fdsn.Station]
	Map      *worldmap.Map
}

func (h *Handlers) networkPanel(r *http.Request, v *record.View) (*networkPanel, error) {
	mapping, err := h.Networks.Mapping(r.Context())
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(mapping, func(n fdsn.Network) bool { return n.Mint && n.ID() == v.ID })
	if i < 0 {
		return nil, fmt.Errorf("%w: the network of %s", catalog.ErrNotFound, v.Identifier)
	}
	network := mapping[i]
	stations, err := h.Networks.Stations(r.Context(), network)
	if err != nil {
		return nil, err
	}
	return &networkPanel{
		Network:  network,
		Service:  stations,
		Stations: site.Paginate(h.Site, r, "stations", stations.List),
		Map:      network.Map(stations.List),
	}, nil
}
