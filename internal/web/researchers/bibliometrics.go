package researchers

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog/figure"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/web/site"
)

func (h *Handlers) bibliometrics(r *http.Request) (*papers.Report, error) {
	if err := h.Site.AdmitReport(r); err != nil {
		return nil, err
	}
	return h.Meter.Report(r.Context(), mux.Vars(r)["repo"])
}

func (h *Handlers) bibliometricsAPI(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	p.Only("format", "table")
	knownFormat := slices.Contains([]string{"", "json", "csv"}, p.Get("format"))
	knownTable := slices.Contains([]string{"", "datasets", "summary"}, p.Get("table"))
	if !knownFormat || !knownTable {
		p.Failf("the format must be json or csv, and the table datasets or summary")
	}
	if err := p.Err(); err != nil {
		return err
	}
	w.Header().Set("Vary", "Accept")
	figures, err := h.bibliometrics(r)
	if err != nil {
		return err
	}
	asCSV := site.Quality(r, "text/csv") > site.Quality(r, "application/json")
	if p.Has("format") {
		asCSV = p.Get("format") == "csv"
	}
	if !asCSV {
		respond.JSON(w, http.StatusOK, figures)
		return nil
	}
	table := cmp.Or(p.Get("table"), "datasets")
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="%s-%s.csv"`, figures.Repository, table))
	w.WriteHeader(http.StatusOK)
	if table == "summary" {
		return papers.SummaryFigures(w, figures)
	}
	return papers.DatasetFigures(w, figures)
}

type barChart struct {
	Title, Caption string
	Bars           []figure.Bar
}

func newBarChart(title, caption string, bins []papers.Bin) barChart {
	labels := make([]string, len(bins))
	counts := make([]int, len(bins))
	for i, bin := range bins {
		labels[i] = bin.Label
		counts[i] = bin.Count
	}
	return barChart{Title: title, Caption: caption, Bars: figure.NewBars(labels, counts)}
}

type bibliometricsPage struct {
	*papers.Report
	Archive       *record.Repository
	Share, Median string
	Charts        []barChart
	Table         site.Paged[papers.Dataset]
}

func (h *Handlers) bibliometricsPage(w http.ResponseWriter, r *http.Request) error {
	figures, err := h.bibliometrics(r)
	if err != nil {
		return err
	}
	archive, _ := h.Catalog.Repository(figures.Repository)
	page := bibliometricsPage{
		Report:  figures,
		Archive: archive,
		Share:   fmt.Sprintf("%.0f%%", 100*figures.CitedShare),
		Table:   site.Paginate(h.Site, r, "datasets", figures.PerDataset),
		Charts: []barChart{
			newBarChart("Papers per year", "By the year of publication.", figures.PapersPerYear),
			newBarChart("Papers per dataset",
				"How many datasets are cited by so many papers.", figures.PapersPerDataset),
			newBarChart("From release to first paper",
				"How many datasets waited so many years. A team may publish before its data is public.",
				figures.YearsToFirstPaper),
		},
	}
	if figures.MedianDays != nil {
		page.Median = fmt.Sprintf("%.1f years", float64(*figures.MedianDays)/365.25)
	}
	return h.Site.Render(w, r, http.StatusOK, "repository", archive.Name, page)
}
