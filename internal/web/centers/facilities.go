package centers

import (
	"bytes"
	"cmp"
	"fmt"
	"net/http"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/web/site"
)

func (h *Handlers) listFacilities(w http.ResponseWriter, _ *http.Request) error {
	respond.JSON(w, http.StatusOK, api.ViewFacilities(h.Registry.Snapshot()))
	return nil
}

func (h *Handlers) setFacility(w http.ResponseWriter, r *http.Request) error {
	var request api.NewFacility
	if err := receive.JSON(r, &request); err != nil {
		return err
	}
	_, err := h.Registry.SetFacility(r.Context(), request.ID, request.Description, site.VisitorOf(r).Reviewer)
	if err != nil {
		return err
	}
	return h.listFacilities(w, r)
}

func (h *Handlers) facilityForm(w http.ResponseWriter, r *http.Request) error {
	form := r.PostForm
	_, err := h.Registry.SetFacility(r.Context(), form.Get("id"), form.Get("description"), site.VisitorOf(r).Reviewer)
	if err != nil {
		return err
	}
	return h.Site.SeeOther(w, "/admin#facilities")
}

// facilitiesText is the table as ADS served it: the id ends at the first space.
func (h *Handlers) facilitiesText(w http.ResponseWriter, _ *http.Request) error {
	var table bytes.Buffer
	for _, f := range api.ViewFacilities(h.Registry.Snapshot()).Facilities {
		served := "not served at present"
		if len(f.Centers) > 0 {
			served = "served by " + strings.Join(f.Centers, ", ")
		}
		fmt.Fprintln(&table, f.ID, cmp.Or(f.Description, served))
	}
	respond.Bytes(w, http.StatusOK, site.PlainText, table.Bytes())
	return nil
}
