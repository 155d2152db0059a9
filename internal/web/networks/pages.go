package networks

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/verifier"
)

type networksPage struct {
	Query    string
	Networks site.Paged[fdsn.Network]
}

func (h *Handlers) networksPage(w http.ResponseWriter, r *http.Request) error {
	mapping, err := h.Networks.Mapping(r.Context())
	if err != nil {
		return err
	}
	query := strings.TrimSpace(r.URL.Query().Get("q"))
	page := networksPage{Query: query, Networks: site.Paginate(h.Site, r, "networks", mapping.Search(query))}
	return h.Site.Render(w, r, http.StatusOK, "networks", "Seismic networks", page)
}

func (h *Handlers) networkPage(w http.ResponseWriter, r *http.Request) error {
	name := nameInPath(r)
	if name == "" {
		return h.Site.SeeOther(w, "/network/")
	}
	return h.ShowNetwork(w, r, name)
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

// ShowNetwork answers with the landing page of a network whose DOI was minted
// here, and sends the reader on to the owner's page of any other. A code that
// several deployments have used gets a menu of them.
func (h *Handlers) ShowNetwork(w http.ResponseWriter, r *http.Request, text string) error {
	w.Header().Set("Cache-Control", "no-cache")
	name, err := fdsn.ParseName(text)
	if err != nil {
		return fmt.Errorf("%w: %w", site.ErrNoPage, err)
	}
	mapping, err := h.Networks.Mapping(r.Context())
	if err != nil {
		return err
	}
	found := mapping.Find(name)
	if len(found) == 0 {
		return h.showMissing(w, r, mapping, name)
	}
	if !name.IsAmbiguous() && found[0].Mint {
		return h.ShowRecord(w, r, found[0].DOI)
	}
	menu, err := h.deployments(r, found)
	if err != nil {
		return err
	}
	first := menu[0]
	// A DOI that was minted elsewhere may lead to this very page.
	leadsBackHere := strings.HasPrefix(first.URL, h.Site.BaseURL+"/network")
	if name.IsAmbiguous() || first.DOI == "" || leadsBackHere {
		page := deploymentsPage{Name: name, Deployments: menu}
		return h.Site.Render(w, r, http.StatusOK, "deployments", "Network "+name.ID(), page)
	}
	target := first.URL
	if target == "" {
		doi, _ := identifier.Parse(first.DOI)
		target = doi.DOIURL()
	}
	site.Redirect(w, http.StatusFound, target)
	return nil
}

// showMissing sends the reader of a removed network to the resolver, which has its tombstone.
func (h *Handlers) showMissing(w http.ResponseWriter, r *http.Request, mapping fdsn.Mapping, name fdsn.Name) error {
	removed, err := h.Networks.WasRemoved(r.Context(), name)
	if err != nil {
		return err
	}
	if !removed {
		return fmt.Errorf("%w: %s", site.ErrNoPage, mapping.WhyNot(name))
	}
	site.Redirect(w, http.StatusFound, h.Site.BaseURL+"/resolve/"+name.Identifier())
	return nil
}

// deployments finds out where the networks' DOIs lead.
func (h *Handlers) deployments(r *http.Request, found fdsn.Mapping) ([]deployment, error) {
	all := make([]deployment, len(found))
	dois := make([]string, len(found))
	for i, network := range found {
		all[i].Network = network
		dois[i] = network.DOI
	}
	results, err := h.Verifier.Verify(r.Context(), verifier.Request{Inputs: dois, Admit: h.Site.AdmitLookups(r)})
	if err != nil {
		return nil, err
	}
	for i, result := range results {
		if len(result.Locations) > 0 {
			all[i].URL = result.Locations[0].URL
		}
	}
	return all, nil
}
