package networks_test

import (
	"testing"

	"github.com/datagate/datagate/internal/web/webtest"
)

// newMapping has a permanent network, and two deployments of one temporary code.
func newMapping(t *testing.T) *webtest.Site {
	s := webtest.New(t)
	s.Do(t, webtest.Step{
		Request: "POST /api/v1/networks/imports", Header: webtest.AsReviewer,
		Body: `{"networks": [
			{"network": {"code": "GE", "name": "GEOFON", "doi": "10.1234/ge"}},
			{"network": {"code": "ZU", "year": 2008, "doi": "10.1234/zu8"}},
			{"network": {"code": "ZU", "year": 2009, "doi": "10.1234/zu9"}}]}`,
		Status: 200, Want: []string{`"created":3`},
	})
	return s
}

func TestTheMapping(t *testing.T) {
	newMapping(t).Run(t, []webtest.Step{
		{
			Name: "all of it", Request: "GET /network/doi",
			Status: 200, Want: []string{"GE,doi:10.1234/ge", "ZU_2008,doi:10.1234/zu8", "Access-Control-Allow-Origin: *"},
		},
		{
			Name: "one code", Request: "GET /network/doi/ZU",
			Status: 200, Want: []string{"ZU_2008", "ZU_2009"}, WantNot: []string{"GE,"},
		},
		{
			Name: "no data", Request: "GET /network/doi/ZU_2010",
			Status: 204,
		},
		{
			Name: "no data as an error", Request: "GET /network/doi/ZU_2010?nodata=404",
			Status: 404, Want: []string{"Error 404: Not Found\n\nNo network matches the request."},
		},
		{
			Name: "a bad nodata", Request: "GET /network/doi/GE?nodata=200",
			Status: 400, Want: []string{"must be 204 or 404"},
		},
		{
			Name: "a bad name", Request: "GET /network/doi/_GSN",
			Status: 400, Want: []string{"Error 400"},
		},
		{
			Name: "the query service", Request: "GET /ws/networks/1/query?fdsn_code=ge",
			Status: 200, Want: []string{"GEOFON"}, WantNot: []string{"ZU"},
		},
		{
			Name: "it has no other format", Request: "GET /ws/networks/1/query?format=text",
			Status: 400, Want: []string{"The format is json"},
		},
		{
			Name: "it finds nothing", Request: "GET /ws/networks/1/query?fdsn_code=QQ",
			Status: 204,
		},
		{
			Name: "the list's search", Request: "GET /networks/?q=geofon",
			Status: 200, Want: []string{"10.1234/ge"}, WantNot: []string{"10.1234/zu8"},
		},
		{
			Name: "a network leads to its owner", Request: "GET /network/detail/GE/",
			Status: 302, Want: []string{"Location: WORLD_URL/owner"},
		},
		{
			Name: "a reused code gets a menu", Request: "GET /network/detail/ZU/",
			Status: 200, Want: []string{"ZU_2008", "ZU_2009"},
		},
		{
			Name: "a wrong year", Request: "GET /network/detail/ZU_2010/",
			Status: 404, Want: []string{"only ZU_2009, ZU_2008"},
		},
		{
			Name: "no name", Request: "GET /network/detail/",
			Status: 303, Want: []string{"Location: /network/\n"},
		},
		{
			Name: "remove a network", Request: "POST /api/v1/networks/GE/remove", Header: webtest.AsReviewer,
			Body:   `{"reason": "A mistake"}`,
			Status: 200,
		},
		{
			Name: "its page leads to its tombstone", Request: "GET /network/detail/GE/",
			Status: 302, Want: []string{"Location: https://gateway.example/resolve/FDSN:GE"},
		},
	})
}

func TestCitationsAndStationXML(t *testing.T) {
	const (
		inventory = `<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.1">` +
			`<Network code="GE"/></FDSNStationXML>`
		multipartType = "Content-Type: multipart/form-data; boundary=B"
	)
	form := func(field string) string {
		return "--B\r\nContent-Disposition: form-data; name=" + field + "\r\n\r\n" + inventory + "\r\n--B--\r\n"
	}
	newMapping(t).Run(t, []webtest.Step{
		{
			Name: "named networks", Request: "GET /api/v1/citations?networks=GE",
			Status: 200, Want: []string{`"network":"GE"`, "10.1234/ge"},
		},
		{
			Name: "those in a file", Request: "POST /api/v1/citations", Body: inventory,
			Status: 200, Want: []string{`"network":"GE"`},
		},
		{
			Name: "BibTeX", Request: "GET /network/citation/?networks=GE&format=bibtex",
			Status: 200, Want: []string{"Content-Type: application/x-bibtex"},
		},
		{
			Name: "an unknown format", Request: "GET /api/v1/citations?networks=GE&format=mla",
			Status: 400, Want: []string{"json, fdsn, apa, bibtex"},
		},
		{
			Name: "no network", Request: "GET /api/v1/citations",
			Status: 422, Want: []string{"there is no network to cite"},
		},
		{
			Name: "the page with a file", Request: "POST /network/citation/", Header: multipartType, Body: form("file"),
			Status: 200, Want: []string{"10.1234/ge"},
		},
		{
			Name: "the page without one", Request: "POST /network/citation/", Header: multipartType, Body: form("other"),
			Status: 422, Want: []string{"the form has no field file"},
		},
		{
			Name: "annotate", Request: "POST /api/v1/stationxml/annotate", Body: inventory,
			Status: 200,
			Want:   []string{"Content-Security-Policy: sandbox", `<Identifier type="DOI">10.1234/ge</Identifier>`},
		},
		{
			Name: "only the report", Request: "POST /api/v1/stationxml/annotate?report=true", Body: inventory,
			Status: 200, Want: []string{"Content-Type: application/json"}, WantNot: []string{"<Identifier"},
		},
		{
			Name: "not StationXML", Request: "POST /api/v1/stationxml/annotate", Body: "<html/>",
			Status: 422, Want: []string{"the file cannot be read"},
		},
	})
}

func TestSubmittingAndReviewing(t *testing.T) {
	s := webtest.New(t)
	cookie, key := s.SignIn(t)
	s.Run(t, []webtest.Step{
		{
			Name: "an unknown field", Request: "POST /api/v1/networks", Body: `{"code": "GE", "title": "x"}`,
			Status: 400, Want: []string{"has no field"},
		},
		{
			Name: "half a box", Request: "POST /api/v1/networks", Body: `{"code": "GE", "box": {"west": 0}}`,
			Status: 422, Want: []string{"west, east, south and north"},
		},
		{
			Name: "submit", Request: "POST /api/v1/networks",
			Body:   `{"code": "GE", "name": "GEOFON", "doi": "10.1234/ge"}`,
			Status: 201, Want: []string{"Location: https://gateway.example/api/v1/networks/GE"},
		},
		{
			Name: "the public list leaves it out", Request: "GET /api/v1/networks",
			Status: 200, WantNot: []string{"GEOFON"},
		},
		{
			Name: "the public sees only that it waits", Request: "GET /api/v1/networks/GE",
			Status: 200, Want: []string{`"pending"`}, WantNot: []string{"GEOFON"},
		},
		{
			Name: "a reviewer sees the DOI's verdict", Request: "GET /api/v1/networks/GE", Header: webtest.AsReviewer,
			Status: 200, Want: []string{"GEOFON", `"verdict":`, "WORLD_URL/owner"},
		},
		{
			Name: "the review page", Request: "GET /admin/networks/GE", Header: cookie,
			Status: 200, Want: []string{"Review GE", "GEOFON"},
		},
		{
			Name: "approve", Request: "POST /admin/networks/GE/approve", Header: cookie, Body: key + "&version=1",
			Status: 303, Want: []string{"Location: /admin/networks/GE"},
		},
		{
			Name: "now it is public", Request: "GET /api/v1/networks",
			Status: 200, Want: []string{"GEOFON"},
		},
		{
			Name: "the form for a change", Request: "GET /network/submit?network=GE",
			Status: 200, Want: []string{`value="GEOFON"`},
		},
		{
			Name: "the form for a new network", Request: "GET /network/submit?network=II",
			Status: 200, Want: []string{`value="II"`},
		},
		{
			Name: "a refused form comes back filled", Request: "POST /network/submit", Body: "code=_&name=Kept",
			Status: 422, Want: []string{`value="Kept"`},
		},
		{
			Name: "submit by the form", Request: "POST /network/submit", Body: "code=II&doi=10.1234/ii",
			Status: 200, Want: []string{"10.1234/ii"},
		},
		{
			Name: "reject", Request: "POST /admin/networks/II/reject", Header: cookie, Body: key + "&reason=No",
			Status: 303, Want: []string{"Location: /admin\n"},
		},
		{
			Name: "no such network", Request: "GET /api/v1/networks/QQ",
			Status: 404,
		},
	})
}
