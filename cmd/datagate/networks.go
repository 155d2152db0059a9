package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/networks"
	"github.com/datagate/datagate/internal/cli/remote"
)

func networksCommand() *cobra.Command {
	return group("networks", "Keep the mapping from seismic networks to their DOIs, and cite them",
		apiCommand("list", "List the networks, and for a reviewer those that wait",
			noArguments(networks.List), networks.PrintList),
		apiCommand("show NETWORK", "Show a network, and for a reviewer the difference and the DOI's verdict",
			oneArgument(networks.Get), networks.Print),
		networkDecisionCommand("approve", "Put a submission in force, and mint or update its DOI"),
		networkDecisionCommand("reject", "Reject a submission"),
		networkDecisionCommand("remove", "Take a mistaken network out of the mapping, unless its DOI is minted here"),
		submitNetworkCommand(),
		importNetworksCommand(),
		citeNetworksCommand(),
	)
}

func networkDecisionCommand(action, short string) *cobra.Command {
	var decision api.Decision
	decide := func(ctx context.Context, c *remote.Client, network string) (api.NetworkCase, error) {
		return networks.Decide(ctx, c, network, action, decision)
	}
	command := apiCommand(action+" NETWORK", short, oneArgument(decide), networks.Print)
	command.Flags().StringVar(&decision.Reason, "reason", "", "`text` for the audit trail")
	command.Flags().IntVar(&decision.Version, "version", 0, "refuse unless the submission is still this `version`")
	return command
}

func submitNetworkCommand() *cobra.Command {
	var submission networks.DOISubmission
	var command *cobra.Command
	submit := func(ctx context.Context, c *remote.Client, networkOrFile string) (api.NetworkCase, error) {
		// An empty --doi= counts too, since it removes a DOI.
		if !command.Flags().Changed("doi") {
			return networks.SubmitFile(ctx, c, networkOrFile)
		}
		submission.Code = networkOrFile
		return networks.SubmitDOI(ctx, c, submission)
	}
	const short = "Submit a network with --doi, or a JSON file of any of its fields, for review"
	command = apiCommand("submit NETWORK_OR_FILE", short, oneArgument(submit), networks.Print)
	command.Flags().StringVar(&submission.DOI, "doi", "", "the network's self-minted `DOI`")
	command.Flags().BoolVar(&submission.ReplaceDOI, "replace-doi", false,
		"for a reviewer: it corrects a wrong DOI in the mapping, or with --doi= removes it")
	return command
}

func importNetworksCommand() *cobra.Command {
	const short = "Load a mapping from its text form, its JSON form, a table or StationXML"
	command := &cobra.Command{
		Use: "import FILE...", Short: short, Args: cobra.MinimumNArgs(1),
		Long: short + `.

It needs a reviewer's token, and is in force at once. It never changes a network's DOI.
Exit status: 1 if a network was refused; 2 if a file could not be read.`,
	}
	reading := mappingFlags(command)
	out := outputFlag(command)
	dryRun := command.Flags().Bool("dry-run", false, dryRunUsage)
	return withGateway(command, func(ctx context.Context, c *remote.Client, files []string) error {
		return networks.Import(ctx, c, out(), files, reading(), *dryRun)
	})
}

func citeNetworksCommand() *cobra.Command {
	const short = "Print the citations of networks, or of those in a StationXML file"
	command := &cobra.Command{
		Use: "cite [NETWORK...]", Short: short,
		Long: short + `.

Exit status: 1 if a network has no citation, which a comment then explains; 3 if that is only because
something could not be reached.`,
		Example: "  datagate networks cite GE XQ_2007\n" +
			"  datagate networks cite --style bibtex --stationxml inventory.xml",
	}
	out := outputFlag(command)
	style := &choice{value: "fdsn", allowed: []string{"fdsn", "apa", "bibtex"}}
	command.Flags().Var(style, "style", "`fdsn`, apa or bibtex")
	inventory := command.Flags().String("stationxml", "", "a StationXML `file` whose networks are meant")
	return withGateway(command, func(ctx context.Context, c *remote.Client, names []string) error {
		citations, err := networks.Citations(ctx, c, names, *inventory)
		if err != nil {
			return err
		}
		return networks.PrintCitations(out(), citations, style.value)
	})
}
