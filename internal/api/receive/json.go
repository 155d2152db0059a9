package receive

import (
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/format/textio"
)

// JSON reads a small JSON body into target. An empty body leaves target as it is.
func JSON[T any](r *http.Request, target *T) error {
	return readJSON(r, target, api.MaxSmallBody, decodeJSON)
}

// ExactJSON is [JSON] with another limit, and refuses a field that target lacks.
func ExactJSON[T any](r *http.Request, target *T, limit int64) error {
	return readJSON(r, target, limit, decodeExactJSON)
}

func readJSON[T any](r *http.Request, target *T, limit int64, decode func(textio.Text, *T) error) error {
	body, err := Body(r, limit)
	if err != nil || len(body) == 0 {
		return err
	}
	text, err := textio.Decode(body, Charset(r))
	if err != nil {
		return badBody(err)
	}
	return decode(text, target)
}

func decodeExactJSON[T any](text textio.Text, target *T) error {
	decoder := json.NewDecoder(strings.NewReader(text.Content))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(target); err != nil {
		// encoding/json has no error type for this case.
		if name, unknown := strings.CutPrefix(err.Error(), "json: unknown field "); unknown {
			return api.Problemf(http.StatusBadRequest, "this request has no field %.80s; see /openapi.json", name)
		}
	} else if !decoder.More() && text.CertainThroughout() == nil {
		return nil
	}
	// Something else is wrong, and decodeJSON has the words for it.
	return decodeJSON(text, target)
}

func decodeJSON[T any](text textio.Text, target *T) error {
	if err := text.CertainThroughout(); err != nil {
		return badBody(err)
	}
	err := json.Unmarshal([]byte(text.Content), target)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + strings.Count(text.Content[:syntax.Offset], "\n")
		return api.Problemf(http.StatusBadRequest, "line %d of the body is not JSON: %v", line, syntax)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && mismatch.Field != "" {
		return api.Problemf(http.StatusBadRequest,
			"the field %q cannot take a JSON %s; see /openapi.json", mismatch.Field, mismatch.Value)
	}
	if err != nil {
		return api.Problemf(http.StatusBadRequest, "the body must be a JSON object; see /openapi.json")
	}
	return nil
}
