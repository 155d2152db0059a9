package web

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"net/http"

	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog/record"
)

type sitemapEntry struct {
	XMLName  xml.Name
	Location string `xml:"loc"`
	Modified string `xml:"lastmod,omitempty"`
}

// sitemap lists the landing pages, or its own parts if it needs several.
func (s *site) sitemap(w http.ResponseWriter, r *http.Request) error {
	p := parametersOf(r)
	part := p.number("part", 1, math.MaxInt32)
	records, parts, err := s.Catalog.Sitemap(r.Context(), part)
	if err = cmp.Or(p.err, err); err != nil {
		return err
	}
	if part > parts {
		return errNoPage
	}
	document := struct {
		XMLName xml.Name
		Entries []sitemapEntry
	}{XMLName: xml.Name{Space: "http://www.sitemaps.org/schemas/sitemap/0.9", Local: "urlset"}}
	if parts > 1 && !p.Has("part") {
		document.XMLName.Local, records = "sitemapindex", nil
		for i := range parts {
			document.Entries = append(document.Entries, sitemapEntry{XMLName: xml.Name{Local: "sitemap"}, Location: fmt.Sprint(s.BaseURL, "/sitemap.xml?part=", i+1)})
		}
	}
	for _, summary := range records {
		document.Entries = append(document.Entries, sitemapEntry{xml.Name{Local: "url"}, s.BaseURL + record.PageOf(summary.Class, summary.Identifier), record.Day(summary.UpdatedAt)})
	}
	return writeXML(w, document)
}

func writeXML[T any](w http.ResponseWriter, value T) error {
	document, err := xml.MarshalIndent(value, "", "  ")
	if err == nil {
		respond.Bytes(w, http.StatusOK, "application/xml; charset=utf-8", fmt.Appendf(nil, "%s%s\n", xml.Header, document))
	}
	return err
}

func (s *site) robots(w http.ResponseWriter, _ *http.Request) error {
	respond.Bytes(w, http.StatusOK, "text/plain; charset=utf-8", fmt.Appendf(nil,
		"User-agent: *\nDisallow: %s\nDisallow: %s\n\nSitemap: %s/sitemap.xml\n", s.path("/admin"), s.path("/search?"), s.BaseURL))
	return nil
}
