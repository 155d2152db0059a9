package soapserver_test

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/soapserver"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/wsdl"
)

func TestReadRequest(t *testing.T) {
	const call = `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><verify xmlns="` + wsdl.Namespace +
		`"><identifiers><item>a</item><item>b</item></identifiers></verify></Body></Envelope>`
	request, err := soapserver.ReadRequest(httptest.NewRequest(http.MethodPost, "/", strings.NewReader(call)))
	if err != nil || !slices.Equal(request.Identifiers, []string{"a", "b"}) {
		t.Errorf("got %+v, %v", request, err)
	}
	_, err = soapserver.ReadRequest(httptest.NewRequest(http.MethodPost, "/", strings.NewReader(call[:90])))
	if problem, ok := errors.AsType[*api.Problem](err); !ok || problem.Status != http.StatusBadRequest {
		t.Errorf("a call that was cut short gave %v", err)
	}
}

func TestResult(t *testing.T) {
	for status, want := range map[verifier.Status]int32{
		verifier.Known:       wsdl.ResultKnown,
		verifier.Unknown:     wsdl.ResultUnknown,
		verifier.Withdrawn:   wsdl.ResultUnknown,
		verifier.Invalid:     wsdl.ResultInvalid,
		verifier.Unavailable: wsdl.ResultUnavailable,
	} {
		if got := soapserver.Result(status); got != want {
			t.Errorf("%s is %d, want %d", status, got, want)
		}
	}
}

func TestWriteFault(t *testing.T) {
	for _, c := range []struct {
		name   string
		err    error
		status int
		code   string
	}{
		{"a bad request", api.Problemf(400, "the cause"), 500, "Client"},
		{"a refusal for rate", api.Problemf(429, "the cause"), 429, "Client"},
		{"an outage", api.Problemf(503, "the cause"), 500, "Server"},
		{"a fault", &wsdl.Fault{Code: "VersionMismatch", Message: "the cause"}, 500, "VersionMismatch"},
	} {
		t.Run(c.name, func(t *testing.T) {
			w := httptest.NewRecorder()
			soapserver.WriteFault(w, c.err)
			body := w.Body.String()
			if w.Code != c.status || !strings.Contains(body, c.code+"<") || !strings.Contains(body, "the cause") {
				t.Errorf("got %d %s", w.Code, body)
			}
		})
	}
}
