package web

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/api/soapserver"
	"github.com/datagate/datagate/wsdl"
)

func (s *site) describeVerifier(w http.ResponseWriter, r *http.Request) error {
	if strings.EqualFold(strings.TrimSuffix(r.URL.RawQuery, "="), "wsdl") {
		respond.Bytes(w, http.StatusOK, wsdl.ContentType, wsdl.Document(s.BaseURL+"/dv/DataVerifier.cgi", wsdl.Namespace))
		return nil
	}
	return s.render(w, r, http.StatusOK, "verify", "Verify identifiers", verifyPage{Text: strings.Join(r.URL.Query()["id"], "\n")})
}

// verifyFormOrSOAP looks at the body as well as at its label, because curl
// labels everything a form.
func (s *site) verifyFormOrSOAP(w http.ResponseWriter, r *http.Request) error {
	if strings.HasPrefix(r.Header.Get("Content-Type"), "application/x-www-form-urlencoded") {
		body, err := receive.Body(r, api.MaxBatchBody)
		if err != nil {
			return err
		}
		if !bytes.HasPrefix(bytes.TrimSpace(body), []byte("<")) {
			return s.verifyForm(w, r, body)
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
	}
	if err := s.verifySOAP(w, r); err != nil {
		if _, isFault := errors.AsType[*wsdl.Fault](err); !isFault {
			err = s.problem(r, err)
		}
		soapserver.WriteFault(w, err)
	}
	return nil
}

func (s *site) verifySOAP(w http.ResponseWriter, r *http.Request) error {
	call, err := soapserver.ReadRequest(r)
	if err != nil {
		return err
	}
	results, err := s.verify(r, api.VerifyRequest{Identifiers: call.Identifiers})
	if err != nil {
		return err
	}
	items := make([]*wsdl.Item, len(results))
	for i, result := range results {
		if result.CiteAs != result.Link {
			result.Notes = append(result.Notes, "Cite it as "+result.CiteAs)
		}
		if result.Suggestion != "" {
			result.Notes = append(result.Notes, "Did you mean "+result.Suggestion+"?")
		}
		items[i] = &wsdl.Item{Input: result.Input, Result: soapserver.Result(result.Status), Url: result.Link, Note: strings.Join(result.Notes, " ")}
	}
	respond.Bytes(w, http.StatusOK, wsdl.ContentType, call.EncodeResponse(items))
	return nil
}
