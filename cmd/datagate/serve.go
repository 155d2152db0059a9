package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/gateway"
	"github.com/datagate/datagate/internal/gateway/server"
)

func serveCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "serve", Short: "Run the gateway", Args: cobra.NoArgs,
		Long: `Run the gateway.

Each flag --some-name is also the variable DATAGATE_SOME_NAME, and the key some_name
in the file that --config names, in that order of precedence.`,
	}
	return withSettings(command, func(ctx context.Context, _ []string, settings config.Settings) error {
		logger := newLogger(settings)
		for _, advice := range gateway.Advise(settings) {
			logger.Warn("check the settings", "advice", advice)
		}
		listener, err := server.Listen(ctx, settings.Listen)
		if err != nil {
			return err
		}
		started := func(details gateway.Details) {
			if details.NewAdminToken != "" { // on standard output, to keep it out of the log
				command.Printf("Admin token, shown only this once: %s\n", details.NewAdminToken)
			}
			logger.Info("listening", "address", details.Address.String(), "base_url", details.BaseURL)
		}
		if err := gateway.Run(ctx, listener, settings, gateway.Options{Logger: logger, Started: started}); err != nil {
			return err
		}
		logger.Info("stopped")
		return nil
	})
}
