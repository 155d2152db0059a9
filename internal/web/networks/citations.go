package networks

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fdsn/stationxml"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/internal/works"
)

// citations returns the citations of the networks that a request lists or uploads.
func (h *Handlers) citations(w http.ResponseWriter, r *http.Request) ([]fdsn.Citation, error) {
	wanted, err := h.wantedCitations(w, r)
	if err != nil {
		return nil, err
	}
	if len(wanted) > fdsn.MaxCited {
		return nil, api.Problemf(http.StatusRequestEntityTooLarge, "the limit is %d networks at once", fdsn.MaxCited)
	}
	if len(wanted) == 0 {
		return nil, api.Problemf(http.StatusUnprocessableEntity, "there is no network to cite: "+
			"name some, as in networks=GE+XQ_2007, or send a StationXML file that has some")
	}
	h.Networks.Cite(r.Context(), wanted, func(ctx context.Context, doi identifier.ID) (datacite.Metadata, error) {
		metadata, err := h.Describer.Citable(ctx, doi, h.Site.AdmitLookups(r))
		if err != nil && !errors.Is(err, works.ErrNone) {
			return metadata, fdsn.OutageError{Cause: err}
		}
		return metadata, err
	})
	return wanted, nil
}

// wantedCitations returns a citation for each network in the query or in the posted file, yet to be filled in.
func (h *Handlers) wantedCitations(w http.ResponseWriter, r *http.Request) ([]fdsn.Citation, error) {
	mapping, err := h.Networks.Mapping(r.Context())
	if err != nil {
		return nil, err
	}
	if r.Method != http.MethodPost {
		return mapping.Wanted(listedNetworks(r)), nil
	}
	var wanted []fdsn.Citation
	err = h.withInventory(w, r, func(file io.Reader) error {
		inventory, err := stationxml.Survey(file)
		if err != nil {
			return err
		}
		wanted = mapping.WantedIn(inventory)
		return nil
	})
	return wanted, err
}

func listedNetworks(r *http.Request) string { return strings.Join(r.URL.Query()["networks"], " ") }

func (h *Handlers) citationsAPI(w http.ResponseWriter, r *http.Request) error {
	format := strings.ToLower(cmp.Or(r.URL.Query().Get("format"), "json"))
	if !slices.Contains([]string{"json", "fdsn", "apa", "bibtex"}, format) {
		return api.Problemf(http.StatusBadRequest, "the format must be one of json, fdsn, apa, bibtex")
	}
	citations, err := h.citations(w, r)
	if err != nil {
		return err
	}
	switch format {
	case "json":
		respond.JSON(w, http.StatusOK, api.Citations{Citations: citations})
	case "bibtex":
		respond.Bytes(w, http.StatusOK, "application/x-bibtex; charset=utf-8", fdsn.Plain(citations, format))
	default:
		respond.Bytes(w, http.StatusOK, site.PlainText, fdsn.Plain(citations, format))
	}
	return nil
}

type citationPage struct {
	Networks  string
	Citations []fdsn.Citation
	Downloads []site.Download
	Problem   *api.Problem
}

func (h *Handlers) citationPage(w http.ResponseWriter, r *http.Request) error {
	w.Header().Set("Vary", "Accept")
	if site.PrefersJSON(r) || r.URL.Query().Has("format") {
		return h.citationsAPI(w, r)
	}
	page := citationPage{Networks: listedNetworks(r)}
	status := http.StatusOK
	if page.Networks != "" || r.Method == http.MethodPost {
		var err error
		page.Citations, err = h.citations(w, r)
		if err != nil {
			page.Problem = h.Site.Refuse(w, r, err)
			status = page.Problem.Status
		}
	}
	page.Downloads = []site.Download{
		site.NewDownload("FDSN", "networks-fdsn.txt", site.PlainText, fdsn.Plain(page.Citations, "fdsn")),
		site.NewDownload("APA", "networks-apa.txt", site.PlainText, fdsn.Plain(page.Citations, "apa")),
		site.NewDownload("BibTeX", "networks-bibtex.bib", site.PlainText, fdsn.Plain(page.Citations, "bibtex")),
	}
	return h.Site.Render(w, r, status, "citation", "Cite seismic networks", page)
}
