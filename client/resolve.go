package client

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/verifier"
)

var verdicts = []verifier.Status{
	verifier.Known, verifier.Unknown, verifier.Invalid, verifier.Unavailable, verifier.Withdrawn,
}

// Resolve returns what a reader who follows the identifier's link is given: the
// verdict, with the dataset's locations. It does not visit them.
//
// Unlike [Client.Verify], it answers soon after the first data center has said
// yes, so the location of a slow mirror may be missing.
func (c *Client) Resolve(ctx context.Context, input string) (verifier.Result, error) {
	request := fetch.Request{
		URL:    "/resolve/" + identifier.Escape(identifier.Unwrap(input)),
		Header: http.Header{"Accept": {jsonType}},
	}
	var result verifier.Result
	err := c.send(ctx, request, func(response *fetch.Response, body *json.Decoder) error {
		// A verdict comes with its page's status, such as 404, so only the media type tells it from a problem.
		if !hasType(response, jsonType) {
			return c.readProblem(response, body)
		}
		err := body.Decode(&result)
		if err != nil && response.Status == http.StatusOK {
			return err
		}
		if err != nil || !slices.Contains(verdicts, result.Status) {
			return c.notAGateway(response)
		}
		return nil
	})
	if err != nil {
		return verifier.Result{}, err
	}
	result.Input = input
	return result, nil
}
