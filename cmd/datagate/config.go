package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/gateway"
)

func configCommand() *cobra.Command { return group("config", "Check settings", configCheckCommand()) }

func configCheckCommand() *cobra.Command {
	const short = "Check the settings that serve would get, without opening anything"
	command := &cobra.Command{
		Use: "check [FILE]", Short: short, Args: cobra.MaximumNArgs(1),
		Long: short + ".\n\nFILE stands for --config. Exit status: 2 if a setting is wrong; advice does not count.",
		PreRunE: func(command *cobra.Command, arguments []string) error {
			if len(arguments) == 0 {
				return nil
			}
			return command.Flags().Set("config", arguments[0])
		},
	}
	return withSettings(command, func(_ context.Context, _ []string, settings config.Settings) error {
		if err := gateway.Check(settings); err != nil {
			return err
		}
		for _, advice := range gateway.Advise(settings) {
			command.Println("advice:", advice)
		}
		command.Println("The settings are valid.")
		return nil
	})
}
