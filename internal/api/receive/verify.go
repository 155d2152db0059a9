package receive

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/verifier"
)

// VerifyRequest reads the call in any of its three forms: JSON, one identifier
// a line, or repeated id parameters.
func VerifyRequest(r *http.Request) (api.VerifyRequest, error) {
	var request api.VerifyRequest
	// A ";" is part of many DOIs, and url.ParseQuery would refuse it.
	query, err := url.ParseQuery(strings.ReplaceAll(r.URL.RawQuery, ";", "%3B"))
	if err != nil {
		return request, api.Problemf(http.StatusBadRequest, "the query cannot be read: %v", err)
	}
	request.Refresh, err = flag(query, "refresh")
	if err != nil {
		return request, err
	}
	request.Metadata, err = flag(query, "metadata")
	if err != nil {
		return request, err
	}
	switch {
	case r.Method == http.MethodPost:
		if err := readVerifyBody(r, &request); err != nil {
			return request, err
		}
	case query.Has("id"):
		request.Identifiers = query["id"]
	default:
		return request, api.Problemf(http.StatusBadRequest,
			`give each identifier as an id parameter, with its "#" written as %%23`)
	}
	return request, CheckBatch(request.Identifiers)
}

func flag(query url.Values, name string) (bool, error) {
	if !query.Has(name) {
		return false, nil
	}
	value, err := strconv.ParseBool(query.Get(name))
	if err != nil {
		return false, api.Problemf(http.StatusBadRequest, "the parameter %s must be true or false", name)
	}
	return value, nil
}

func readVerifyBody(r *http.Request, request *api.VerifyRequest) error {
	body, err := Body(r, api.MaxBatchBody)
	if err != nil {
		return err
	}
	text, err := textio.Decode(body, Charset(r))
	if err != nil {
		return badBody(err)
	}
	mediaType := strings.ToLower(r.Header.Get("Content-Type"))
	// curl labels everything a form unless told otherwise, so the body itself counts too.
	isJSON := strings.Contains(mediaType, "json") || strings.HasPrefix(strings.TrimSpace(text.Content), "{")
	switch {
	case strings.HasPrefix(mediaType, "text/plain"):
		request.Identifiers, err = textio.List(text)
		if err != nil {
			return badBody(err)
		}
		return nil
	case isJSON:
		if err := decodeJSON(text, request); err != nil {
			return err
		}
		if request.Identifiers == nil {
			return api.Problemf(http.StatusBadRequest, `the field "identifiers" is missing`)
		}
		return nil
	}
	return api.Problemf(http.StatusUnsupportedMediaType,
		"send application/json, or text/plain with one identifier a line")
}

// CheckBatch refuses a batch that is too large.
func CheckBatch(identifiers []string) error {
	if len(identifiers) > verifier.MaxBatch {
		return api.Problemf(http.StatusRequestEntityTooLarge,
			"%v, and this one has %d", verifier.ErrTooMany, len(identifiers))
	}
	return nil
}
