package researchers_test

import (
	"encoding/json"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/web/webtest"
)

// newCatalog has a draft, and two published records that one paper cites.
func newCatalog(t *testing.T) *webtest.Site {
	s := webtest.New(t)
	s.Publish(t, "10.5555/a", `"abstract": "Seen in X-rays.\n\nSecond paragraph."`)
	s.Publish(t, "10.5555/b", `"entry_url": "WORLD_URL/source?name={entry}"`, `"derived_from": ["10.5555/a"]`)
	s.Do(t, webtest.Step{
		Request: "POST /api/v1/repositories/archive/records", Header: webtest.AsReviewer,
		Body: webtest.Record("10.5555/draft"), Status: 201,
	})
	s.Do(t, webtest.Step{
		Request: "POST /api/v1/repositories/archive/collections?publish=true", Header: webtest.AsReviewer,
		Body:   `{"article": "10.1234/paper", "title": "A paper", "authors": ["A"], "datasets": ["10.5555/a", "10.5555/b"]}`,
		Status: 201,
	})
	return s
}

func TestLandingPages(t *testing.T) {
	s := newCatalog(t)
	cookie, _ := s.SignIn(t)
	s.Run(t, []webtest.Step{
		{
			Name: "a record", Request: "GET /records/10.5555/a", Header: webtest.AsBrowser,
			Status: 200,
			Want:   []string{"Data of 10.5555/a", "Second paragraph.", "A paper", `rel="cite-as"`, "derived · 10.5555/b"},
		},
		{
			Name: "a collection", Request: "GET /records/10.5555/collection.1", Header: webtest.AsBrowser,
			Status: 200, Want: []string{"The data of a paper", "Data of 10.5555/b"},
		},
		{
			Name: "a format by its name", Request: "GET /records/10.5555/a?format=bibtex", Header: webtest.AsBrowser,
			Status: 200, Want: []string{"filename=10.5555_a.bib", `rel="describes"`},
		},
		{
			Name: "a format by its media type", Request: "GET /records/10.5555/a", Header: "Accept: application/x-bibtex",
			Status: 200, Want: []string{"Content-Type: application/x-bibtex"}, WantNot: []string{"Content-Disposition"},
		},
		{
			Name: "an unknown format", Request: "GET /records/10.5555/a?format=doc",
			Status: 400, Want: []string{"The format must be one of"},
		},
		{
			Name: "one entry", Request: "GET /records/10.5555/b?entry=M31",
			Status: 302, Want: []string{"Location: WORLD_URL/source?name=M31"},
		},
		{
			Name: "no record is named", Request: "GET /records/",
			Status: 303, Want: []string{"Location: /search"},
		},
		{
			Name: "a link that lost its second half", Request: "GET /records/ADS/Sa.CXO", Header: webtest.AsBrowser,
			Status: 302, Want: []string{"Location: /resolve/ADS/Sa.CXO"},
		},
		{
			Name: "a draft for a stranger", Request: "GET /records/10.5555/draft",
			Status: 404, WantNot: []string{"Data of"},
		},
		{
			Name: "a draft for a reviewer", Request: "GET /records/10.5555/draft", Header: cookie,
			Status: 200, Want: []string{"Cache-Control: no-store", "Data of 10.5555/draft"},
		},
		{
			Name: "a draft for a token", Request: "GET /records/10.5555/draft?format=json", Header: webtest.AsReviewer,
			Status: 200, Want: []string{`"draft"`},
		},
		{
			Name: "mint a network's DOI", Request: "POST /api/v1/networks",
			Body:   `{"code": "CO", "year": 1987, "mint": true, "name": "N", "creators": ["U"], "publisher": "P"}`,
			Status: 201,
		},
		{
			Name: "approve it", Request: "POST /api/v1/networks/CO/approve", Header: webtest.AsReviewer,
			Status: 200,
		},
		{
			Name: "its page has the network", Request: "GET /network/detail/CO/",
			Status: 200, Want: []string{"Seismic network", "since 1987"},
		},
	})
}

func TestFindingRecords(t *testing.T) {
	newCatalog(t).Run(t, []webtest.Step{
		{
			Name: "by words", Request: "GET /api/v1/search?q=paragraph",
			Status: 200, Want: []string{"10.5555/a"}, WantNot: []string{"10.5555/b"},
		},
		{
			Name: "an unknown parameter", Request: "GET /api/v1/search?words=x",
			Status: 400, Want: []string{"there is no parameter"},
		},
		{
			Name: "a page with a next one", Request: "GET /search?repository=archive&limit=1",
			Status: 200, Want: []string{"cursor="}, WantNot: []string{"10.5555/draft"},
		},
		{
			Name: "a refused search keeps its form", Request: "GET /search?q=kept&ra=north",
			Status: 400, Want: []string{`value="kept"`},
		},
		{
			Name: "the sitemap", Request: "GET /sitemap.xml",
			Status: 200, Want: []string{"<loc>https://gateway.example/records/10.5555/a</loc>"},
			WantNot: []string{"draft"},
		},
		{
			Name: "beyond its parts", Request: "GET /sitemap.xml?part=2",
			Status: 404,
		},
		{
			Name: "robots", Request: "GET /robots.txt",
			Status: 200, Want: []string{"Disallow: /admin", "Sitemap: https://gateway.example/sitemap.xml"},
		},
	})
}

func TestPapersAndTheirData(t *testing.T) {
	const figures = "GET /api/v1/repositories/archive/bibliometrics"
	newCatalog(t).Run(t, []webtest.Step{
		{
			Name: "a paper's page", Request: "GET /articles/10.1234/paper",
			Status: 200, Want: []string{"Its data at Example Archive", "Data of 10.5555/b"},
		},
		{
			Name: "as JSON", Request: "GET /articles/10.1234/paper", Header: webtest.WantsJSON,
			Status: 200, Want: []string{"Content-Type: application/json", "10.5555/a"},
		},
		{
			Name: "an unknown paper", Request: "GET /api/v1/articles/10.1234/none",
			Status: 404,
		},
		{
			Name: "a bad cursor", Request: "GET /api/v1/links?cursor=x",
			Status: 400, Want: []string{"not one that an earlier page gave"},
		},
		{
			Name: "bibliometrics", Request: figures,
			Status: 200, Want: []string{`"repository":"archive"`},
		},
		{
			Name: "as a table", Request: figures, Header: "Accept: text/csv",
			Status: 200, Want: []string{`filename="archive-datasets.csv"`, "10.5555/a"},
		},
		{
			Name: "the summary", Request: figures + "?format=csv&table=summary",
			Status: 200, Want: []string{`filename="archive-summary.csv"`},
		},
		{
			Name: "a bad table", Request: figures + "?table=all",
			Status: 400,
		},
		{
			Name: "the repository's page", Request: "GET /repositories/archive",
			Status: 200, Want: []string{"Example Archive", "Papers per dataset", "100%"},
		},
		{
			Name: "no such repository", Request: "GET /repositories/none",
			Status: 404,
		},
	})
}

func TestLinksComePageByPage(t *testing.T) {
	s := newCatalog(t)
	first := s.Do(t, webtest.Step{
		Request: "GET /api/v1/links?limit=1", Status: 200, Want: []string{"10.5555/a"}, WantNot: []string{"10.5555/b"},
	})
	var page api.Links
	if err := json.Unmarshal(first.Body.Bytes(), &page); err != nil {
		t.Fatal(err)
	}
	s.Do(t, webtest.Step{
		Request: "GET /api/v1/links?limit=1&cursor=" + page.Cursor,
		Status:  200, Want: []string{"10.5555/b"}, WantNot: []string{"10.5555/a", "cursor"},
	})
}
