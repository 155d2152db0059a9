package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/cli/batch"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/report"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fdsn/stationxml"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
)

func networksCommand() *cobra.Command {
	return group("networks", "Keep the mapping from seismic networks to their DOIs, and cite them",
		adminCall("list", "List the networks, and for a reviewer those that wait", report.Networks,
			func(ctx context.Context, c *remote.Client, _ []string) (api.Networks, error) {
				return remote.Get[api.Networks](ctx, c, "/networks")
			}),
		adminCall("show NETWORK", "Show a network, and for a reviewer the difference and the DOI's verdict", report.Network,
			func(ctx context.Context, c *remote.Client, arguments []string) (api.NetworkCase, error) {
				return remote.Get[api.NetworkCase](ctx, c, "/networks/"+url.PathEscape(arguments[0]))
			}),
		networkDecisionCommand("approve", "Put a submission in force, and mint or update its DOI"), networkDecisionCommand("reject", "Reject a submission"),
		networkDecisionCommand("remove", "Take a mistaken network out of the mapping, unless its DOI is minted here"),
		submitNetworkCommand(), importNetworksCommand(), citeNetworksCommand())
}

func networkDecisionCommand(action, short string) *cobra.Command {
	var decision api.Decision
	command := adminCall(action+" NETWORK", short, report.Network, func(ctx context.Context, c *remote.Client, arguments []string) (api.NetworkCase, error) {
		return remote.Post[api.NetworkCase](ctx, c, "/networks/"+url.PathEscape(arguments[0])+"/"+action, decision)
	})
	command.Flags().StringVar(&decision.Reason, "reason", "", "`text` for the audit trail")
	command.Flags().IntVar(&decision.Version, "version", 0, "refuse unless the submission is still this `version`")
	return command
}

func submitNetworkCommand() *cobra.Command {
	var body struct {
		Code       string `json:"code"`
		DOI        string `json:"doi"`
		ReplaceDOI bool   `json:"replace_doi,omitempty"`
	}
	var command *cobra.Command
	command = adminCall("submit NETWORK_OR_FILE", "Submit a network with --doi, or a JSON file of any of its fields, for review", report.Network,
		func(ctx context.Context, c *remote.Client, arguments []string) (_ api.NetworkCase, err error) {
			request := fetch.Request{Method: http.MethodPost, URL: "/networks"}
			if body.Code = arguments[0]; command.Flags().Changed("doi") {
				request.Body, err = json.Marshal(body)
			} else {
				request.Body, err = textio.ReadFile(arguments[0], api.MaxSmallBody)
			}
			if err != nil {
				return api.NetworkCase{}, fmt.Errorf("%w; give a JSON file, or a network and its --doi", err)
			}
			return remote.Send[api.NetworkCase](ctx, c, request)
		})
	command.Flags().StringVar(&body.DOI, "doi", "", "the network's self-minted `DOI`")
	command.Flags().BoolVar(&body.ReplaceDOI, "replace-doi", false, "for a reviewer: it corrects a wrong DOI in the mapping, or with --doi= removes it")
	return command
}

func importNetworksCommand() *cobra.Command {
	const short = "Load a mapping from its text form, its JSON form, a table or StationXML"
	command := &cobra.Command{
		Use: "import FILE...", Short: short, Args: cobra.MinimumNArgs(1),
		Long: short + ".\n\nIt needs a reviewer's token, and is in force at once. It never changes a network's DOI.\n" +
			"Exit status: 1 if a network was refused; 2 if a file could not be read.",
	}
	options, format := textFlags(command), formatFlag(command)
	dryRun := command.Flags().Bool("dry-run", false, "check and report everything, and store nothing")
	return withGateway(command, func(command *cobra.Command, client *remote.Client, files []string) error {
		log := report.NewImportLog(command.OutOrStdout(), *dryRun, format.value == jsonFormat, func() {})
		return finish(log, batch.ImportNetworks(files, *options, log, func(networks []fdsn.Imported) ([]catalog.Outcome, error) {
			answer, err := remote.Post[api.ImportReport](command.Context(), client, fmt.Sprint("/networks/imports?dry_run=", *dryRun), api.NetworkBatch{Networks: networks})
			return answer.Results, err
		}))
	})
}

func citeNetworksCommand() *cobra.Command {
	const short = "Print the citations of networks, or of those in a StationXML file"
	command := &cobra.Command{
		Use: "cite [NETWORK...]", Short: short, Long: short + ".\n\nExit status: 1 if a network has no citation, which a comment then explains; 3 if that is only because\nsomething could not be reached.",
		Example: "  datagate networks cite GE XQ_2007\n  datagate networks cite --style bibtex --stationxml inventory.xml",
	}
	style, format := &choice{value: "fdsn", allowed: []string{"fdsn", "apa", "bibtex"}}, formatFlag(command)
	command.Flags().Var(style, "style", "`fdsn`, apa or bibtex")
	inventory := command.Flags().String("stationxml", "", "a StationXML `file` whose networks are meant")
	return withGateway(command, func(command *cobra.Command, client *remote.Client, names []string) (err error) {
		request := fetch.Request{URL: "/citations?networks=" + url.QueryEscape(strings.Join(names, " "))}
		if (len(names) == 0) == (*inventory == "") {
			return errors.New("give either networks or --stationxml")
		} else if *inventory != "" {
			if request.Body, err = outlineOf(*inventory); err != nil {
				return fmt.Errorf("%s: %w", *inventory, err)
			}
			request.Method = http.MethodPost
		}
		answer, err := remote.Send[api.Citations](command.Context(), client, request)
		if err == nil {
			err = write(command, format, answer, func(w io.Writer, answer api.Citations) error {
				_, err := w.Write(fdsn.Plain(answer.Citations, style.value))
				return err
			})
		}
		if code := report.CitationsExitCode(answer); err == nil && code != report.ExitOK {
			return &exitError{code: code}
		}
		return err
	})
}

func outlineOf(name string) ([]byte, error) {
	file, err := openInput(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	inventory, err := stationxml.Survey(file)
	return inventory.Outline(), err
}
