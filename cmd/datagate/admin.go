package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/admin"
	"github.com/datagate/datagate/internal/cli/remote"
)

func adminCommand() *cobra.Command {
	command := group("admin", "Review data centers and manage tokens on a running gateway",
		apiCommand("centers", "List the data centers",
			noArguments(admin.Centers), admin.PrintCenters),
		apiCommand("show ID", "Show a center, and what waits for review",
			oneArgument(admin.Center), admin.PrintCenter),
		apiCommand("register PROFILE_URL", "Register a center, for review",
			oneArgument(admin.Register), admin.PrintCenter),
		apiCommand("add FILE", "Register and approve a profile from a local file, or update it",
			oneArgument(admin.Add), admin.PrintCenter),
		decisionCommand("approve", "Approve a center or its changes, reinstate it, or clear its flag"),
		decisionCommand("reject", "Reject a pending center, or the changes that wait"),
		decisionCommand("suspend", "Stop asking a center, and withhold its locations"),
		apiCommand("harvest ID", "Fetch a center's profile now",
			oneArgument(admin.Harvest), admin.PrintCenter),
		apiCommand("move ID PROFILE_URL", "Give a center a new profile URL",
			twoArguments(admin.Move), admin.PrintCenter),
		apiCommand("versions ID", "List the versions of a center's profile",
			oneArgument(admin.Versions), admin.PrintVersions),
		apiCommand("facilities", "List the facility table",
			noArguments(admin.Facilities), admin.PrintFacilities),
		apiCommand("facility NAME DESCRIPTION", "Add a facility to the table, or describe it",
			twoArguments(admin.SetFacility), admin.PrintFacilities),
		auditCommand(),
		tokensCommand(),
	)
	command.Long = command.Short + `.

The gateway is --server, or else the one that the settings describe.
The token is best given as DATAGATE_ADMIN_TOKEN.`
	return command
}

func decisionCommand(action, short string) *cobra.Command {
	var decision api.Decision
	decide := func(ctx context.Context, c *remote.Client, id string) (api.Center, error) {
		return admin.Decide(ctx, c, id, action, decision)
	}
	command := apiCommand(action+" ID", short, oneArgument(decide), admin.PrintCenter)
	command.Flags().StringVar(&decision.Reason, "reason", "", "`text` for the audit trail")
	if action == "approve" {
		command.Flags().IntVar(&decision.Version, "version", 0, "refuse unless the profile is still at this `version`")
	}
	return command
}

func auditCommand() *cobra.Command {
	var center string
	var before int64
	list := func(ctx context.Context, c *remote.Client) (api.Audit, error) {
		return admin.Audit(ctx, c, center, before)
	}
	command := apiCommand("audit", "List the audit trail, newest first", noArguments(list), admin.PrintAudit)
	command.Flags().StringVar(&center, "center", "", "only the events of the center with this `ID`")
	command.Flags().Int64Var(&before, "before", 0, "only the events before this `number`")
	return command
}
