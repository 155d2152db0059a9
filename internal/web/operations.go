package web

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"net/http"
	"time"

	"github.com/datagate/datagate/internal/api/respond"
)

//go:embed openapi.json
var openAPIDocument []byte

func (s *site) openAPI(w http.ResponseWriter, _ *http.Request) error {
	base, err := json.Marshal(s.BaseURL)
	if err == nil {
		respond.Bytes(w, http.StatusOK, "application/json", bytes.Replace(openAPIDocument, []byte(`"http://127.0.0.1:8080"`), base, 1))
	}
	return err
}

func (s *site) metrics(w http.ResponseWriter, r *http.Request) error {
	s.Metrics.Handler().ServeHTTP(w, r)
	return nil
}

func (s *site) healthy(w http.ResponseWriter, _ *http.Request) error {
	respond.Bytes(w, http.StatusOK, "text/plain; charset=utf-8", []byte("ok\n"))
	return nil
}

func (s *site) ready(w http.ResponseWriter, r *http.Request) error {
	ctx, cancel := context.WithTimeout(r.Context(), 2*time.Second)
	defer cancel()
	if err := s.Store.Ping(ctx); err != nil {
		return err
	}
	return s.healthy(w, r)
}
