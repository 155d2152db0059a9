package verifying

import (
	"context"
	"errors"
	"net/http"

	"github.com/datagate/datagate/client"
	"github.com/datagate/datagate/verifier"
)

// throughGateway verifies by sending a gateway the identifiers, and nothing else.
type throughGateway struct {
	options Options
	client  *client.Client
}

func openGateway(options Options) (backend, error) {
	if len(options.Profiles) > 0 {
		return nil, errors.New("--profile is for working without a gateway, " +
			"and cannot go with --server or DATAGATE_SERVER")
	}
	c, err := client.New(options.Server, client.Options{})
	if err != nil {
		return nil, err
	}
	return &throughGateway{options: options, client: c}, nil
}

func (g *throughGateway) stream(ctx context.Context, inputs []string, emit func(int, verifier.Result)) error {
	answered := make([]bool, len(inputs))
	request := client.Request{Inputs: inputs, Refresh: g.options.Refresh, Metadata: g.options.Metadata}
	err := g.client.Stream(ctx, request, func(i int, result verifier.Result) {
		answered[i] = true
		emit(i, result)
	})
	if err == nil || ctx.Err() != nil || isCallersFault(err) {
		return err
	}

	// A gateway that is down is an outage like any other.
	reason := err.Error()
	if errors.Is(err, client.ErrIncomplete) {
		reason = "its answer left this identifier out"
	}
	for i, input := range inputs {
		if answered[i] {
			continue
		}
		emit(i, verifier.Result{
			Input:     input,
			Status:    verifier.Unavailable,
			Locations: []verifier.Location{},
			Notes:     []string{"The gateway could not be asked: " + reason},
		})
	}
	return nil
}

// isCallersFault reports whether the same request would be refused again later.
func isCallersFault(err error) bool {
	problem, refused := errors.AsType[*client.Problem](err)
	if !refused {
		return false
	}
	return problem.Status < http.StatusInternalServerError && problem.Status != http.StatusTooManyRequests
}

func (g *throughGateway) close() { g.client.Close() }
