package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/records"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
)

// oneRecordCommands returns the subcommands of `records` that act on a single record.
func oneRecordCommands() []*cobra.Command {
	reprocess := func(ctx context.Context, c *remote.Client, arguments []string) (catalog.Changed, error) {
		return records.Reprocess(ctx, c, arguments[0], arguments[1:]...)
	}
	return []*cobra.Command{
		apiCommand("show ID", "Show a record; with --format json, as `edit` takes it",
			oneArgument(records.Get), records.Print),
		apiCommand("history ID", "List a record's history, newest first",
			oneArgument(records.History), records.PrintHistory),
		apiCommand("fits-card ID", "Print the DS_IDENT card for a record, which may be a draft",
			oneArgument(records.FITSCard), records.PrintCard),
		apiCommand("edit FILE", "Replace a record by its edited JSON, unless it has changed since `show`",
			oneArgument(records.Edit), records.Print),
		apiCommand("reprocess ID [FILE]", "Give a record a new version, with what a JSON or FITS file says",
			reprocess, records.Print),
		apiCommand("delete ID", "Delete a draft",
			oneArgument(records.Delete), terminal.PrintMessage),
		actionCommand("publish ID", "Publish a draft"),
		actionCommand("correct-article COLLECTION ARTICLE",
			"Give a paper's collection another article, by its DOI or bibcode"),
		actionCommand("repoint ID [URL]", "Make an adopted DOI lead to an address, or else to its landing page here"),
		actionCommand("release ID", "Make a record's data public today"),
		actionCommand("aggregate ID SOURCE...", "Add sources to an aggregate"),
		actionCommand("withdraw ID", "Withdraw a published record, which leaves its tombstone"),
		actionCommand("reinstate ID", "Undo a withdrawal"),
		actionCommand("validate ID", "Look for a record's data now; a reviewer can award level 3 or 4"),
		actionCommand("confirm ID",
			"Count a DOI that doi.org has as this record's, which deposits may then overwrite; see `adopt`"),
		actionCommand("accept-mirror ID MIRROR", "Add another repository's mirror to a record's menu"),
		actionCommand("refuse-mirror ID MIRROR", "Take such a mirror off the menu"),
	}
}

// actionCommand returns the command for a step in a record's life cycle, which is the first word of use.
func actionCommand(use, short string) *cobra.Command {
	action, _, _ := strings.Cut(use, " ")
	var details api.Action
	// changed is kept for PostRunE, which chooses the exit code after the record has been printed.
	var changed catalog.Changed
	act := func(ctx context.Context, c *remote.Client, arguments []string) (catalog.Changed, error) {
		switch action {
		case "aggregate":
			details.Sources = arguments[1:]
		case "repoint":
			if len(arguments) > 1 {
				details.URL = arguments[1]
			}
		case "correct-article":
			details.Article = arguments[1]
		case "accept-mirror", "refuse-mirror":
			details.Mirror = arguments[1]
		}
		var err error
		changed, err = records.Act(ctx, c, arguments[0], action, details)
		return changed, err
	}
	command := apiCommand(use, short, act, records.Print)
	flags := command.Flags()
	switch action {
	case "publish":
		command.Long = short + ".\n\nExit status: 3 if a collection stays a draft, since doi.org could not be asked."
		command.PostRunE = func(*cobra.Command, []string) error {
			if changed.State == record.Draft {
				return exit.With(exit.Unavailable)
			}
			return nil
		}
		flags.BoolVar(&details.InPress, "in-press", false, inPressUsage)
	case "correct-article":
		flags.StringVar(&details.Bibcode, "bibcode", "", "the article's `bibcode`, beside its DOI")
		flags.BoolVar(&details.InPress, "in-press", false, inPressUsage)
	case "withdraw":
		flags.StringVar(&details.Reason, "reason", "", "`text` that the tombstone shows")
	case "validate":
		command.Long = short + ".\n\nExit status: 1 if the data's URL is down."
		command.PostRunE = func(*cobra.Command, []string) error {
			if changed.Unreachable {
				return exit.With(exit.Wrong)
			}
			return nil
		}
		flags.IntVar(&details.Level, "level", 0, "the `level` to award: 3 or 4, or 2 to take that back")
		flags.StringVar(&details.By, "by", "",
			"`URI` of the organisation that awards it (default: one for the reviewer's token)")
	}
	return command
}
