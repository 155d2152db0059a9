package web

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fdsn/worldmap"
	"github.com/datagate/datagate/verifier"
)

type networksPage struct {
	Query    string
	Networks paged[fdsn.Network]
}

func (s *site) networksPage(w http.ResponseWriter, r *http.Request) error {
	mapping, err := s.Networks.Mapping(r.Context())
	if err != nil {
		return err
	}
	query := strings.TrimSpace(r.URL.Query().Get("q"))
	return s.render(w, r, http.StatusOK, "networks", "Seismic networks", networksPage{query, paginate(r, "networks", mapping.Search(query))})
}

// deployment is a line of a menu. URL is where its DOI leads, if that is known.
type deployment struct {
	fdsn.Network
	URL string
}

type deploymentsPage struct {
	fdsn.Name
	Deployments []deployment
}

func (s *site) deployments(r *http.Request, found fdsn.Mapping) ([]deployment, error) {
	all, dois := make([]deployment, len(found)), make([]string, len(found))
	for i, n := range found {
		all[i].Network, dois[i] = n, n.DOI
	}
	results, err := s.Verifier.Verify(r.Context(), verifier.Request{Inputs: dois, Admit: s.admitLookups(r)})
	for i, result := range results {
		if len(result.Locations) > 0 {
			all[i].URL = result.Locations[0].URL
		}
	}
	return all, err
}

func isReusedCode(text string) bool {
	name, _ := fdsn.ParseName(text)
	return name.IsAmbiguous()
}

func (s *site) networkPage(w http.ResponseWriter, r *http.Request) error {
	if networkNamed(r) == "" {
		return s.seeOther(w, "/network/")
	}
	return s.showNetwork(w, r, networkNamed(r))
}

// showNetwork gives a minted network's landing page, the way to its owner's, or a menu of a reused code's deployments.
func (s *site) showNetwork(w http.ResponseWriter, r *http.Request, text string) error {
	w.Header().Set("Cache-Control", "no-cache")
	name, err := fdsn.ParseName(text)
	if err != nil {
		return fmt.Errorf("%w: %w", errNoPage, err)
	}
	mapping, err := s.Networks.Mapping(r.Context())
	if err != nil {
		return err
	}
	found := mapping.Find(name)
	if len(found) == 0 {
		if removed, err := s.Networks.WasRemoved(r.Context(), name); err != nil {
			return err
		} else if removed {
			return redirect(w, http.StatusFound, s.BaseURL+"/resolve/"+name.Identifier())
		}
		return fmt.Errorf("%w: %s", errNoPage, mapping.WhyNot(name))
	}
	if !name.IsAmbiguous() && found[0].Mint {
		return s.showRecord(w, r, found[0].DOI)
	}
	menu, err := s.deployments(r, found)
	if err != nil {
		return err
	}
	// A DOI that was minted elsewhere may lead to this very page.
	if own := menu[0]; !name.IsAmbiguous() && own.DOI != "" && !strings.HasPrefix(own.URL, s.BaseURL+"/network") {
		if doi, _ := identifier.Parse(own.DOI); own.URL == "" {
			own.URL = doi.DOIURL()
		}
		return redirect(w, http.StatusFound, own.URL)
	}
	return s.render(w, r, http.StatusOK, "deployments", "Network "+name.ID(), deploymentsPage{name, menu})
}

// networkPanel is what a network's landing page has beyond a record's.
type networkPanel struct {
	fdsn.Network
	Service  fdsn.Stations
	Stations paged[fdsn.Station]
	Map      *worldmap.Map
}

func (s *site) networkPanel(r *http.Request, v *record.View) (*networkPanel, error) {
	mapping, err := s.Networks.Mapping(r.Context())
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(mapping, func(n fdsn.Network) bool { return n.Mint && n.ID() == v.ID })
	if i < 0 {
		return nil, fmt.Errorf("%w: the network of %s", catalog.ErrNotFound, v.Identifier)
	}
	panel := &networkPanel{Network: mapping[i]}
	panel.Service, err = s.Networks.Stations(r.Context(), panel.Network)
	panel.Stations, panel.Map = paginate(r, "stations", panel.Service.List), panel.Network.Map(panel.Service.List)
	return panel, err
}
