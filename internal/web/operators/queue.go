package operators

import (
	"net/http"
	"slices"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/web/site"
)

type queuePage struct {
	Waiting, Others []api.Center
	Networks        []fdsn.Case
	api.Facilities
}

// queuePage lists the centers and networks that wait for a reviewer, and then all other centers.
func (h *Handlers) queuePage(w http.ResponseWriter, r *http.Request) error {
	cases, err := h.Networks.Cases(r.Context())
	if err != nil {
		return err
	}
	register := h.Registry.Snapshot()
	page := queuePage{
		Networks:   slices.DeleteFunc(cases, func(c fdsn.Case) bool { return c.Proposed == nil }),
		Facilities: api.ViewFacilities(register),
	}
	for _, center := range register.Centers {
		view := api.ViewCenter(register, center, site.VisitorOf(r).IsReviewer())
		if center.NeedsReview() {
			page.Waiting = append(page.Waiting, view)
		} else {
			page.Others = append(page.Others, view)
		}
	}
	return h.Site.Render(w, r, http.StatusOK, "admin", "Review", page)
}
