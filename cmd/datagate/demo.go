package main

import (
	"context"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/demo"
)

func demoCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "demo", Short: "Run the gateway with sample data centers, on this computer only", Args: cobra.NoArgs,
	}
	return withSettings(command, func(ctx context.Context, _ []string, settings config.Settings) error {
		if settings.LogLevel == slog.LevelInfo { // routine lines would bury the things to try
			settings.LogLevel = slog.LevelWarn
		}
		return demo.Run(ctx, settings, command.OutOrStdout(), newLogger(settings))
	}, "listen", "admin_token")
}
