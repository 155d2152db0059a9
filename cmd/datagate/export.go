package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/gateway"
)

func exportCommand() *cobra.Command {
	const short = "Write all known links as an nginx map and plain pages"
	command := &cobra.Command{
		Use: "export --static DIR", Short: short, Args: cobra.NoArgs,
		Long: short + ".\n\nGive it the gateway's own settings. It reads the database, asks nobody and changes nothing.",
	}
	folder := command.Flags().String("static", "", "`folder` to write, which must be new or empty")
	_ = command.MarkFlagRequired("static") // it fails only for a flag that does not exist

	return withSettings(command, func(ctx context.Context, _ []string, settings config.Settings) error {
		if settings.BaseURL == "" {
			command.PrintErrf("warning: base_url is not set, so links to landing pages will lead to %s\n",
				settings.LocalURL())
		}
		totals, err := gateway.ExportStatic(ctx, *folder, settings, gateway.Options{Logger: newLogger(settings)})
		if err != nil {
			return err
		}
		command.Printf(
			"Wrote %d redirects, %d pages and %d tombstones, and left out %d links that lead nowhere at present.\n",
			totals.Redirects, totals.Pages, totals.Tombstones, totals.LeftOut)
		command.Printf("To serve them, run in %s: nginx -p \"$PWD\" -c nginx.conf\n", *folder)
		return nil
	}, "database", "base_url", "listen")
}
