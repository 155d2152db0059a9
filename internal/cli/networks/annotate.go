package networks

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fdsn/stationxml"
	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/format/textio"
)

// GatewayMapping returns the mapping that is in force at a gateway.
func GatewayMapping(ctx context.Context, c *remote.Client) (fdsn.Mapping, error) {
	list, err := List(ctx, c)
	if err != nil {
		return nil, fmt.Errorf("the DOIs come from a gateway (--server) or a file (--mapping): %w", err)
	}
	return list.Mapping(), nil
}

// FileMapping returns the mapping in a file, and writes the problems of single rows to stderr.
func FileMapping(stderr io.Writer, name string, options fdsn.ReadOptions) (fdsn.Mapping, error) {
	rows, err := readRows(name, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	mapping, err := fdsn.MappingOf(rows, func(problem string) {
		fmt.Fprintln(stderr, output.Printable(name+", "+problem))
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return mapping, nil
}

// Annotate writes a StationXML file with its networks' DOIs to stdout, and what
// became of each network to stderr. The error carries the exit code.
func Annotate(stdout, stderr io.Writer, name string, input *os.File, mapping fdsn.Mapping) error {
	file, release, err := textio.Rewindable(input)
	if err != nil {
		return err
	}
	defer release()
	done, err := stationxml.Annotate(file, mapping.LookUp, func(stationxml.Report) io.Writer { return stdout })
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}

	printAt := func(line int, text string) {
		fmt.Fprintln(stderr, output.Printable(fmt.Sprintf("%s:%d: %s", name, line, text)))
	}
	code := exit.OK
	for _, network := range done.Networks {
		text := strings.TrimSpace(string(network.Outcome) + " " + network.DOI)
		if network.Note != "" {
			text += "; " + network.Note
		}
		printAt(network.Line, fmt.Sprintf("%s: %s", network.Network, text))
		if network.Outcome == stationxml.Conflict {
			code = exit.Wrong
		}
	}
	for _, change := range done.Changes {
		text := change.What
		if change.Count > 1 {
			text += fmt.Sprintf(" (%d times)", change.Count)
		}
		printAt(change.Line, text)
	}
	return exit.With(code)
}
