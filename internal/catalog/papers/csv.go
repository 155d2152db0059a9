package papers

import (
	"fmt"
	"io"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/output"
)

func optional(number *int) string {
	if number == nil {
		return ""
	}
	return fmt.Sprint(*number)
}

// DatasetFigures writes a row of CSV for each dataset.
func DatasetFigures(w io.Writer, r *Report) error {
	rows := [][]string{{
		"identifier", "title", "released", "papers", "papers_through_aggregates",
		"first_paper", "days_to_first_paper", "resolutions", "views",
	}}
	for _, d := range r.PerDataset {
		rows = append(rows, []string{
			d.Identifier, d.Title, record.Day(d.ReleasedAt), fmt.Sprint(d.Papers), fmt.Sprint(d.ThroughAggregates),
			d.FirstPaper, optional(d.DaysToFirstPaper), fmt.Sprint(d.Resolutions), fmt.Sprint(d.Views),
		})
	}
	return output.Spreadsheet(w, rows)
}

// SummaryFigures writes the totals and the distributions as CSV.
func SummaryFigures(w io.Writer, r *Report) error {
	rows := [][]string{
		{"figure", "bin", "value"},
		{"datasets", "", fmt.Sprint(r.Datasets)},
		{"papers", "", fmt.Sprint(r.Papers)},
		{"cited", "", fmt.Sprint(r.Cited)},
		{"cited_through_aggregates", "", fmt.Sprint(r.CitedThroughAggregates)},
		{"cited_share", "", fmt.Sprintf("%.4f", r.CitedShare)},
		{"median_days_to_first_paper", "", optional(r.MedianDays)},
		{"resolutions", "", fmt.Sprint(r.Resolutions)},
		{"views", "", fmt.Sprint(r.Views)},
	}
	addBins := func(figure string, bins []Bin) {
		for _, bin := range bins {
			rows = append(rows, []string{figure, bin.Label, fmt.Sprint(bin.Count)})
		}
	}
	addBins("papers_per_year", r.PapersPerYear)
	addBins("papers_per_dataset", r.PapersPerDataset)
	addBins("years_to_first_paper", r.YearsToFirstPaper)
	return output.Spreadsheet(w, rows)
}
