package report

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/scan"
)

func writeCSV(w io.Writer, r *check.Report) error {
	rows := [][]string{{
		"identifier", "status", "dataset", "cite_as", "doi", "suggestion", "occurrences", "notes", "metadata", "cited",
	}}
	for _, result := range r.Results {
		notes := slices.Clone(result.Notes)
		for _, o := range result.Occurrences {
			if o.Warning != "" {
				notes = append(notes, place(o)+": "+o.Warning+".")
			}
		}
		citation := ""
		if result.Metadata != nil {
			citation = Citation(result.Metadata)
		}
		rows = append(rows, []string{result.Input, string(result.Status), strconv.FormatBool(result.Dataset), result.CiteAs,
			result.DOI, result.Suggestion, places(result.Occurrences), strings.Join(notes, " "), citation,
			strconv.FormatBool(result.Cited)})
	}
	for _, p := range r.Problems {
		status := "warning"
		if p.Unreadable {
			status = "unreadable"
		}
		where := strings.TrimSuffix(place(scan.Occurrence{File: p.File, Line: p.Line}), ":0")
		rows = append(rows, []string{"", status, "", "", "", "", where, p.Message, "", ""})
	}
	return output.Spreadsheet(w, rows)
}
