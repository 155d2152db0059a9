package batch

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/remote"
)

// exportRequests is how many records are fetched at once.
const exportRequests = 4

// Export is a repository's records as a table.
type Export struct {
	// Rows start with the header.
	Rows [][]string
	// States counts the records in the table.
	States map[record.State]int
	// Networks counts the records that are left out, since only the mapping of networks can make them.
	Networks int
}

// ExportRecords fetches the records of a repository, oldest first. The route is the
// repository's. An empty state picks all. Progress is told how many more are done.
func ExportRecords(
	ctx context.Context, client *remote.Client, route string, state record.State, progress func(int),
) (Export, error) {
	export := Export{States: map[record.State]int{}}
	exporter := intake.NewExporter()
	query := url.Values{"state": {string(state)}, "limit": {"1000"}}
	for {
		page, err := remote.Get[api.Records](ctx, client, route+"/records?"+query.Encode())
		if err != nil {
			return export, err
		}
		var wanted []catalog.Summary
		for _, summary := range page.Records {
			if summary.Class == record.Network {
				export.Networks++
				continue
			}
			export.States[summary.State]++
			wanted = append(wanted, summary)
		}
		rows, err := fetchRows(ctx, client, exporter, wanted)
		if err != nil {
			return export, err
		}
		export.Rows = append(export.Rows, rows...)
		progress(len(page.Records))
		if page.Cursor == "" {
			export.Rows = exporter.Table(export.Rows)
			return export, nil
		}
		query.Set("cursor", page.Cursor)
	}
}

func fetchRows(
	ctx context.Context, client *remote.Client, exporter *intake.Exporter, summaries []catalog.Summary,
) ([][]string, error) {
	rows := make([][]string, len(summaries))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(exportRequests)
	for i, summary := range summaries {
		group.Go(func() error {
			view, err := remote.Get[record.View](ctx, client, "/records/"+identifier.Escape(summary.Identifier))
			if problem, ok := errors.AsType[*api.Problem](err); ok && problem.Status == http.StatusNotFound &&
				summary.State == record.Draft {
				return nil // it was deleted since it was listed
			}
			if err == nil {
				rows[i], err = exporter.Row(new(view.ForExport()))
			}
			if err != nil {
				return fmt.Errorf("%s: %w", summary.Identifier, err)
			}
			return nil
		})
	}
	err := group.Wait()
	return slices.DeleteFunc(rows, func(row []string) bool { return row == nil }), err
}
