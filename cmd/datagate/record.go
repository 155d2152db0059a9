package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/batch"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/report"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
)

// oneRecordCommands returns the subcommands of `records` that act on a single record.
func oneRecordCommands() []*cobra.Command {
	return []*cobra.Command{
		adminCall("show ID", "Show a record; with --format json, as `edit` takes it", report.Record, getRecord),
		adminCall("history ID", "List a record's history, newest first", report.History, getHistory),
		adminCall("fits-card ID", "Print the DS_IDENT card for a record, which may be a draft", writeCard,
			func(ctx context.Context, c *remote.Client, arguments []string) (card, error) {
				r, err := getRecord(ctx, c, arguments)
				if strings.ContainsFunc(r.Identifier, func(c rune) bool { return c > unicode.MaxASCII }) {
					err = fmt.Errorf("a FITS header can hold only ASCII, and %s has other characters", r.Identifier)
				}
				return card{export.FITSCard(r.Identifier)}, err
			}),
		adminCall("edit FILE", "Replace a record by its edited JSON, unless it has changed since `show`", report.Record, editRecord),
		adminCall("reprocess ID [FILE]", "Give a record a new version, with what a JSON or FITS file says", report.Record, reprocessRecord),
		adminCall("delete ID", "Delete a draft", report.Done, func(ctx context.Context, c *remote.Client, arguments []string) (report.Message, error) {
			_, err := remote.Send[struct{}](ctx, c, fetch.Request{Method: http.MethodDelete, URL: recordRoute(arguments[0])})
			return report.Message{Text: "The draft " + arguments[0] + " is deleted."}, err
		}),
		actionCommand("publish ID", "Publish a draft"),
		actionCommand("correct-article COLLECTION ARTICLE",
			"Give a paper's collection another article, by its DOI or bibcode"),
		actionCommand("repoint ID [URL]", "Make an adopted DOI lead to an address, or else to its landing page here"),
		actionCommand("release ID", "Make a record's data public today"),
		actionCommand("aggregate ID SOURCE...", "Add sources to an aggregate"),
		actionCommand("withdraw ID", "Withdraw a published record, which leaves its tombstone"),
		actionCommand("reinstate ID", "Undo a withdrawal"),
		actionCommand("validate ID", "Look for a record's data now; a reviewer can award level 3 or 4"),
		actionCommand("confirm ID", "Count a DOI that doi.org has as this record's, which deposits may then overwrite; see `adopt`"),
		actionCommand("accept-mirror ID MIRROR", "Add another repository's mirror to a record's menu"),
		actionCommand("refuse-mirror ID MIRROR", "Take such a mirror off the menu"),
	}
}

func recordRoute(name string) string { return record.Path(identifier.Unwrap(name)) }

func getRecord(ctx context.Context, c *remote.Client, arguments []string) (catalog.Changed, error) {
	return remote.Get[catalog.Changed](ctx, c, recordRoute(arguments[0]))
}

func getHistory(ctx context.Context, c *remote.Client, arguments []string) (all api.History, _ error) {
	for cursor := ""; ; {
		page, err := remote.Get[api.History](ctx, c, "/history/"+identifier.Escape(identifier.Unwrap(arguments[0]))+"?cursor="+cursor)
		if all.Entries, cursor = append(all.Entries, page.Entries...), page.Cursor; err != nil || cursor == "" {
			return all, err
		}
	}
}

type card struct {
	Lines []string `json:"cards"`
}

func writeCard(w io.Writer, c card) error {
	_, err := fmt.Fprintln(w, strings.Join(c.Lines, "\n"))
	return err
}

func editRecord(ctx context.Context, c *remote.Client, arguments []string) (catalog.Changed, error) {
	data, err := textio.ReadFile(arguments[0], api.MaxRecordsBody)
	if err != nil {
		return catalog.Changed{}, err
	}
	var read struct {
		Identifier string
		Revision   int64
	}
	text, err := textio.Decode(data, "")
	if err == nil {
		err = json.Unmarshal([]byte(text.Content), &read)
	}
	if err != nil || read.Identifier == "" || read.Revision == 0 {
		return catalog.Changed{}, fmt.Errorf("%s: it must be JSON with the identifier and revision that `records show --format json` gave: %w", arguments[0], cmp.Or(err, errors.New("one is missing")))
	}
	return remote.Send[catalog.Changed](ctx, c, fetch.Request{
		Method: http.MethodPut, URL: recordRoute(read.Identifier), Body: data, Header: http.Header{"If-Match": {fmt.Sprintf(`"%d"`, read.Revision)}},
	})
}

func reprocessRecord(ctx context.Context, c *remote.Client, arguments []string) (_ catalog.Changed, err error) {
	request := fetch.Request{Method: http.MethodPost, URL: recordRoute(arguments[0]) + "/reprocess"}
	if len(arguments) > 1 {
		if request.Body, err = textio.ReadFile(arguments[1], api.MaxRecordsBody); err != nil {
			return catalog.Changed{}, fmt.Errorf("%w; `records import` reads a newer FITS file of any size as a reprocessing", err)
		}
	}
	return remote.Send[catalog.Changed](ctx, c, request)
}

func actionCommand(use, short string) *cobra.Command {
	var given api.Action
	var changed catalog.Changed
	action, _, _ := strings.Cut(use, " ")
	command := adminCall(use, short, report.Record, func(ctx context.Context, c *remote.Client, arguments []string) (catalog.Changed, error) {
		switch action {
		case "aggregate":
			given.Sources = arguments[1:]
		case "repoint":
			given.URL = strings.Join(arguments[1:], "")
		case "correct-article":
			given.Article = arguments[1]
		case "accept-mirror", "refuse-mirror":
			given.Mirror = arguments[1]
		}
		var err error
		changed, err = remote.Post[catalog.Changed](ctx, c, recordRoute(arguments[0])+"/"+action, given)
		return changed, err
	})
	switch action {
	case "publish":
		command.Long = short + ".\n\nExit status: 3 if a collection stays a draft, since doi.org could not be asked."
		command.PostRunE = func(*cobra.Command, []string) error {
			if changed.State == record.Draft {
				return &exitError{code: report.ExitUnavailable}
			}
			return nil
		}
		command.Flags().BoolVar(&given.InPress, "in-press", false, inPressHelp)
	case "correct-article":
		command.Flags().StringVar(&given.Bibcode, "bibcode", "", "the article's `bibcode`, beside its DOI")
		command.Flags().BoolVar(&given.InPress, "in-press", false, inPressHelp)
	case "withdraw":
		command.Flags().StringVar(&given.Reason, "reason", "", "`text` that the tombstone shows")
	case "validate":
		command.Long = short + ".\n\nExit status: 1 if the data's URL is down."
		command.PostRunE = func(*cobra.Command, []string) error {
			if changed.Unreachable {
				return &exitError{code: report.ExitWrong}
			}
			return nil
		}
		command.Flags().IntVar(&given.Level, "level", 0, "the `level` to award: 3 or 4, or 2 to take that back")
		command.Flags().StringVar(&given.By, "by", "", "`URI` of the organisation that awards it (default: one for the reviewer's token)")
	}
	return command
}

// listRepositories returns the gateway's, of which the token reaches at least one.
func listRepositories(ctx context.Context, c *remote.Client) ([]api.Repository, error) {
	list, err := remote.Get[api.Repositories](ctx, c, "/repositories")
	switch {
	case err != nil:
	case len(list.Repositories) == 0:
		err = errors.New("the gateway has no repository; add a [[repository]] to its settings file")
	case !slices.ContainsFunc(list.Repositories, func(r api.Repository) bool { return r.Writable }):
		err = errNoToken
	}
	return list.Repositories, err
}

// repositoryFlag returns a function that gives the repository's route: that of
// the one named, or else of the only one that the token reaches.
func repositoryFlag(command *cobra.Command) func(context.Context, *remote.Client) (string, error) {
	given := command.Flags().String("repository", "", "`id` of the repository (default: the only one that the token reaches)")
	return func(ctx context.Context, c *remote.Client) (string, error) {
		if *given != "" {
			return "/repositories/" + url.PathEscape(*given), nil
		}
		list, err := listRepositories(ctx, c)
		reached := (&batch.Citer{Repositories: list}).Reached()
		switch {
		case err != nil:
			return "", err
		case len(reached) > 1:
			return "", fmt.Errorf("choose a repository with --repository: %s", strings.Join(reached, ", "))
		}
		return "/repositories/" + reached[0], nil
	}
}

func listCommand() *cobra.Command {
	var state string
	var repository func(context.Context, *remote.Client) (string, error)
	command := adminCall("list", "List a repository's records, oldest first", report.Records, func(ctx context.Context, c *remote.Client, _ []string) (api.Records, error) {
		all := api.Records{Records: []catalog.Summary{}}
		route, err := repository(ctx, c)
		for cursor := ""; err == nil; {
			var page api.Records
			page, err = remote.Get[api.Records](ctx, c, route+"/records?"+url.Values{"state": {state}, "limit": {"1000"}, "cursor": {cursor}}.Encode())
			if all.Records, cursor = append(all.Records, page.Records...), page.Cursor; cursor == "" {
				break
			}
		}
		return all, err
	})
	repository = repositoryFlag(command)
	command.Flags().StringVar(&state, "state", "", "only those in this `state`: draft, published or withdrawn")
	return command
}
