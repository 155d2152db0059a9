package researchers

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/web/site"
)

func (h *Handlers) articleAPI(w http.ResponseWriter, r *http.Request) error {
	article, err := h.Catalog.Article(r.Context(), site.PathID(r))
	return site.Answer(w, article, err)
}

type articlePage struct {
	record.Article
	Holdings []holding
}

// holding is an article's collection in one archive.
type holding struct {
	catalog.Summary
	Archive  string
	Datasets site.Paged[related]
}

func (h *Handlers) articlePage(w http.ResponseWriter, r *http.Request) error {
	w.Header().Set("Vary", "Accept")
	if site.PrefersJSON(r) {
		return h.articleAPI(w, r)
	}
	article, err := h.Catalog.Article(r.Context(), site.PathID(r))
	if err != nil {
		return err
	}
	page := articlePage{Article: article.Article}
	for _, collection := range article.Collections {
		repository, _ := h.Catalog.Repository(collection.Repository)
		datasets, _ := relatedOf(&record.View{Relations: collection.Datasets, Gateway: h.Site.BaseURL})
		page.Holdings = append(page.Holdings, holding{
			Summary:  collection.Summary,
			Archive:  repository.Name,
			Datasets: site.Paginate(h.Site, r, repository.ID, datasets),
		})
	}
	return h.Site.Render(w, r, http.StatusOK, "article", cmp.Or(article.Title, article.Name()), page)
}

// scholixLinks lists the links between papers and datasets, in the Scholix format.
func (h *Handlers) scholixLinks(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	p.Only("id", "limit", "cursor")
	limit := int(p.Number("limit", 100, site.MaxAPIPage))
	after := readCursor(p)
	// A request counts as a search even if its parameters are wrong.
	overLimit := h.Site.AdmitSearch(r)
	if err := cmp.Or(p.Err(), overLimit); err != nil {
		return err
	}
	citations, err := h.Catalog.Citations(r.Context(), strings.TrimSpace(p.Get("id")), after, limit+1)
	page := api.Links{Links: []export.ScholixLink{}}
	for _, citation := range citations[:min(len(citations), limit)] {
		repository, _ := h.Catalog.Repository(citation.Dataset.Repository)
		page.Links = append(page.Links, export.Scholix(citation, repository.Name, h.Site.BaseURL))
	}
	if len(citations) > limit {
		page.Cursor = encodeCursor(citations[limit-1].Cursor)
	}
	return site.Answer(w, page, err)
}

func encodeCursor(cursor catalog.CitationCursor) string {
	return base64.RawURLEncoding.EncodeToString(fmt.Appendf(nil, "%d %s", cursor.Collection, cursor.Key))
}

func readCursor(p *site.Parameters) catalog.CitationCursor {
	if p.Get("cursor") == "" {
		return catalog.CitationCursor{}
	}
	decoded, _ := base64.RawURLEncoding.DecodeString(p.Get("cursor"))
	number, key, _ := strings.Cut(string(decoded), " ")
	collection, _ := strconv.ParseInt(number, 10, 64)
	if collection == 0 {
		p.Failf("the cursor is not one that an earlier page gave")
	}
	return catalog.CitationCursor{Collection: collection, Key: key}
}
