package main

import (
	"context"
	"net/url"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/report"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/profiles"
)

func adminCommand() *cobra.Command {
	command := group("admin", "Review data centers and manage tokens on a running gateway",
		adminCall("centers", "List the data centers", report.Centers,
			func(ctx context.Context, c *remote.Client, _ []string) (api.Centers, error) {
				return remote.Get[api.Centers](ctx, c, "/centers")
			}),
		adminCall("show ID", "Show a center, and what waits for review", report.Center,
			func(ctx context.Context, c *remote.Client, arguments []string) (api.Center, error) {
				return remote.Get[api.Center](ctx, c, centerRoute(arguments[0], ""))
			}),
		adminCall("register PROFILE_URL", "Register a center, for review", report.Center,
			func(ctx context.Context, c *remote.Client, arguments []string) (api.Center, error) {
				return remote.Post[api.Center](ctx, c, "/centers", api.Registration{ProfileURL: arguments[0]})
			}),
		adminCall("add FILE", "Register and approve a profile from a local file, or update it", report.Center,
			func(ctx context.Context, c *remote.Client, arguments []string) (api.Center, error) {
				document, err := textio.ReadFile(arguments[0], profiles.MaxSize)
				if err != nil {
					return api.Center{}, err
				}
				return c.Admit(ctx, document)
			}),
		decisionCommand("approve", "Approve a center or its changes, reinstate it, or clear its flag"),
		decisionCommand("reject", "Reject a pending center, or the changes that wait"),
		decisionCommand("suspend", "Stop asking a center, and withhold its locations"),
		adminCall("harvest ID", "Fetch a center's profile now", report.Center,
			func(ctx context.Context, c *remote.Client, arguments []string) (api.Center, error) {
				return remote.Post[api.Center](ctx, c, centerRoute(arguments[0], "/harvest"), api.Decision{})
			}),
		adminCall("move ID PROFILE_URL", "Give a center a new profile URL", report.Center,
			func(ctx context.Context, c *remote.Client, arguments []string) (api.Center, error) {
				return remote.Post[api.Center](ctx, c, centerRoute(arguments[0], "/move"), api.Registration{ProfileURL: arguments[1]})
			}),
		adminCall("versions ID", "List the versions of a center's profile", report.Versions,
			func(ctx context.Context, c *remote.Client, arguments []string) (api.Versions, error) {
				return remote.Get[api.Versions](ctx, c, centerRoute(arguments[0], "/versions"))
			}),
		adminCall("facilities", "List the facility table", report.Facilities,
			func(ctx context.Context, c *remote.Client, _ []string) (api.Facilities, error) {
				return remote.Get[api.Facilities](ctx, c, "/facilities")
			}),
		adminCall("facility NAME DESCRIPTION", "Add a facility to the table, or describe it", report.Facilities,
			func(ctx context.Context, c *remote.Client, arguments []string) (api.Facilities, error) {
				return remote.Post[api.Facilities](ctx, c, "/facilities", api.NewFacility{ID: arguments[0], Description: arguments[1]})
			}),
		auditCommand(), tokensCommand(),
	)
	command.Long = command.Short + ".\n\nThe gateway is --server, or else the one that the settings describe.\nThe token is best given as DATAGATE_ADMIN_TOKEN."
	return command
}

func centerRoute(id, rest string) string { return "/centers/" + url.PathEscape(id) + rest }

func decisionCommand(action, short string) *cobra.Command {
	var decision api.Decision
	command := adminCall(action+" ID", short, report.Center, func(ctx context.Context, c *remote.Client, arguments []string) (api.Center, error) {
		return remote.Post[api.Center](ctx, c, centerRoute(arguments[0], "/"+action), decision)
	})
	command.Flags().StringVar(&decision.Reason, "reason", "", "`text` for the audit trail")
	if action == "approve" {
		command.Flags().IntVar(&decision.Version, "version", 0, "refuse unless the profile is still at this `version`")
	}
	return command
}

func auditCommand() *cobra.Command {
	var center string
	var before int64
	command := adminCall("audit", "List the audit trail, newest first", report.Audit, func(ctx context.Context, c *remote.Client, _ []string) (api.Audit, error) {
		return remote.Get[api.Audit](ctx, c, "/audit?"+url.Values{"center": {center}, "before": {strconv.FormatInt(before, 10)}}.Encode())
	})
	command.Flags().StringVar(&center, "center", "", "only the events of the center with this `ID`")
	command.Flags().Int64Var(&before, "before", 0, "only the events before this `number`")
	return command
}
