package web

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/record"
)

func (s *site) cite(w http.ResponseWriter, r *http.Request) error {
	p := parametersOf(r)
	p.only("publish", "dry_run", "replace", "ahead", "in_press")
	citing := catalog.Citing{Replace: p.flag("replace"), InPress: p.flag("in_press")}
	ahead := p.number("ahead", 0, 1e9)
	in, err := s.intakeOf(r, p)
	if in.Ahead = ahead; err == nil {
		err = receive.ExactJSON(r, &citing, record.MaxSize)
	}
	if err != nil {
		return err
	}
	cited, err := s.Catalog.Cite(r.Context(), visitorOf(r).actor, in, citing)
	if err == nil {
		respond.JSON(w, s.statusFor(w, in, cited.Outcome), cited)
	}
	return err
}

func (s *site) articleAPI(w http.ResponseWriter, r *http.Request) error {
	article, err := s.Catalog.Article(r.Context(), targetOf(r).Name)
	return answer(w, article, err)
}

// holding is an article's collection in one archive.
type holding struct {
	catalog.Summary
	Archive  string
	Datasets paged[related]
}

func (s *site) articlePage(w http.ResponseWriter, r *http.Request) error {
	w.Header().Set("Vary", "Accept")
	article, err := s.Catalog.Article(r.Context(), targetOf(r).Name)
	if err != nil || prefersJSON(r) {
		return answer(w, article, err)
	}
	page := struct {
		record.Article
		Holdings []holding
	}{Article: article.Article}
	for _, collection := range article.Collections {
		repository, _ := s.Catalog.Repository(collection.Repository)
		datasets, _ := relatedOf(&record.View{Relations: collection.Datasets, Gateway: s.BaseURL})
		page.Holdings = append(page.Holdings, holding{collection.Summary, repository.Name, paginate(r, repository.ID, datasets)})
	}
	return s.render(w, r, http.StatusOK, "article", cmp.Or(article.Title, article.Name()), page)
}

func (s *site) scholixLinks(w http.ResponseWriter, r *http.Request) error {
	p := parametersOf(r)
	p.only("id", "limit", "cursor")
	limit := int(p.number("limit", 100, maxListPage))
	var after catalog.CitationCursor
	if p.Get("cursor") != "" {
		decoded, _ := base64.RawURLEncoding.DecodeString(p.Get("cursor"))
		collection, key, _ := strings.Cut(string(decoded), " ")
		if after.Collection, _ = strconv.ParseInt(collection, 10, 64); after.Collection == 0 {
			p.failf("the cursor is not one that an earlier page gave")
		}
		after.Key = key
	}
	if err := cmp.Or(p.err, s.searches.take(s.client(r), 1)); err != nil {
		return err
	}
	citations, err := s.Catalog.Citations(r.Context(), strings.TrimSpace(p.Get("id")), after, limit+1)
	page := api.Links{Links: []export.ScholixLink{}}
	for _, citation := range citations[:min(len(citations), limit)] {
		repository, _ := s.Catalog.Repository(citation.Dataset.Repository)
		page.Links = append(page.Links, export.Scholix(citation, repository.Name, s.BaseURL))
	}
	if len(citations) > limit {
		last := citations[limit-1].Cursor
		page.Cursor = base64.RawURLEncoding.EncodeToString(fmt.Appendf(nil, "%d %s", last.Collection, last.Key))
	}
	return answer(w, page, err)
}
