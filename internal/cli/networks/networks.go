// Package networks does the work of the commands about seismic networks and
// StationXML, and prints their answers.
package networks

import (
	"context"
	"fmt"
	"net/http"
	"net/url"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/cli/importlog"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
)

func route(network string) string { return "/networks/" + url.PathEscape(network) }

// List returns the networks, and for a reviewer also those that wait.
func List(ctx context.Context, c *remote.Client) (api.Networks, error) {
	return remote.Get[api.Networks](ctx, c, "/networks")
}

// Get returns one network.
func Get(ctx context.Context, c *remote.Client, network string) (api.NetworkCase, error) {
	return remote.Get[api.NetworkCase](ctx, c, route(network))
}

// Decide takes the action approve, reject or remove on a network.
func Decide(
	ctx context.Context, c *remote.Client, network, action string, decision api.Decision,
) (api.NetworkCase, error) {
	return remote.Post[api.NetworkCase](ctx, c, route(network)+"/"+action, decision)
}

// DOISubmission names only a network's DOI, so that the gateway leaves its other fields as they are.
type DOISubmission struct {
	Code       string `json:"code"`
	DOI        string `json:"doi"`
	ReplaceDOI bool   `json:"replace_doi,omitempty"`
}

// SubmitDOI submits a network's DOI for review.
func SubmitDOI(ctx context.Context, c *remote.Client, submission DOISubmission) (api.NetworkCase, error) {
	return remote.Post[api.NetworkCase](ctx, c, "/networks", submission)
}

// SubmitFile submits a JSON file with any of a network's fields for review.
func SubmitFile(ctx context.Context, c *remote.Client, path string) (api.NetworkCase, error) {
	body, err := textio.ReadFile(path, api.MaxSmallBody)
	if err != nil {
		return api.NetworkCase{}, fmt.Errorf("%w; give a JSON file, or a network and its --doi", err)
	}
	return remote.Send[api.NetworkCase](ctx, c, fetch.Request{Method: http.MethodPost, URL: "/networks", Body: body})
}

// Import sends the networks of all files at once, so that the gateway can compare them with each other.
// The error carries the exit code.
func Import(
	ctx context.Context, c *remote.Client, out terminal.Output, files []string, options fdsn.ReadOptions, dryRun bool,
) error {
	log := importlog.New(out, dryRun, out.JSON, func() {})
	var batch api.NetworkBatch
	for _, name := range files {
		options.Warn = func(warning string) { log.Warning(name, warning) }
		rows, err := readRows(name, options)
		if err != nil {
			log.Unreadable(name, err)
			continue
		}
		for _, row := range rows {
			row.Place = name + ", " + row.Place
			if row.Problem != nil {
				log.Outcome(catalog.Refusal(row.Place, row.Problem))
				continue
			}
			batch.Networks = append(batch.Networks, row.Imported)
		}
	}
	answer, err := remote.Post[api.ImportReport](ctx, c, fmt.Sprintf("/networks/imports?dry_run=%t", dryRun), batch)
	for _, outcome := range answer.Results {
		log.Outcome(outcome)
	}
	return log.Finish(err)
}

// readRows reads a file of networks, or for "-" standard input.
func readRows(name string, options fdsn.ReadOptions) ([]fdsn.Row, error) {
	file, release, err := terminal.Open(name)
	if err != nil {
		return nil, err
	}
	defer release()
	return fdsn.ReadMapping(file, options)
}
