package publishers

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/api/soapserver"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/wsdl"
)

func (h *Handlers) verifyPageOrWSDL(w http.ResponseWriter, r *http.Request) error {
	if strings.EqualFold(strings.TrimSuffix(r.URL.RawQuery, "="), "wsdl") {
		document := wsdl.Document(h.Site.BaseURL+"/dv/DataVerifier.cgi", wsdl.Namespace)
		respond.Bytes(w, http.StatusOK, wsdl.ContentType, document)
		return nil
	}
	page := verifyPage{Text: strings.Join(r.URL.Query()["id"], "\n")}
	return h.Site.Render(w, r, http.StatusOK, "verify", "Verify identifiers", page)
}

// verifyFormOrSOAP looks at the body as well as at its label, because curl
// labels everything a form.
func (h *Handlers) verifyFormOrSOAP(w http.ResponseWriter, r *http.Request) error {
	if strings.HasPrefix(r.Header.Get("Content-Type"), "application/x-www-form-urlencoded") {
		body, err := receive.Body(r, api.MaxBatchBody)
		if err != nil {
			return err
		}
		if !bytes.HasPrefix(bytes.TrimSpace(body), []byte("<")) {
			return h.verifyForm(w, r, body)
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
	}
	if err := h.verifySOAP(w, r); err != nil {
		if _, isFault := errors.AsType[*wsdl.Fault](err); !isFault {
			err = h.Site.Problem(r, err)
		}
		soapserver.WriteFault(w, err)
	}
	return nil
}

func (h *Handlers) verifySOAP(w http.ResponseWriter, r *http.Request) error {
	call, err := soapserver.ReadRequest(r)
	if err != nil {
		return err
	}
	results, err := h.Batches.Verify(r, api.VerifyRequest{Identifiers: call.Identifiers})
	if err != nil {
		return err
	}
	items := make([]*wsdl.Item, len(results))
	for i, result := range results {
		items[i] = soapItem(result)
	}
	respond.Bytes(w, http.StatusOK, wsdl.ContentType, call.EncodeResponse(items))
	return nil
}

// soapItem puts into the note what SOAP has no field for.
func soapItem(result verifier.Result) *wsdl.Item {
	notes := slices.Clone(result.Notes)
	if result.CiteAs != result.Link {
		notes = append(notes, "Cite it as "+result.CiteAs)
	}
	if result.Suggestion != "" {
		notes = append(notes, "Did you mean "+result.Suggestion+"?")
	}
	return &wsdl.Item{
		Input:  result.Input,
		Result: soapserver.Result(result.Status),
		Url:    result.Link,
		Note:   strings.Join(notes, " "),
	}
}
