package networks

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/web/site"
)

// fdsnService answers errors as FDSN's web services do, in plain text.
func (h *Handlers) fdsnService(handle site.Handler) site.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("Cache-Control", "no-cache")
		w.Header().Set("Access-Control-Allow-Origin", "*")
		if err := handle(w, r); err != nil {
			problem := h.Site.Refuse(w, r, err)
			text := fmt.Sprintf("Error %d: %s\n\n%s", problem.Status, problem.Title, site.Sentence(problem.Detail))
			http.Error(w, text, problem.Status)
		}
		return nil
	}
}

// lookUp returns the networks in a comma-separated list of names, or the whole mapping if the list is empty.
func (h *Handlers) lookUp(r *http.Request, p *site.Parameters, names string) (fdsn.Mapping, error) {
	if !slices.Contains([]string{"", "204", "404"}, p.Get("nodata")) {
		p.Failf("the parameter nodata must be 204 or 404")
	}
	if err := p.Err(); err != nil {
		return nil, err
	}
	mapping, err := h.Networks.Mapping(r.Context())
	if err != nil || names == "" {
		return mapping, err
	}
	var found fdsn.Mapping
	for text := range strings.SplitSeq(names, ",") {
		name, err := fdsn.ParseName(text)
		if err != nil {
			return nil, api.Problemf(http.StatusBadRequest, "%v", err)
		}
		found = append(found, mapping.Find(name)...)
	}
	return slices.CompactFunc(fdsn.Sorted(found), func(a, b fdsn.Network) bool { return a.ID() == b.ID() }), nil
}

// noData answers that nothing matches, with the status that the parameter nodata asks for.
func noData(w http.ResponseWriter, p *site.Parameters) error {
	if p.Get("nodata") == "404" {
		return api.Problemf(http.StatusNotFound, "no network matches the request")
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func (h *Handlers) networkDOIs(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	found, err := h.lookUp(r, p, nameInPath(r))
	if err != nil {
		return err
	}
	text := found.Text()
	if text == nil {
		return noData(w, p)
	}
	respond.Bytes(w, http.StatusOK, site.PlainText, text)
	return nil
}

func (h *Handlers) networksQuery(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	p.Only("fdsn_code", "nodata", "format")
	if p.Has("format") && p.Get("format") != "json" {
		p.Failf("the format is json; /network/doi/ has the text form")
	}
	found, err := h.lookUp(r, p, strings.Join(p.Values["fdsn_code"], ","))
	if err != nil {
		return err
	}
	if len(found) == 0 {
		return noData(w, p)
	}
	respond.JSON(w, http.StatusOK, found.Listing())
	return nil
}
