package client

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/verifier"
)

const ndjsonType = "application/x-ndjson"

// ErrIncomplete reports a gateway that gave one identifier two results, and another none.
var ErrIncomplete = errors.New("the gateway's answer left an identifier out")

// Request is a list of identifiers to verify.
type Request struct {
	// Inputs may be any number of identifiers, in any of their spellings.
	Inputs []string `json:"identifiers"`
	// Refresh has the gateway ask its sources again, whatever it has cached.
	Refresh bool `json:"refresh,omitempty"`
	// Metadata adds each DOI's title, creators, year and type to its result.
	Metadata bool `json:"metadata,omitempty"`
}

// Verify returns one result for each input, in their order. It is [Client.Stream]
// for a caller that wants all results or none.
func (c *Client) Verify(ctx context.Context, request Request) ([]verifier.Result, error) {
	results := make([]verifier.Result, len(request.Inputs))
	err := c.Stream(ctx, request, func(index int, result verifier.Result) { results[index] = result })
	if err != nil {
		return nil, err
	}
	return results, nil
}

// Stream passes each result to emit as soon as the gateway has settled it, with
// its input's index, on the caller's goroutine. After an error, the results
// that were passed still hold.
//
// A long list is sent in batches of [verifier.MaxBatch]. A batch that meets the
// gateway's rate limit is sent once more, if the wait is less than a minute.
func (c *Client) Stream(ctx context.Context, request Request, emit func(index int, result verifier.Result)) error {
	offset := 0
	for inputs := range slices.Chunk(request.Inputs, verifier.MaxBatch) {
		batch := request
		batch.Inputs = inputs
		err := c.streamWithRetry(ctx, batch, func(index int, result verifier.Result) { emit(offset+index, result) })
		if err != nil {
			return err
		}
		offset += len(inputs)
	}
	return nil
}

func (c *Client) streamWithRetry(ctx context.Context, batch Request, emit func(int, verifier.Result)) error {
	err := c.streamBatch(ctx, batch, emit)
	problem, refused := errors.AsType[*Problem](err)
	if !refused || problem.Status != http.StatusTooManyRequests {
		return err
	}
	// A whole minute means that the batch is larger than the limit itself, so waiting cannot help.
	if problem.RetryAfter >= time.Minute {
		return err
	}
	select {
	case <-time.After(problem.RetryAfter):
		return c.streamBatch(ctx, batch, emit)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// streamedResult is one line of the gateway's answer.
type streamedResult struct {
	Index int `json:"index"`
	verifier.Result
}

func (c *Client) streamBatch(ctx context.Context, batch Request, emit func(int, verifier.Result)) error {
	body, err := json.Marshal(batch)
	if err != nil {
		return err
	}
	request := fetch.Request{
		Method:     http.MethodPost,
		URL:        "/api/v1/verify",
		Header:     http.Header{"Accept": {ndjsonType}, "Content-Type": {jsonType}},
		Body:       body,
		Repeatable: true,
	}
	answered := make([]bool, len(batch.Inputs))
	err = c.send(ctx, request, func(response *fetch.Response, lines *json.Decoder) error {
		if !succeededWith(response, ndjsonType) {
			return c.readProblem(response, lines)
		}
		for range batch.Inputs {
			var line streamedResult
			if err := lines.Decode(&line); err != nil {
				return err
			}
			if line.Index < 0 || line.Index >= len(batch.Inputs) || line.Status == "" {
				return errors.New("it is not a gateway's answer")
			}
			if !answered[line.Index] {
				answered[line.Index] = true
				emit(line.Index, line.Result)
			}
		}
		return nil
	})
	if err == nil && slices.Contains(answered, false) {
		return ErrIncomplete
	}
	return err
}
