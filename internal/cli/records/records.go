// Package records does the work of the commands that keep a repository's records
// on a running gateway, and prints their answers.
package records

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"unicode"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
)

// pageSize is how many records are listed in one request.
const pageSize = "1000"

// recordRoute takes a record's DOI, any alias, or the archive's own id.
func recordRoute(name string) string { return record.Path(identifier.Unwrap(name)) }

// Get returns one record.
func Get(ctx context.Context, c *remote.Client, name string) (catalog.Changed, error) {
	return remote.Get[catalog.Changed](ctx, c, recordRoute(name))
}

// List returns a repository's records, oldest first. An empty state picks all.
func List(ctx context.Context, c *remote.Client, repository string, state record.State) (api.Records, error) {
	all := api.Records{Records: []catalog.Summary{}}
	err := eachPage(ctx, c, repository, state, func(page []catalog.Summary) error {
		all.Records = append(all.Records, page...)
		return nil
	})
	return all, err
}

func eachPage(
	ctx context.Context, c *remote.Client, repository string, state record.State, visit func([]catalog.Summary) error,
) error {
	query := url.Values{"state": {string(state)}, "limit": {pageSize}}
	for {
		page, err := remote.Get[api.Records](ctx, c, repositoryRoute(repository)+"/records?"+query.Encode())
		if err != nil {
			return err
		}
		if err := visit(page.Records); err != nil {
			return err
		}
		if page.Cursor == "" {
			return nil
		}
		query.Set("cursor", page.Cursor)
	}
}

// History returns a record's whole history, newest first.
func History(ctx context.Context, c *remote.Client, name string) (api.History, error) {
	route := "/history/" + identifier.Escape(identifier.Unwrap(name))
	var all api.History
	cursor := ""
	for {
		page, err := remote.Get[api.History](ctx, c, route+"?cursor="+cursor)
		if err != nil {
			return all, err
		}
		all.Entries = append(all.Entries, page.Entries...)
		if page.Cursor == "" {
			return all, nil
		}
		cursor = page.Cursor
	}
}

// Card is the lines of a FITS header that name a record.
type Card struct {
	Lines []string `json:"cards"`
}

// FITSCard returns the DS_IDENT card for a record.
func FITSCard(ctx context.Context, c *remote.Client, name string) (Card, error) {
	found, err := Get(ctx, c, name)
	if err != nil {
		return Card{}, err
	}
	if strings.ContainsFunc(found.Identifier, func(r rune) bool { return r > unicode.MaxASCII }) {
		return Card{}, fmt.Errorf("a FITS header can hold only ASCII, and %s has other characters", found.Identifier)
	}
	return Card{Lines: export.FITSCard(found.Identifier)}, nil
}

// Edit replaces a record by the JSON in a file, unless the record has changed since that revision.
func Edit(ctx context.Context, c *remote.Client, path string) (catalog.Changed, error) {
	data, err := textio.ReadFile(path, api.MaxRecordsBody)
	if err != nil {
		return catalog.Changed{}, err
	}
	name, revision, err := readRevision(data)
	if err != nil {
		return catalog.Changed{}, fmt.Errorf(
			"%s: it must be JSON with the identifier and revision that `records show --format json` gave: %w", path, err)
	}
	return remote.Send[catalog.Changed](ctx, c, fetch.Request{
		Method: http.MethodPut,
		URL:    recordRoute(name),
		Header: http.Header{"If-Match": {fmt.Sprintf(`"%d"`, revision)}},
		Body:   data,
	})
}

func readRevision(data []byte) (name string, revision int64, err error) {
	text, err := textio.Decode(data, "")
	if err != nil {
		return "", 0, err
	}
	var edited struct {
		Identifier string
		Revision   int64
	}
	if err := json.Unmarshal([]byte(text.Content), &edited); err != nil {
		return "", 0, err
	}
	if edited.Identifier == "" || edited.Revision == 0 {
		return "", 0, errors.New("one is missing")
	}
	return edited.Identifier, edited.Revision, nil
}

// Reprocess gives a record a new version, with what a JSON or FITS file says if one is given.
func Reprocess(ctx context.Context, c *remote.Client, name string, path ...string) (catalog.Changed, error) {
	request := fetch.Request{Method: http.MethodPost, URL: recordRoute(name) + "/reprocess"}
	if len(path) > 0 {
		body, err := textio.ReadFile(path[0], api.MaxRecordsBody)
		if err != nil {
			return catalog.Changed{}, fmt.Errorf(
				"%w; `records import` reads a newer FITS file of any size as a reprocessing", err)
		}
		request.Body = body
	}
	return remote.Send[catalog.Changed](ctx, c, request)
}

// Delete deletes a draft.
func Delete(ctx context.Context, c *remote.Client, name string) (terminal.Message, error) {
	if err := remote.Delete(ctx, c, recordRoute(name)); err != nil {
		return terminal.Message{}, err
	}
	return terminal.Message{Text: "The draft " + name + " is deleted."}, nil
}

// Act takes a step in a record's life cycle, such as publish or withdraw.
func Act(ctx context.Context, c *remote.Client, name, step string, details api.Action) (catalog.Changed, error) {
	return remote.Post[catalog.Changed](ctx, c, recordRoute(name)+"/"+step, details)
}
