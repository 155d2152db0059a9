// Package batch does the command line's work on input of any length: it verifies
// lists, alone or through a gateway, and imports files of records.
package batch

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/fetch/upstream"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/works"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

// Options say how to verify.
type Options struct {
	// Server is a gateway's URL. Without one, the sources are asked directly.
	Server string
	// Profiles are the files of the centers to ask without a gateway.
	Profiles          []string
	Settings          config.Settings
	Refresh, Metadata bool
	// Progress is called once for each result.
	Progress func()
}

// verifyFunc verifies up to [verifier.MaxBatch] inputs.
type verifyFunc func(ctx context.Context, inputs []string, emit func(int, verifier.Result)) error

// Verify returns one result for each input, in their order.
func Verify(ctx context.Context, inputs []string, options Options) ([]verifier.Result, error) {
	open := alone
	if options.Server != "" {
		open = throughGateway
	}
	verify, closeAll, err := open(options)
	if err != nil {
		return nil, err
	}
	defer closeAll()

	results := make([]verifier.Result, len(inputs))
	for offset := 0; offset < len(inputs); offset += verifier.MaxBatch {
		err := verify(ctx, inputs[offset:min(len(inputs), offset+verifier.MaxBatch)], func(i int, result verifier.Result) {
			results[offset+i] = result
			options.Progress()
		})
		if err != nil {
			return nil, err
		}
	}
	return results, nil
}

func alone(options Options) (verifyFunc, func(), error) {
	var register profiles.Snapshot
	for _, path := range options.Profiles {
		document, err := textio.ReadFile(path, profiles.MaxSize)
		if err != nil {
			return nil, nil, err
		}
		profile, _, err := profiles.Parse(document, "")
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", path, err)
		}
		if _, taken := register.Center(profile.ID); taken {
			return nil, nil, fmt.Errorf("%s: another profile has the id %s too", path, profile.ID)
		}
		register.Centers = append(register.Centers, profiles.Center{ID: profile.ID, State: profiles.Approved, Profile: profile})
		for _, claim := range profile.Claims {
			if claim.Kind() == identifier.ADS {
				register.Facilities = append(register.Facilities, profiles.Facility{ID: claim})
			}
		}
	}
	v, err := verifier.New(verifier.Options{
		Timeout: options.Settings.UpstreamTimeout, TTL: time.Hour, NegativeTTL: time.Hour,
		Elsewhere: "No local profile covers this identifier. Name a gateway with --server URL, or the center's profile with --profile FILE.",
	})
	if err != nil {
		return nil, nil, err
	}
	set := upstream.New(options.Settings)
	v.SetDirectory(set.Directory(register))
	describer, err := works.New(set.Client, options.Settings.HandleURL)
	if err != nil {
		v.Close()
		return nil, nil, err
	}
	verify := func(ctx context.Context, inputs []string, emit func(int, verifier.Result)) error {
		request := verifier.Request{Inputs: inputs, Refresh: options.Refresh}
		if options.Metadata {
			return describer.Stream(ctx, v, request, emit)
		}
		return v.Stream(ctx, request, emit)
	}
	return verify, func() { describer.Close(); v.Close(); set.Close() }, nil
}

func throughGateway(options Options) (verifyFunc, func(), error) {
	if len(options.Profiles) > 0 {
		return nil, nil, errors.New("--profile is for working without a gateway, and cannot go with --server or DATAGATE_SERVER")
	}
	client, err := remote.New(options.Server, "")
	if err != nil {
		return nil, nil, err
	}
	verify := func(ctx context.Context, inputs []string, emit func(int, verifier.Result)) error {
		answered := make([]bool, len(inputs))
		err := askPatiently(ctx, client, api.VerifyRequest{Identifiers: inputs, Refresh: options.Refresh, Metadata: options.Metadata}, func(i int, result verifier.Result) {
			answered[i] = true
			emit(i, result)
		})
		problem, refused := errors.AsType[*api.Problem](err)
		if ctx.Err() != nil || refused && problem.Status < http.StatusInternalServerError && problem.Status != http.StatusTooManyRequests {
			return err
		}
		if err == nil && slices.Contains(answered, false) {
			err = errors.New("its answer left this identifier out")
		}
		// A gateway that is down is an outage like any other.
		for i, input := range inputs {
			if !answered[i] {
				emit(i, verifier.Result{Input: input, Status: verifier.Unavailable, Locations: []verifier.Location{},
					Notes: []string{fmt.Sprintf("The gateway could not be asked: %v", err)}})
			}
		}
		return nil
	}
	return verify, client.Close, nil
}

// askPatiently waits out the gateway's rate limit once, as a long list must.
func askPatiently(ctx context.Context, client *remote.Client, request api.VerifyRequest, emit func(int, verifier.Result)) error {
	err := client.Verify(ctx, request, emit)
	problem, refused := errors.AsType[*api.Problem](err)
	// A whole minute means that the batch is larger than the limit itself.
	if !refused || problem.Status != http.StatusTooManyRequests || problem.RetryAfter >= time.Minute {
		return err
	}
	select {
	case <-time.After(problem.RetryAfter):
		return client.Verify(ctx, request, emit)
	case <-ctx.Done():
		return ctx.Err()
	}
}
