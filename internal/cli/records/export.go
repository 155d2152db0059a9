package records

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/format/table"
)

// exportRequests is how many records are fetched at once.
const exportRequests = 4

// Export is a repository's records as a table.
type Export struct {
	// rows start with the header.
	rows [][]string
	// states counts the records in the table.
	states map[record.State]int
	// networks counts the records that are left out, since only the mapping of networks can make them.
	networks int
}

// FetchExport fetches the records of a repository, oldest first. An empty state picks all.
func FetchExport(ctx context.Context, c *remote.Client, repository string, state record.State) (*Export, error) {
	progress := terminal.CountProgress("exporting")
	defer progress.Clear()
	e := &Export{states: map[record.State]int{}}
	exporter := intake.NewExporter()
	err := eachPage(ctx, c, repository, state, func(page []catalog.Summary) error {
		var wanted []catalog.Summary
		for _, summary := range page {
			if summary.Class == record.Network {
				e.networks++
				continue
			}
			e.states[summary.State]++
			wanted = append(wanted, summary)
		}
		rows, err := fetchRows(ctx, c, exporter, wanted)
		if err != nil {
			return err
		}
		e.rows = append(e.rows, rows...)
		progress.Add(len(page))
		return nil
	})
	if err != nil {
		return nil, err
	}
	e.rows = exporter.Table(e.rows)
	return e, nil
}

func fetchRows(
	ctx context.Context, c *remote.Client, exporter *intake.Exporter, summaries []catalog.Summary,
) ([][]string, error) {
	rows := make([][]string, len(summaries))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(exportRequests)
	for i, summary := range summaries {
		group.Go(func() error {
			view, err := remote.Get[record.View](ctx, c, "/records/"+identifier.Escape(summary.Identifier))
			if summary.State == record.Draft && remote.RefusedWith(err, http.StatusNotFound) {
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
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(rows, func(row []string) bool { return row == nil }), nil
}

// Write writes the table as a workbook, or else as CSV.
func (e *Export) Write(w io.Writer, asWorkbook bool) error {
	if asWorkbook {
		return table.WriteWorkbook(w, "Records", e.rows)
	}
	return table.WriteCSV(w, e.rows)
}

// PrintNotes says what the table lacks.
func (e *Export) PrintNotes(w io.Writer) {
	if e.networks > 0 {
		fmt.Fprintf(w, "note: the records of networks are left out (%d), since they are made from the mapping\n",
			e.networks)
	}
	if len(e.states) > 1 {
		fmt.Fprintf(w, "note: the table does not say which records are published (%d), drafts (%d) "+
			"or withdrawn (%d); before an import with --publish, choose them with --state\n",
			e.states[record.Published], e.states[record.Draft], e.states[record.Withdrawn])
	}
}
