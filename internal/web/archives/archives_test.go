package archives_test

import (
	"testing"

	"github.com/datagate/datagate/internal/web/webtest"
)

const (
	submit = "POST /api/v1/repositories/archive/records"
	table  = "identifier,title,creator,publisher,year\n10.5555/r1,One,C,P,2020\n10.9999/r2,Two,C,P,2020\n"
)

func TestSubmittingRecords(t *testing.T) {
	s := webtest.New(t)
	asArchive := "Authorization: Bearer " + s.RepositoryToken(t)
	one := webtest.Record("10.5555/a")
	s.Run(t, []webtest.Step{
		{
			Name: "without a token", Request: submit, Body: one,
			Status: 401,
		},
		{
			Name: "to another repository", Request: "POST /api/v1/repositories/fdsn/records", Header: asArchive,
			Body:   one,
			Status: 403,
		},
		{
			Name: "a misspelt parameter", Request: submit + "?dryrun=true", Header: asArchive, Body: one,
			Status: 400, Want: []string{"there is no parameter"},
		},
		{
			Name: "a bad date order", Request: submit + "?date_order=ymd", Header: asArchive, Body: one,
			Status: 400, Want: []string{"dmy or mdy"},
		},
		{
			Name: "a form", Request: submit, Header: asArchive + "\nContent-Type: multipart/form-data", Body: one,
			Status: 415, Want: []string{"--data-binary"},
		},
		{
			Name: "a dry run", Request: submit + "?dry_run=true", Header: asArchive, Body: one,
			Status: 200, Want: []string{`"created"`}, WantNot: []string{"Etag"},
		},
		{
			Name: "a new record", Request: submit, Header: asArchive, Body: one,
			Status: 201, Want: []string{"Location: https://gateway.example/api/v1/records/10.5555/a", `Etag: "1"`},
		},
		{
			Name: "the same again", Request: submit, Header: asArchive, Body: one,
			Status: 200, Want: []string{`"unchanged"`},
		},
		{
			Name: "a foreign prefix", Request: submit, Header: asArchive, Body: webtest.Record("10.9999/a"),
			Status: 422, Want: []string{"10.5555"},
		},
		{
			Name: "a table with a bad row", Request: submit, Header: asArchive, Body: table,
			Status: 200, Want: []string{`"created":1`, `"refused":1`},
		},
		{
			Name: "a list of only bad records", Request: submit, Header: asArchive,
			Body:   "[" + webtest.Record("10.9999/a") + "]",
			Status: 422, Want: []string{`"errors":[`},
		},
		{
			Name: "an empty batch", Request: "POST /api/v1/repositories/archive/imports?dry_run=true", Header: asArchive,
			Body:   `{"submissions": []}`,
			Status: 200, Want: []string{`"dry_run":true`},
		},
		{
			Name: "the first page", Request: "GET /api/v1/repositories/archive/records?limit=1", Header: asArchive,
			Status: 200, Want: []string{"10.5555/a", `"cursor":"1"`}, WantNot: []string{"10.5555/r1"},
		},
		{
			Name: "the last page", Request: "GET /api/v1/repositories/archive/records?cursor=1", Header: asArchive,
			Status: 200, Want: []string{"10.5555/r1"}, WantNot: []string{"cursor"},
		},
		{
			Name: "a bad state", Request: "GET /api/v1/repositories/archive/records?state=new", Header: asArchive,
			Status: 400, Want: []string{"draft, published or withdrawn"},
		},
		{
			Name: "what the token may write", Request: "GET /api/v1/repositories", Header: asArchive,
			Status: 200,
			Want: []string{
				`"prefix":"10.5555","facilities":["Sa.OWN"],"writable":true`,
				`"prefix":"10.7914","facilities":[],"writable":false`,
			},
		},
	})
}

func TestARecordsLifeCycle(t *testing.T) {
	const a = "/api/v1/records/10.5555/a"
	changed := webtest.Record("10.5555/a", `"version": "2"`)
	webtest.New(t).Run(t, []webtest.Step{
		{
			Name: "a draft", Request: submit, Header: webtest.AsReviewer, Body: webtest.Record("10.5555/a"),
			Status: 201,
		},
		{
			Name: "is hidden from the public", Request: "GET " + a,
			Status: 404,
		},
		{
			Name: "but not from a reviewer", Request: "GET " + a, Header: webtest.AsReviewer,
			Status: 200, Want: []string{`Etag: "1"`, "Data of 10.5555/a"},
		},
		{
			Name: "replace without If-Match", Request: "PUT " + a, Header: webtest.AsReviewer, Body: changed,
			Status: 428,
		},
		{
			Name: "replace with a wrong ETag", Request: "PUT " + a, Header: webtest.AsReviewer + "\nIf-Match: junk",
			Body:   changed,
			Status: 412,
		},
		{
			Name: "replace by a table", Request: "PUT " + a, Header: webtest.AsReviewer + "\nIf-Match: *", Body: table,
			Status: 400, Want: []string{"must be one record, and has 2"},
		},
		{
			Name: "replace with a weak ETag", Request: "PUT " + a, Header: webtest.AsReviewer + "\n" + `If-Match: W/"1"`,
			Body:   changed,
			Status: 200, Want: []string{`Etag: "2"`},
		},
		{
			Name: "publish", Request: "POST " + a + "/publish", Header: webtest.AsReviewer,
			Status: 200, Want: []string{`"published"`},
		},
		{
			Name: "now the public sees it", Request: "GET " + a + "?format=bibtex",
			Status: 200, Want: []string{"@misc"},
		},
		{
			Name: "it can no longer be deleted", Request: "DELETE " + a, Header: webtest.AsReviewer,
			Status: 409,
		},
		{
			Name: "an action with an unknown field", Request: "POST " + a + "/withdraw", Header: webtest.AsReviewer,
			Body:   `{"why": "x"}`,
			Status: 400,
		},
		{
			Name: "withdraw", Request: "POST " + a + "/withdraw", Header: webtest.AsReviewer,
			Body:   `{"reason": "Wrong target"}`,
			Status: 200, Want: []string{`"withdrawn"`},
		},
		{
			Name: "reinstate", Request: "POST " + a + "/reinstate", Header: webtest.AsReviewer,
			Status: 200, Want: []string{`"published"`},
		},
		{
			Name: "the history", Request: "GET /api/v1/history/10.5555/a", Header: webtest.AsReviewer,
			Status: 200, Want: []string{"Wrong target"},
		},
		{
			Name: "reprocess what does not exist", Request: "POST /api/v1/records/10.5555/none/reprocess",
			Header: webtest.AsReviewer,
			Status: 404,
		},
		{
			Name: "another draft", Request: submit, Header: webtest.AsReviewer, Body: webtest.Record("10.5555/b"),
			Status: 201,
		},
		{
			Name: "can be deleted", Request: "DELETE /api/v1/records/10.5555/b", Header: webtest.AsReviewer,
			Status: 204,
		},
	})
}

func TestPapersAndDeposits(t *testing.T) {
	const archive = "/api/v1/repositories/archive"
	s := webtest.New(t)
	s.Publish(t, "10.5555/a")
	paper := `{"article": "10.1234/paper", "datasets": ["10.5555/a"]}`
	s.Run(t, []webtest.Step{
		{
			Name: "a paper's collection", Request: "POST " + archive + "/collections?publish=true",
			Header: webtest.AsReviewer, Body: paper,
			Status: 201, Want: []string{"Location: https://gateway.example/api/v1/records/10.5555/"},
		},
		{
			Name: "the same again", Request: "POST " + archive + "/collections?publish=true", Header: webtest.AsReviewer,
			Body:   paper,
			Status: 200, Want: []string{`"unchanged"`},
		},
		{
			Name: "a bad number", Request: "POST " + archive + "/collections?ahead=0", Header: webtest.AsReviewer,
			Body:   paper,
			Status: 400, Want: []string{"ahead must be a number"},
		},
		{
			Name: "the deposits of no repository", Request: "GET /api/v1/repositories/none/deposits",
			Header: webtest.AsReviewer,
			Status: 404,
		},
		{
			Name: "deposits without an account", Request: "POST " + archive + "/deposits", Header: webtest.AsReviewer,
			Body:   "{}",
			Status: 409, Want: []string{"nothing is deposited without datacite_url"},
		},
		{
			Name: "their preview", Request: "POST " + archive + "/deposits?dry_run=true", Header: webtest.AsReviewer,
			Body:   "{}",
			Status: 200, Want: []string{`{"identifier":"10.5555/a","event":"publish"`},
		},
		{
			Name: "deposits with a bad flag", Request: "POST " + archive + "/deposits?dry_run=perhaps",
			Header: webtest.AsReviewer,
			Status: 400, Want: []string{"true or false"},
		},
		{
			Name: "adoptions without an account", Request: "POST " + archive + "/adoptions", Header: webtest.AsReviewer,
			Body:   "{}",
			Status: 409, Want: []string{"nothing can be adopted without datacite_url"},
		},
	})
}
