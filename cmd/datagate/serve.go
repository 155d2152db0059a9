package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/gateway"
	"github.com/datagate/datagate/internal/gateway/server"
)

func serveCommand() *cobra.Command {
	return withSettings(&cobra.Command{
		Use: "serve", Short: "Run the gateway", Args: cobra.NoArgs,
		Long: "Run the gateway.\n\nEach flag --some-name is also the variable DATAGATE_SOME_NAME, and the key some_name\nin the file that --config names, in that order of precedence.",
	}, serve)
}

func serve(command *cobra.Command, _ []string, settings config.Settings) error {
	logger := newLogger(settings)
	for _, advice := range gateway.Advise(settings) {
		logger.Warn("check the settings", "advice", advice)
	}
	listener, err := server.Listen(command.Context(), settings.Listen)
	if err != nil {
		return err
	}
	err = gateway.Run(command.Context(), listener, settings, gateway.Options{Logger: logger, Started: func(details gateway.Details) {
		if details.NewAdminToken != "" { // on standard output, to keep it out of the log
			fmt.Fprintf(command.OutOrStdout(), "Admin token, shown only this once: %s\n", details.NewAdminToken)
		}
		logger.Info("listening", "address", details.Address.String(), "base_url", details.BaseURL)
	}})
	if err == nil {
		logger.Info("stopped")
	}
	return err
}
