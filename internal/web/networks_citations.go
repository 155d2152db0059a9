package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fdsn/stationxml"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/works"
)

// citations returns those of the networks that a request lists or uploads.
func (s *site) citations(w http.ResponseWriter, r *http.Request) ([]fdsn.Citation, error) {
	mapping, err := s.Networks.Mapping(r.Context())
	if err != nil {
		return nil, err
	}
	wanted := mapping.Wanted(strings.Join(r.URL.Query()["networks"], " "))
	if r.Method == http.MethodPost {
		err = s.withInventory(w, r, func(file io.Reader) error {
			inventory, err := stationxml.Survey(file)
			wanted = mapping.WantedIn(inventory)
			return err
		})
	}
	switch {
	case err != nil:
		return nil, err
	case len(wanted) > fdsn.MaxCited:
		return nil, api.Problemf(http.StatusRequestEntityTooLarge, "the limit is %d networks at once", fdsn.MaxCited)
	case len(wanted) == 0:
		return nil, api.Problemf(http.StatusUnprocessableEntity, "there is no network to cite: name some, as in networks=GE+XQ_2007, or send a StationXML file that has some")
	}
	s.Networks.Cite(r.Context(), wanted, func(ctx context.Context, doi identifier.ID) (datacite.Metadata, error) {
		m, err := s.Describer.Citable(ctx, doi, s.admitLookups(r))
		if err != nil && !errors.Is(err, works.ErrNone) {
			err = fdsn.OutageError{Cause: err}
		}
		return m, err
	})
	return wanted, nil
}

func (s *site) citationsAPI(w http.ResponseWriter, r *http.Request) error {
	format := strings.ToLower(cmp.Or(r.URL.Query().Get("format"), "json"))
	mediaType, known := map[string]string{"json": "", "fdsn": "text/plain", "apa": "text/plain", "bibtex": "application/x-bibtex"}[format]
	if !known {
		return api.Problemf(http.StatusBadRequest, "the format must be one of json, fdsn, apa, bibtex")
	}
	citations, err := s.citations(w, r)
	if err != nil || format == "json" {
		return answer(w, api.Citations{Citations: citations}, err)
	}
	respond.Bytes(w, http.StatusOK, mediaType+"; charset=utf-8", fdsn.Plain(citations, format))
	return nil
}

type citationPage struct {
	Networks  string
	Citations []fdsn.Citation
	Downloads []download
	Problem   *api.Problem
}

func (s *site) citationPage(w http.ResponseWriter, r *http.Request) (err error) {
	if w.Header().Set("Vary", "Accept"); prefersJSON(r) || r.URL.Query().Has("format") {
		return s.citationsAPI(w, r)
	}
	page, status := citationPage{Networks: strings.Join(r.URL.Query()["networks"], " ")}, http.StatusOK
	if page.Networks != "" || r.Method == http.MethodPost {
		page.Citations, err = s.citations(w, r)
	}
	if err != nil {
		page.Problem = s.problem(r, err)
		status = page.Problem.Status
		respond.SetRetryAfter(w, page.Problem.RetryAfter)
	}
	for _, style := range [][3]string{{"FDSN", "fdsn", "txt"}, {"APA", "apa", "txt"}, {"BibTeX", "bibtex", "bib"}} {
		name := fmt.Sprintf("networks-%s.%s", style[1], style[2])
		page.Downloads = append(page.Downloads, newDownload(style[0], name, "text/plain; charset=utf-8", fdsn.Plain(page.Citations, style[1])))
	}
	return s.render(w, r, status, "citation", "Cite seismic networks", page)
}
