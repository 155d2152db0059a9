package verifying

import (
	"context"
	"fmt"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch/upstream"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/works"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

const notCoveredNote = "No local profile covers this identifier. " +
	"Name a gateway with --server URL, or the center's profile with --profile FILE."

// direct verifies without a gateway: it asks doi.org, the VO registry and the centers of local profiles.
type direct struct {
	options   Options
	sources   *upstream.Set
	verifier  *verifier.Verifier
	describer *works.Describer
}

func openDirect(options Options) (backend, error) {
	register, err := readProfiles(options.Profiles)
	if err != nil {
		return nil, err
	}
	v, err := verifier.New(verifier.Options{
		Timeout:     options.Settings.UpstreamTimeout,
		TTL:         time.Hour,
		NegativeTTL: time.Hour,
		Elsewhere:   notCoveredNote,
	})
	if err != nil {
		return nil, err
	}
	set := upstream.New(options.Settings)
	v.SetDirectory(set.Directory(register))
	describer, err := works.New(set.Client, options.Settings.HandleURL)
	if err != nil {
		v.Close()
		return nil, err
	}
	return &direct{options: options, sources: set, verifier: v, describer: describer}, nil
}

// readProfiles returns a register in which each file's center is approved.
func readProfiles(paths []string) (profiles.Snapshot, error) {
	var register profiles.Snapshot
	for _, path := range paths {
		document, err := textio.ReadFile(path, profiles.MaxSize)
		if err != nil {
			return register, err
		}
		profile, _, err := profiles.Parse(document, "")
		if err != nil {
			return register, fmt.Errorf("%s: %w", path, err)
		}
		if _, taken := register.Center(profile.ID); taken {
			return register, fmt.Errorf("%s: another profile has the id %s too", path, profile.ID)
		}
		center := profiles.Center{ID: profile.ID, State: profiles.Approved, Profile: profile}
		register.Centers = append(register.Centers, center)
		for _, claim := range profile.Claims {
			if claim.Kind() == identifier.ADS {
				register.Facilities = append(register.Facilities, profiles.Facility{ID: claim})
			}
		}
	}
	return register, nil
}

func (d *direct) stream(ctx context.Context, inputs []string, emit func(int, verifier.Result)) error {
	request := verifier.Request{Inputs: inputs, Refresh: d.options.Refresh}
	if d.options.Metadata {
		return d.describer.Stream(ctx, d.verifier, request, emit)
	}
	return d.verifier.Stream(ctx, request, emit)
}

func (d *direct) close() {
	d.describer.Close()
	d.verifier.Close()
	d.sources.Close()
}
