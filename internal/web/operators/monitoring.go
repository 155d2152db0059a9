package operators

import (
	"context"
	"net/http"
	"time"

	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/web/site"
)

const pingTimeout = 2 * time.Second

func (h *Handlers) serveMetrics(w http.ResponseWriter, r *http.Request) error {
	h.Metrics.Handler().ServeHTTP(w, r)
	return nil
}

func healthy(w http.ResponseWriter, _ *http.Request) error {
	respond.Bytes(w, http.StatusOK, site.PlainText, []byte("ok\n"))
	return nil
}

func (h *Handlers) ready(w http.ResponseWriter, r *http.Request) error {
	ctx, cancel := context.WithTimeout(r.Context(), pingTimeout)
	defer cancel()
	if err := h.Database.Ping(ctx); err != nil {
		return err
	}
	return healthy(w, r)
}
