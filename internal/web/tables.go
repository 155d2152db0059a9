package web

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"net/http"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/profiles"
)

func (s *site) listFacilities(w http.ResponseWriter, _ *http.Request) error {
	respond.JSON(w, http.StatusOK, api.ViewFacilities(s.Registry.Snapshot()))
	return nil
}

func (s *site) setFacility(w http.ResponseWriter, r *http.Request) error {
	var request api.NewFacility
	if err := receive.JSON(r, &request); err != nil {
		return err
	}
	if _, err := s.Registry.SetFacility(r.Context(), request.ID, request.Description, visitorOf(r).reviewer); err != nil {
		return err
	}
	return s.listFacilities(w, r)
}

// facilitiesText is the table as ADS served it: the id ends at the first space.
func (s *site) facilitiesText(w http.ResponseWriter, _ *http.Request) error {
	var table bytes.Buffer
	for _, f := range api.ViewFacilities(s.Registry.Snapshot()).Facilities {
		served := "not served at present"
		if len(f.Centers) > 0 {
			served = "served by " + strings.Join(f.Centers, ", ")
		}
		fmt.Fprintln(&table, f.ID, cmp.Or(f.Description, served))
	}
	respond.Bytes(w, http.StatusOK, "text/plain; charset=utf-8", table.Bytes())
	return nil
}

func (s *site) mergedProfiles(w http.ResponseWriter, _ *http.Request) error {
	var merged struct {
		XMLName  xml.Name `xml:"datacenters"`
		Profiles []profiles.Profile
	}
	for _, center := range s.Registry.Snapshot().Centers {
		if center.State == profiles.Approved {
			merged.Profiles = append(merged.Profiles, center.Profile.Public())
		}
	}
	return writeXML(w, merged)
}
