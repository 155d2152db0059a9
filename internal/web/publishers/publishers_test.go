package publishers_test

import (
	"fmt"
	"testing"

	"github.com/datagate/datagate/internal/web"
	"github.com/datagate/datagate/internal/web/webtest"
	"github.com/datagate/datagate/wsdl"
)

func TestVerifyingByREST(t *testing.T) {
	s := webtest.New(t, func(o *web.Options) { o.RateLimit = 10 })
	s.AdmitCenter(t)
	var many string
	for i := range 11 {
		many += fmt.Sprintf("ADS/Sa.CXO#obs/many%d\n", i)
	}
	s.Run(t, []webtest.Step{
		{
			Name: "a parameter", Request: "GET /api/v1/verify?id=ADS/Sa.CXO%23obs/1",
			Status: 200,
			Want:   []string{`"status":"known"`, `"link":"https://gateway.example/resolve/ADS/Sa.CXO%23obs/1"`},
		},
		{
			Name: "results keep their order", Request: "POST /api/v1/verify",
			Body:   `{"identifiers": ["ADS/Sa.CXO#no", "junk"]}`,
			Status: 200, Want: []string{`{"results":[{"input":"ADS/Sa.CXO#no"`, `{"input":"junk","status":"invalid"`},
		},
		{
			Name: "an empty batch", Request: "POST /api/v1/verify", Body: `{"identifiers": []}`,
			Status: 200, Want: []string{`{"results":[]}`},
		},
		{
			Name: "a stream", Request: "POST /api/v1/verify", Header: "Accept: application/x-ndjson",
			Body:   `{"identifiers": ["junk", "10.1234/a"]}`,
			Status: 200, Want: []string{"Content-Type: application/x-ndjson", `{"index":1,"input":"10.1234/a"`},
		},
		{
			Name: "no identifier", Request: "GET /api/v1/verify",
			Status: 400, Want: []string{"give each identifier as an id parameter"},
		},
		{
			Name: "over the rate limit", Request: "POST /api/v1/verify", Header: "Content-Type: text/plain", Body: many,
			Status: 429, Want: []string{"Retry-After:", "send a smaller batch"},
		},
		{
			Name: "a stream over the rate limit", Request: "POST /api/v1/verify",
			Header: "Content-Type: text/plain" + "\nAccept: application/x-ndjson", Body: many,
			Status: 429, Want: []string{"Content-Type: application/problem+json"},
		},
	})
}

func envelope(id string) string {
	return `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><verify xmlns="` + wsdl.Namespace +
		`"><identifiers><item>` + id + `</item></identifiers></verify></Body></Envelope>`
}

func TestVerifyingByFormAndSOAP(t *testing.T) {
	s := webtest.New(t)
	s.AdmitCenter(t)
	s.Run(t, []webtest.Step{
		{
			Name: "the WSDL", Request: "GET /dv/DataVerifier.cgi?WSDL",
			Status: 200, Want: []string{"https://gateway.example/dv/DataVerifier.cgi"},
		},
		{
			Name: "the form, filled", Request: "GET /dv/DataVerifier.cgi?id=first&id=second",
			Status: 200, Want: []string{"first\nsecond"},
		},
		{
			Name: "a list", Request: "POST /dv/DataVerifier.cgi", Header: webtest.AsForm,
			Body:   "identifiers=ADS/Sa.CXO%23obs/1%0AADS/Sa.CXO%23obs/2%0Ajunk",
			Status: 200, Want: []string{"Verification results", "status known", "status invalid"},
		},
		{
			Name: "an empty list", Request: "POST /dv/DataVerifier.cgi", Header: webtest.AsForm, Body: "identifiers=",
			Status: 400, Want: []string{"Give at least one identifier."},
		},
		{
			Name: "a broken form", Request: "POST /dv/DataVerifier.cgi", Header: webtest.AsForm, Body: "identifiers=%zz",
			Status: 400, Want: []string{"The form cannot be read"},
		},
		{
			Name: "SOAP", Request: "POST /dv/DataVerifier.cgi", Header: "Content-Type: text/xml",
			Body:   envelope("ADS/Sa.CXO#obs/1"),
			Status: 200, Want: []string{">1</", "https://gateway.example/resolve/ADS/Sa.CXO%23obs/1"},
		},
		{
			Name: "SOAP that curl labels a form", Request: "POST /dv/DataVerifier.cgi", Header: webtest.AsForm,
			Body:   envelope("ADS/Sa.CXO#no"),
			Status: 200, Want: []string{"Envelope", "ADS/Sa.CXO#no"},
		},
		{
			Name: "broken SOAP", Request: "POST /dv/DataVerifier.cgi", Header: "Content-Type: text/xml",
			Body:   "<Envelope",
			Status: 500, Want: []string{"Fault", "Client"},
		},
	})
}

const (
	multipartType = "Content-Type: multipart/form-data; boundary=B"
	manuscript    = `\documentclass{aastex631}\begin{document}We use \dataset{ADS/Sa.CXO#obs/1}.\end{document}`
)

// form returns a multipart form with one part, which has the parameters in its Content-Disposition.
func form(parameters, content string) string {
	return "--B\r\nContent-Disposition: form-data; " + parameters + "\r\n\r\n" + content + "\r\n--B--\r\n"
}

func TestCheckingAManuscript(t *testing.T) {
	s := webtest.New(t)
	s.AdmitCenter(t)
	file := form(`name="file"; filename="paper.tex"`, manuscript)
	s.Run(t, []webtest.Step{
		{
			Name: "a file", Request: "POST /api/v1/check", Header: multipartType, Body: file,
			Status: 200, Want: []string{"Cache-Control: no-store", "paper.tex", "ADS/Sa.CXO#obs/1", `"known"`},
		},
		{
			Name: "as a table", Request: "POST /api/v1/check?format=csv&datasets_only=true&cited_only=1",
			Header: multipartType, Body: file,
			Status: 200, Want: []string{"Content-Type: text/csv", "ADS/Sa.CXO#obs/1"},
		},
		{
			Name: "an unknown format", Request: "POST /api/v1/check?format=pdf", Header: multipartType, Body: file,
			Status: 400, Want: []string{"the format must be one of"},
		},
		{
			Name: "no form", Request: "POST /api/v1/check", Body: manuscript,
			Status: 415, Want: []string{"send multipart/form-data"},
		},
		{
			Name: "no file was chosen", Request: "POST /api/v1/check", Header: multipartType,
			Body:   form(`name="file"; filename=""`, ""),
			Status: 422, Want: []string{"there is nothing to check"},
		},
		{
			Name: "cut short", Request: "POST /api/v1/check", Header: multipartType, Body: file[:100],
			Status: 400, Want: []string{"the upload did not arrive whole"},
		},
		{
			Name: "the page", Request: "GET /check",
			Status: 200, Want: []string{"Check a manuscript"},
		},
		{
			Name: "the form with a file", Request: "POST /check", Header: multipartType, Body: file,
			Status: 200, Want: []string{"paper.tex", "dataset-check.csv", "</html>"},
		},
		{
			Name: "the form with pasted text", Request: "POST /check", Header: multipartType,
			Body:   form(`name="text"`, "See doi:10.1234/a"),
			Status: 200, Want: []string{"pasted text", "10.1234/a"},
		},
		{
			Name: "the form with nothing", Request: "POST /check", Header: multipartType, Body: form(`name="text"`, " "),
			Status: 422, Want: []string{"There is nothing to check", "<textarea"},
		},
	})
}
