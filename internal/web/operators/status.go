package operators

import (
	"net/http"
	"time"

	"github.com/datagate/datagate/internal/web/site"
)

func (h *Handlers) getStatus(w http.ResponseWriter, r *http.Request) error {
	report, err := h.Monitor.Report(r.Context())
	return site.Answer(w, report, err)
}

type statusPage struct {
	From    time.Time
	Sources []chart
}

func (h *Handlers) statusPage(w http.ResponseWriter, r *http.Request) error {
	report, err := h.Monitor.Report(r.Context())
	if err != nil {
		return err
	}
	page := statusPage{From: report.From}
	for _, status := range report.Sources {
		page.Sources = append(page.Sources, newChart(report, status))
	}
	return h.Site.Render(w, r, http.StatusOK, "status", "Status", page)
}
