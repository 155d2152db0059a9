package researchers

import (
	"encoding/xml"
	"fmt"
	"math"
	"net/http"

	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/web/site"
)

const sitemapNamespace = "http://www.sitemaps.org/schemas/sitemap/0.9"

// sitemapDocument is a <urlset> of <url> elements, or a <sitemapindex> of <sitemap> elements.
type sitemapDocument struct {
	XMLName xml.Name
	Entries []sitemapEntry
}

type sitemapEntry struct {
	XMLName  xml.Name
	Location string `xml:"loc"`
	Modified string `xml:"lastmod,omitempty"`
}

// sitemap lists the landing pages, or its own parts if it needs several.
func (h *Handlers) sitemap(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	part := p.Number("part", 1, math.MaxInt32)
	if err := p.Err(); err != nil {
		return err
	}
	records, parts, err := h.Catalog.Sitemap(r.Context(), part)
	if err != nil {
		return err
	}
	if part > parts {
		return site.ErrNoPage
	}
	if parts > 1 && !p.Has("part") {
		return site.WriteXML(w, h.sitemapIndex(parts))
	}
	document := sitemapDocument{XMLName: xml.Name{Space: sitemapNamespace, Local: "urlset"}}
	for _, summary := range records {
		document.Entries = append(document.Entries, sitemapEntry{
			XMLName:  xml.Name{Local: "url"},
			Location: h.Site.BaseURL + record.PageOf(summary.Class, summary.Identifier),
			Modified: record.Day(summary.UpdatedAt),
		})
	}
	return site.WriteXML(w, document)
}

func (h *Handlers) sitemapIndex(parts int64) sitemapDocument {
	index := sitemapDocument{XMLName: xml.Name{Space: sitemapNamespace, Local: "sitemapindex"}}
	for i := range parts {
		index.Entries = append(index.Entries, sitemapEntry{
			XMLName:  xml.Name{Local: "sitemap"},
			Location: fmt.Sprintf("%s/sitemap.xml?part=%d", h.Site.BaseURL, i+1),
		})
	}
	return index
}

func (h *Handlers) robots(w http.ResponseWriter, _ *http.Request) error {
	text := fmt.Appendf(nil, "User-agent: *\nDisallow: %s\nDisallow: %s\n\nSitemap: %s/sitemap.xml\n",
		h.Site.Path("/admin"), h.Site.Path("/search?"), h.Site.BaseURL)
	respond.Bytes(w, http.StatusOK, site.PlainText, text)
	return nil
}
