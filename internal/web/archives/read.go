package archives

import (
	"cmp"
	"math"
	"net/http"
	"slices"
	"strconv"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/web/site"
)

const historyPageSize = 50

func (h *Handlers) listRepositories(w http.ResponseWriter, r *http.Request) error {
	list := api.Repositories{Repositories: []api.Repository{}}
	for _, repository := range h.Catalog.Repositories() {
		_, refusal := h.Catalog.Kept(actorOf(r), repository.ID)
		item := api.Repository{
			ID:         repository.ID,
			Name:       repository.Name,
			Prefix:     repository.Prefix.String(),
			Facilities: []string{},
			Writable:   refusal == nil && !repository.Retired,
		}
		for _, facility := range repository.Facilities {
			item.Facilities = append(item.Facilities, facility.String())
		}
		list.Repositories = append(list.Repositories, item)
	}
	respond.JSON(w, http.StatusOK, list)
	return nil
}

func (h *Handlers) listRecords(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	limit := int(p.Number("limit", 100, site.MaxAPIPage))
	filter := catalog.Filter{
		Repository: repositoryOf(r),
		State:      record.State(p.Get("state")),
		After:      p.Number("cursor", 0, math.MaxInt64),
		Limit:      limit + 1, // one more than fits shows whether there is a next page
	}
	if !slices.Contains([]record.State{"", record.Draft, record.Published, record.Withdrawn}, filter.State) {
		p.Failf("the parameter state must be draft, published or withdrawn")
	}
	if err := p.Err(); err != nil {
		return err
	}
	records, err := h.Catalog.List(r.Context(), actorOf(r), filter)
	page := api.Records{Records: append([]catalog.Summary{}, records[:min(len(records), limit)]...)}
	if len(records) > limit {
		page.Cursor = strconv.FormatInt(records[limit-1].Number, 10)
	}
	return site.Answer(w, page, err)
}

func (h *Handlers) getRecord(w http.ResponseWriter, r *http.Request) error {
	v, err := h.Catalog.View(r.Context(), actorOf(r), site.PathID(r))
	if err != nil {
		return err
	}
	return site.WriteRecord(w, r, &v, cmp.Or(r.URL.Query().Get("format"), "json"), http.StatusOK)
}

func (h *Handlers) getHistory(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	before := p.Number("cursor", 0, math.MaxInt64)
	if err := p.Err(); err != nil {
		return err
	}
	entries, err := h.Catalog.History(r.Context(), actorOf(r), site.PathID(r), before, historyPageSize+1)
	page := api.History{Entries: append([]record.Entry{}, entries[:min(len(entries), historyPageSize)]...)}
	if len(entries) > historyPageSize {
		page.Cursor = strconv.FormatInt(entries[historyPageSize-1].ID, 10)
	}
	return site.Answer(w, page, err)
}
