package operators

import (
	"net/http"
	"strconv"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/web/site"
)

const auditPageSize = 100

// readAudit returns the page of the audit trail that the request's parameters ask for.
func (h *Handlers) readAudit(r *http.Request) (api.Audit, error) {
	query := r.URL.Query()
	before, err := strconv.ParseInt(query.Get("before"), 10, 64)
	if err != nil && query.Has("before") {
		return api.Audit{}, api.Problemf(http.StatusBadRequest, "the parameter before must be the id of an event")
	}
	// One event more than fits shows whether there is a next page.
	events, err := h.Trail.Events(r.Context(), query.Get("center"), before, auditPageSize+1)
	if err != nil {
		return api.Audit{}, err
	}
	page := api.Audit{Events: append([]audit.Event{}, events[:min(len(events), auditPageSize)]...)}
	if len(events) > auditPageSize {
		page.Before = events[auditPageSize-1].ID
	}
	return page, nil
}

func (h *Handlers) getAudit(w http.ResponseWriter, r *http.Request) error {
	page, err := h.readAudit(r)
	return site.Answer(w, page, err)
}

type auditPage struct {
	api.Audit
	Center string
}

func (h *Handlers) auditPage(w http.ResponseWriter, r *http.Request) error {
	events, err := h.readAudit(r)
	if err != nil {
		return err
	}
	page := auditPage{Audit: events, Center: r.URL.Query().Get("center")}
	return h.Site.Render(w, r, http.StatusOK, "audit", "Audit trail", page)
}
