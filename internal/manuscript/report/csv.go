package report

import (
	"io"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/scan"
)

func writeCSV(w io.Writer, r *check.Report) error {
	rows := [][]string{{"identifier", "status", "dataset", "cite_as", "doi", "suggestion", "occurrences", "notes", "metadata", "cited"}}
	for _, result := range r.Results {
		notes, citation := result.Notes, ""
		for _, o := range result.Occurrences {
			if o.Warning != "" {
				notes = append(notes[:len(notes):len(notes)], place(o)+": "+o.Warning+".")
			}
		}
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
		rows = append(rows, []string{"", status, "", "", "", "", strings.TrimSuffix(place(scan.Occurrence{File: p.File, Line: p.Line}), ":0"), p.Message, "", ""})
	}
	return output.Spreadsheet(w, rows)
}
