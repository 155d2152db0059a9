package web

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/fdsn"
)

// fdsnService answers errors as FDSN's web services do, in plain text.
func (s *site) fdsnService(handle handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("Cache-Control", "no-cache")
		w.Header().Set("Access-Control-Allow-Origin", "*")
		if err := handle(w, r); err != nil {
			problem := s.problem(r, err)
			respond.SetRetryAfter(w, problem.RetryAfter)
			http.Error(w, fmt.Sprintf("Error %d: %s\n\n%s", problem.Status, problem.Title, sentence(problem.Detail)), problem.Status)
		}
		return nil
	}
}

// lookUpNetworks returns the networks of some names, or without any the whole mapping.
func (s *site) lookUpNetworks(r *http.Request, p *parameters, names string) (fdsn.Mapping, error) {
	if nodata := p.Get("nodata"); nodata != "" && nodata != "204" && nodata != "404" {
		p.failf("the parameter nodata must be 204 or 404")
	}
	mapping, err := s.Networks.Mapping(r.Context())
	if err = cmp.Or(p.err, err); err != nil || names == "" {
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

func noData(w http.ResponseWriter, p *parameters) error {
	if p.Get("nodata") == "404" {
		return api.Problemf(http.StatusNotFound, "no network matches the request")
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

// networkNamed returns what follows the second part of a path such as /network/detail/GE/.
func networkNamed(r *http.Request) string {
	parts := strings.SplitN(r.URL.Path, "/", 4)
	return strings.Trim(strings.Join(parts[3:], ""), "/")
}

func (s *site) networkDOIs(w http.ResponseWriter, r *http.Request) error {
	p := parametersOf(r)
	found, err := s.lookUpNetworks(r, p, networkNamed(r))
	if err != nil {
		return err
	}
	text := found.Text()
	if text == nil {
		return noData(w, p)
	}
	respond.Bytes(w, http.StatusOK, "text/plain; charset=utf-8", text)
	return nil
}

func (s *site) networksQuery(w http.ResponseWriter, r *http.Request) error {
	p := parametersOf(r)
	if p.only("fdsn_code", "nodata", "format"); p.Has("format") && p.Get("format") != "json" {
		p.failf("the format is json; /network/doi/ has the text form")
	}
	found, err := s.lookUpNetworks(r, p, strings.Join(p.Values["fdsn_code"], ","))
	if err == nil && len(found) == 0 {
		return noData(w, p)
	}
	return answer(w, found.Listing(), err)
}
