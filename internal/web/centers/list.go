package centers

import (
	"encoding/xml"
	"fmt"
	"net/http"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/profiles"
)

// center returns the center that the route names.
func (h *Handlers) center(r *http.Request) (profiles.Center, error) {
	id := mux.Vars(r)["id"]
	center, found := h.Registry.Snapshot().Center(id)
	if !found {
		return center, fmt.Errorf("%w: %.64q", profiles.ErrNotFound, id)
	}
	return center, nil
}

// view returns what the request's visitor may see of a center.
func (h *Handlers) view(r *http.Request, center profiles.Center) api.Center {
	return api.ViewCenter(h.Registry.Snapshot(), center, site.VisitorOf(r).IsReviewer())
}

// views returns the centers that keep accepts.
func (h *Handlers) views(r *http.Request, keep func(profiles.Center) bool) []api.Center {
	views := []api.Center{}
	for _, center := range h.Registry.Snapshot().Centers {
		if keep(center) {
			views = append(views, h.view(r, center))
		}
	}
	return views
}

// answerCenter sends a center as JSON, unless there is an error, which it returns.
func (h *Handlers) answerCenter(w http.ResponseWriter, r *http.Request, center profiles.Center, err error) error {
	if err != nil {
		return err
	}
	respond.JSON(w, http.StatusOK, h.view(r, center))
	return nil
}

func (h *Handlers) listCenters(w http.ResponseWriter, r *http.Request) error {
	visible := h.views(r, func(c profiles.Center) bool {
		return c.State != profiles.Rejected || site.VisitorOf(r).IsReviewer()
	})
	respond.JSON(w, http.StatusOK, api.Centers{Centers: visible})
	return nil
}

func (h *Handlers) getCenter(w http.ResponseWriter, r *http.Request) error {
	center, err := h.center(r)
	return h.answerCenter(w, r, center, err)
}

type centersPage struct {
	Centers []api.Center
	api.Facilities
}

func (h *Handlers) centersPage(w http.ResponseWriter, r *http.Request) error {
	page := centersPage{
		Centers:    h.views(r, profiles.Center.Listed),
		Facilities: api.ViewFacilities(h.Registry.Snapshot()),
	}
	return h.Site.Render(w, r, http.StatusOK, "centers", "Data centers", page)
}

func (h *Handlers) centerPage(w http.ResponseWriter, r *http.Request) error {
	center, err := h.center(r)
	if err != nil {
		return err
	}
	return h.Site.Render(w, r, http.StatusOK, "center", center.ID, h.view(r, center))
}

// mergedProfiles sends the public parts of all approved profiles as one document.
func (h *Handlers) mergedProfiles(w http.ResponseWriter, _ *http.Request) error {
	var merged struct {
		XMLName  xml.Name `xml:"datacenters"`
		Profiles []profiles.Profile
	}
	for _, center := range h.Registry.Snapshot().Centers {
		if center.State == profiles.Approved {
			merged.Profiles = append(merged.Profiles, center.Profile.Public())
		}
	}
	return site.WriteXML(w, merged)
}
