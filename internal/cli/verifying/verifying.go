// Package verifying verifies lists of any length for the command line, alone or through a gateway.
package verifying

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/verifier"
)

const maxListBytes = 256 << 20

// Options say how to verify.
type Options struct {
	// Server is a gateway's URL. Without one, the sources are asked directly.
	Server string
	// Profiles are the files of the centers to ask without a gateway.
	Profiles          []string
	Settings          config.Settings
	Refresh, Metadata bool
}

// backend is one of the two ways to verify.
type backend interface {
	// stream verifies up to [verifier.MaxBatch] inputs.
	stream(ctx context.Context, inputs []string, emit func(int, verifier.Result)) error
	close()
}

func openBackend(options Options) (backend, error) {
	if options.Server != "" {
		return openGateway(options)
	}
	return openDirect(options)
}

// Verify returns one result for each input, in their order, and shows its progress.
func Verify(ctx context.Context, inputs []string, options Options) ([]verifier.Result, error) {
	progress := terminal.ListProgress(len(inputs), "verifying")
	defer progress.Clear()
	chosen, err := openBackend(options)
	if err != nil {
		return nil, err
	}
	defer chosen.close()

	results := make([]verifier.Result, len(inputs))
	offset := 0
	for batch := range slices.Chunk(inputs, verifier.MaxBatch) {
		err := chosen.stream(ctx, batch, func(i int, result verifier.Result) {
			results[offset+i] = result
			progress.Add(1)
		})
		if err != nil {
			return nil, err
		}
		offset += len(batch)
	}
	return results, nil
}

// ReadList reads one identifier a line. It does not wait for a person to type them at a terminal.
func ReadList(file *os.File, encoding string) ([]string, error) {
	errEmpty := errors.New("it has no identifiers; give them as arguments, or one a line")
	if terminal.Is(file) {
		return nil, errEmpty
	}
	data, err := textio.ReadAll(file, maxListBytes)
	if err != nil {
		return nil, err
	}
	text, err := textio.Decode(data, encoding)
	if err != nil {
		return nil, err
	}
	inputs, err := textio.List(text)
	if err != nil {
		return nil, err
	}
	if len(inputs) == 0 {
		return nil, errEmpty
	}
	return inputs, nil
}

// Print writes results as a table, or as the JSON that the gateway's API gives.
func Print(out terminal.Output, results []verifier.Result) error {
	if out.JSON {
		return output.JSON(out, api.VerifyResponse{Results: results})
	}
	return report.Results(out, results)
}

// ExitCode sums results up for a pipeline. Something wrong outranks something unavailable.
func ExitCode(results []verifier.Result) int {
	code := exit.OK
	for _, result := range results {
		switch {
		case result.Status == verifier.Unavailable:
			code = exit.Unavailable
		case check.IsWrong(result):
			return exit.Wrong
		}
	}
	return code
}
