package networks

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fdsn/stationxml"
	"github.com/datagate/datagate/internal/fetch"
)

// Citations returns those of the named networks, or else of the networks in the StationXML file.
func Citations(ctx context.Context, c *remote.Client, names []string, inventory string) (api.Citations, error) {
	hasNames := len(names) > 0
	hasInventory := inventory != ""
	if hasNames == hasInventory {
		return api.Citations{}, errors.New("give either networks or --stationxml")
	}
	request := fetch.Request{URL: "/citations?networks=" + url.QueryEscape(strings.Join(names, " "))}
	if hasInventory {
		outline, err := outlineOf(inventory)
		if err != nil {
			return api.Citations{}, fmt.Errorf("%s: %w", inventory, err)
		}
		request.Method = http.MethodPost
		request.Body = outline
	}
	return remote.Send[api.Citations](ctx, c, request)
}

// outlineOf returns as much of a StationXML file as the gateway needs to tell its networks.
func outlineOf(name string) ([]byte, error) {
	file, release, err := terminal.Open(name)
	if err != nil {
		return nil, err
	}
	defer release()
	inventory, err := stationxml.Survey(file)
	if err != nil {
		return nil, err
	}
	return inventory.Outline(), nil
}

// PrintCitations writes citations in a style. The error carries the exit code.
func PrintCitations(out terminal.Output, list api.Citations, style string) error {
	err := terminal.Print(out, list, func(w io.Writer, list api.Citations) error {
		_, err := w.Write(fdsn.Plain(list.Citations, style))
		return err
	})
	if err != nil {
		return err
	}
	return exit.With(citationsExitCode(list))
}

// citationsExitCode tells a network that has no citation from one whose metadata could not be asked for.
func citationsExitCode(list api.Citations) int {
	code := exit.OK
	for _, citation := range list.Citations {
		switch {
		case citation.Unavailable:
			code = exit.Unavailable
		case citation.FDSN == "":
			return exit.Wrong
		}
	}
	return code
}
