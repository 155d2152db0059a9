package web

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/catalog/search"
)

// searchesPerMinute follows rate_limit, so that one setting turns both off.
func searchesPerMinute(rateLimit int) int { return (rateLimit + 9) / 10 }

func (s *site) search(r *http.Request) (catalog.Results, error) {
	query, err := search.Parse(r.URL.Query())
	if err != nil {
		return catalog.Results{}, api.Problemf(http.StatusBadRequest, "%v", err)
	}
	if err := s.searches.take(s.client(r), 1); err != nil {
		return catalog.Results{}, err
	}
	return s.Catalog.Search(r.Context(), query)
}

func (s *site) searchAPI(w http.ResponseWriter, r *http.Request) error {
	p := parametersOf(r)
	if p.only(search.Parameters()...); p.err != nil {
		return p.err
	}
	results, err := s.search(r)
	return answer(w, results, err)
}

type searchPage struct {
	catalog.Results
	Query        url.Values
	Repositories []*record.Repository
	Types        []string
	// Narrowed means that a field other than the words is filled.
	Narrowed    bool
	Refusal     *api.Problem
	First, Next string
}

// formField is a text field of the form.
type formField struct{ Name, Label, Example, Value string }

// Field returns one, filled as it was sent.
func (p searchPage) Field(name, label, example string) formField {
	return formField{name, label, example, p.Query.Get(name)}
}

// Qualities returns the choices, each starting with its value.
func (searchPage) Qualities() []string {
	return []string{"A: fully calibrated", "B: partly calibrated", "C: uncalibrated", "U: unknown"}
}

func (s *site) searchPage(w http.ResponseWriter, r *http.Request) error {
	page, status := searchPage{Query: r.URL.Query(), Repositories: s.Catalog.Repositories(), Types: record.Types()}, http.StatusOK
	var err error
	if page.Results, err = s.search(r); err != nil {
		page.Refusal = s.problem(r, err)
		status = page.Refusal.Status
	}
	filled := url.Values{}
	for _, name := range search.Parameters() {
		if strings.TrimSpace(page.Query.Get(name)) != "" && name != "cursor" {
			filled[name], page.Narrowed = page.Query[name], page.Narrowed || name != "q" && name != "limit"
		}
	}
	if page.Query.Get("cursor") != "" {
		page.First = s.path("/search?" + filled.Encode())
	}
	if filled.Set("cursor", page.Cursor); page.Cursor != "" {
		page.Next = s.path("/search?" + filled.Encode())
	}
	return s.render(w, r, status, "search", "Search the catalog", page)
}
