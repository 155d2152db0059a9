package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/gateway/server"
	"github.com/datagate/datagate/internal/toolkit"
)

func centerCommand() *cobra.Command {
	return group("center", "The data center's toolkit", centerServeCommand(), centerTestCommand())
}

func centerServeCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "serve --profile FILE --holdings FILE", Args: cobra.NoArgs,
		Short: "Answer SOAP, REST, ?WSDL and ?Profile from a table of holdings",
	}
	var options toolkit.Options
	flags := command.Flags()
	flags.StringVar(&options.ProfilePath, "profile", "", "`file` of the center's profile")
	flags.StringVar(&options.HoldingsPath, "holdings", "",
		"`file` with a table of identifiers and URLs, read again when it changes")
	flags.StringVar(&options.Prefix, "prefix", "",
		"`text` that makes an identifier of each id, such as ADS/Sa.CXO#obs/")
	flags.StringVar(&options.Sheet, "sheet", "", sheetUsage)
	flags.StringVar(&options.Encoding, "encoding", "", "`name` of the table's encoding, if it is not Unicode")
	flags.BoolVar(&options.Matching.IgnoreCase, "ignore-case", false, "take Obs/927 for obs/927")
	flags.BoolVar(&options.Matching.IgnoreZeros, "ignore-leading-zeros", false, "take obs/927 for obs/00927")

	return withSettings(command, func(ctx context.Context, _ []string, settings config.Settings) error {
		if options.ProfilePath == "" || options.HoldingsPath == "" {
			return errors.New("both --profile and --holdings are needed")
		}
		options.Logger = newLogger(settings)
		service, err := toolkit.Open(options)
		if err != nil {
			return err
		}
		listener, err := server.Listen(ctx, settings.Listen)
		if err != nil {
			return err
		}
		options.Logger.Info("listening", "address", listener.Addr().String(), "serving", service.Summary())
		return server.Run(ctx, listener, service, options.Logger)
	}, "listen", "log_level", "log_format")
}

func centerTestCommand() *cobra.Command {
	const short = "Check a service or a profile as a gateway would use it, and explain each failure"
	command := &cobra.Command{
		Use: "test URL", Short: short, Args: cobra.ExactArgs(1),
		Long: short + ".\n\nGive the URL of either, or a profile's file. Exit status: 0 if it can be used, 1 if not.",
	}
	inputs := command.Flags().StringArray("identifier", nil,
		"`ID` of a dataset that the center must hold; may be repeated")

	return withSettings(command, func(ctx context.Context, arguments []string, settings config.Settings) error {
		var known []identifier.ID
		for _, input := range *inputs {
			id, err := identifier.Parse(input)
			if err != nil {
				return fmt.Errorf("--identifier %q: %w", input, err)
			}
			known = append(known, id)
		}
		findings, err := toolkit.Examine(ctx, settings, arguments[0], known)
		if err != nil {
			return err
		}
		code := exit.OK
		for _, finding := range findings {
			command.Printf("%-8s %s\n", finding.Grade, output.Printable(finding.Text))
			if finding.Grade == toolkit.Failed {
				code = exit.Wrong
			}
		}
		return exit.With(code)
	}, "allow_networks", "upstream_timeout", "handle_url")
}
