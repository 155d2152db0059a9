package api

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/verifier"
)

// NDJSON is the media type in which results stream.
const NDJSON = "application/x-ndjson"

// VerifyRequest is a call of /api/v1/verify.
type VerifyRequest struct {
	Identifiers []string `json:"identifiers"`
	Refresh     bool     `json:"refresh,omitempty"`
	Metadata    bool     `json:"metadata,omitempty"`
}

// VerifyResponse has one result for each identifier, in their order.
type VerifyResponse struct {
	Results []verifier.Result `json:"results"`
}

// StreamedResult is one line of a streamed response.
type StreamedResult struct {
	Index int `json:"index"`
	verifier.Result
}

// ReadVerifyRequest reads the call in any of its three forms: JSON, one
// identifier a line, or repeated id parameters. Its error is a [*Problem].
func ReadVerifyRequest(r *http.Request) (VerifyRequest, error) {
	// A ";" is part of many DOIs, and url.ParseQuery would refuse it.
	query, err := url.ParseQuery(strings.ReplaceAll(r.URL.RawQuery, ";", "%3B"))
	if err != nil {
		return VerifyRequest{}, Problemf(http.StatusBadRequest, "the query cannot be read: %v", err)
	}
	var request VerifyRequest
	if request.Refresh, err = flag(query, "refresh"); err != nil {
		return request, err
	}
	if request.Metadata, err = flag(query, "metadata"); err != nil {
		return request, err
	}
	if r.Method == http.MethodPost {
		err = request.readBody(r)
	} else if request.Identifiers = query["id"]; request.Identifiers == nil {
		err = Problemf(http.StatusBadRequest, `give each identifier as an id parameter, with its "#" written as %%23`)
	}
	if err != nil {
		return request, err
	}
	return request, CheckBatch(request.Identifiers)
}

func flag(query url.Values, name string) (bool, error) {
	if !query.Has(name) {
		return false, nil
	}
	value, err := strconv.ParseBool(query.Get(name))
	if err != nil {
		return false, Problemf(http.StatusBadRequest, "the parameter %s must be true or false", name)
	}
	return value, nil
}

func (request *VerifyRequest) readBody(r *http.Request) error {
	body, err := ReadBody(r, MaxBatchBody)
	if err != nil {
		return err
	}
	text, err := textio.Decode(body, charset(r))
	if err != nil {
		return Problemf(http.StatusBadRequest, "the body cannot be read: %v", err)
	}
	switch mediaType := strings.ToLower(r.Header.Get("Content-Type")); {
	case strings.HasPrefix(mediaType, "text/plain"):
		if request.Identifiers, err = textio.List(text); err != nil {
			return Problemf(http.StatusBadRequest, "the body cannot be read: %v", err)
		}
		return nil
	// curl labels everything a form unless told otherwise.
	case strings.Contains(mediaType, "json"), strings.HasPrefix(strings.TrimSpace(text.Content), "{"):
		if err := decodeJSON(text, request); err != nil || request.Identifiers != nil {
			return err
		}
		return Problemf(http.StatusBadRequest, `the field "identifiers" is missing`)
	}
	return Problemf(http.StatusUnsupportedMediaType, "send application/json, or text/plain with one identifier a line")
}

// CheckBatch returns a [*Problem] for a batch that is too large.
func CheckBatch(identifiers []string) error {
	if len(identifiers) > verifier.MaxBatch {
		return Problemf(http.StatusRequestEntityTooLarge, "%v, and this one has %d", verifier.ErrTooMany, len(identifiers))
	}
	return nil
}
