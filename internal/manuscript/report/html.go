package report

import (
	_ "embed"
	"html/template"
	"io"
	"slices"

	"github.com/datagate/datagate/internal/format/style"
	"github.com/datagate/datagate/internal/manuscript/check"
)

//go:embed report.html
var reportSource string

var reportPage = template.Must(template.New("").Funcs(template.FuncMap{
	"summary":        Summary,
	"places":         places,
	"place":          place,
	"problem":        problemText,
	"citation":       Citation,
	"replacingDOI":   replacingDOI,
	"uncitedSummary": uncitedSummary,
	"style":          func() template.CSS { return template.CSS(style.Sheet) }, //nolint:gosec // our own file
	"only": func(dataset bool, results []check.Result) []check.Result {
		return slices.DeleteFunc(slices.Clone(results), func(r check.Result) bool { return r.Dataset != dataset })
	},
}).Parse(reportSource))

// writeHTML writes a page that needs no other file, to forward to an author.
func writeHTML(w io.Writer, r *check.Report) error { return reportPage.ExecuteTemplate(w, "page", r) }

// HTMLFragment writes the report as part of another page.
func HTMLFragment(w io.Writer, r *check.Report) error {
	return reportPage.ExecuteTemplate(w, "report", r)
}
