package researchers

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/catalog/search"
	"github.com/datagate/datagate/internal/web/site"
)

func (h *Handlers) runSearch(r *http.Request) (catalog.Results, error) {
	query, err := search.Parse(r.URL.Query())
	if err != nil {
		return catalog.Results{}, api.Problemf(http.StatusBadRequest, "%v", err)
	}
	if err := h.Site.AdmitSearch(r); err != nil {
		return catalog.Results{}, err
	}
	return h.Catalog.Search(r.Context(), query)
}

func (h *Handlers) searchAPI(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	p.Only(search.Parameters()...)
	if err := p.Err(); err != nil {
		return err
	}
	results, err := h.runSearch(r)
	return site.Answer(w, results, err)
}

type searchPage struct {
	catalog.Results
	Query        url.Values
	Repositories []*record.Repository
	Types        []string
	// Narrowed means that a field other than the words is filled.
	Narrowed bool
	Refusal  *api.Problem
	// First and Next are links to other pages of the results.
	First, Next string
}

// formField is a text field of the form.
type formField struct{ Name, Label, Example, Value string }

// Field returns a text field, filled as it was sent.
func (p searchPage) Field(name, label, example string) formField {
	return formField{Name: name, Label: label, Example: example, Value: p.Query.Get(name)}
}

// Qualities returns the choices of quality, each starting with its value.
func (searchPage) Qualities() []string {
	return []string{"A: fully calibrated", "B: partly calibrated", "C: uncalibrated", "U: unknown"}
}

func (h *Handlers) searchPage(w http.ResponseWriter, r *http.Request) error {
	results, err := h.runSearch(r)
	page := searchPage{
		Results:      results,
		Query:        r.URL.Query(),
		Repositories: h.Catalog.Repositories(),
		Types:        record.Types(),
	}
	status := http.StatusOK
	if err != nil {
		page.Refusal = h.Site.Problem(r, err)
		status = page.Refusal.Status
	}
	filled := url.Values{}
	for _, name := range search.Parameters() {
		if name == "cursor" || strings.TrimSpace(page.Query.Get(name)) == "" {
			continue
		}
		filled[name] = page.Query[name]
		if name != "q" && name != "limit" {
			page.Narrowed = true
		}
	}
	if page.Query.Get("cursor") != "" {
		page.First = h.Site.Path("/search?" + filled.Encode())
	}
	if page.Cursor != "" {
		filled.Set("cursor", page.Cursor)
		page.Next = h.Site.Path("/search?" + filled.Encode())
	}
	return h.Site.Render(w, r, status, "search", "Search the catalog", page)
}
