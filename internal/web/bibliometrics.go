package web

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/catalog/figure"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/catalog/record"
)

func (s *site) bibliometrics(r *http.Request) (*papers.Report, error) {
	// One report is worth many searches.
	if err := s.searches.take(s.client(r), min(10, s.searches.perMinute)); err != nil {
		return nil, err
	}
	return s.Meter.Report(r.Context(), mux.Vars(r)["repo"])
}

func (s *site) bibliometricsAPI(w http.ResponseWriter, r *http.Request) error {
	p := parametersOf(r)
	asCSV := p.Get("format") == "csv" || !p.Has("format") && quality(r, "text/csv") > quality(r, "application/json")
	if p.only("format", "table"); !slices.Contains([]string{"", "json", "csv"}, p.Get("format")) || !slices.Contains([]string{"", "datasets", "summary"}, p.Get("table")) {
		p.failf("the format must be json or csv, and the table datasets or summary")
	}
	if p.err != nil {
		return p.err
	}
	figures, err := s.bibliometrics(r)
	if w.Header().Set("Vary", "Accept"); err != nil || !asCSV {
		return answer(w, figures, err)
	}
	table, write := "datasets", papers.DatasetFigures
	if p.Get("table") == "summary" {
		table, write = "summary", papers.SummaryFigures
	}
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="%s-%s.csv"`, figures.Repository, table))
	w.WriteHeader(http.StatusOK)
	return write(w, figures)
}

type barChart struct {
	Title, Caption string
	Bars           []figure.Bar
}

func newBarChart(title, caption string, bins []papers.Bin) barChart {
	labels, counts := make([]string, len(bins)), make([]int, len(bins))
	for i, bin := range bins {
		labels[i], counts[i] = bin.Label, bin.Count
	}
	return barChart{title, caption, figure.NewBars(labels, counts)}
}

type bibliometricsPage struct {
	*papers.Report
	Archive       *record.Repository
	Share, Median string
	Charts        []barChart
	Table         paged[papers.Dataset]
}

func (s *site) bibliometricsPage(w http.ResponseWriter, r *http.Request) error {
	figures, err := s.bibliometrics(r)
	if err != nil {
		return err
	}
	page := bibliometricsPage{
		Report: figures, Share: fmt.Sprintf("%.0f%%", 100*figures.CitedShare), Table: paginate(r, "datasets", figures.PerDataset),
		Charts: []barChart{
			newBarChart("Papers per year", "By the year of publication.", figures.PapersPerYear),
			newBarChart("Papers per dataset", "How many datasets are cited by so many papers.", figures.PapersPerDataset),
			newBarChart("From release to first paper", "How many datasets waited so many years. A team may publish before its data is public.", figures.YearsToFirstPaper),
		},
	}
	if page.Archive, _ = s.Catalog.Repository(figures.Repository); figures.MedianDays != nil {
		page.Median = fmt.Sprintf("%.1f years", float64(*figures.MedianDays)/365.25)
	}
	return s.render(w, r, http.StatusOK, "repository", page.Archive.Name, page)
}
