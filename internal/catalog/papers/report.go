// Package papers measures how a repository's datasets are cited and used.
package papers

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/format/textio"
)

// Bibliography is what a repository's figures are made from.
type Bibliography struct {
	// Datasets are all that were ever published.
	Datasets []Dataset
	// Citations are those of its datasets, and of every repository's aggregates.
	Citations []Citation
	Sources   []Source
}

// Citation is one article's use of one dataset. Published is its date, or "".
type Citation struct {
	Dataset, Article int64
	Published        string
}

// Source is a record that an aggregate is derived from.
type Source struct{ Aggregate, Source int64 }

// Dataset is a dataset with its figures.
type Dataset struct {
	Number     int64  `json:"-"`
	Identifier string `json:"identifier"`
	Title      string `json:"title"`
	// ReleasedAt is the Available date, or else when the record was published.
	ReleasedAt time.Time `json:"released_at"`
	Papers     int       `json:"papers"`
	// ThroughAggregates counts the further papers, which cite only an aggregate that has it.
	ThroughAggregates int    `json:"papers_through_aggregates"`
	FirstPaper        string `json:"first_paper,omitempty"`
	// DaysToFirstPaper is negative for a paper from before the release.
	DaysToFirstPaper *int `json:"days_to_first_paper,omitempty"`
	Usage
}

// Bin is a bar of a distribution.
type Bin struct {
	Label string `json:"label"`
	Count int    `json:"count"`
}

// Report is a repository's figures. Only papers_through_aggregates and the
// figures named after it count a paper that cites just an aggregate.
type Report struct {
	Repository string `json:"repository"`
	Papers     int    `json:"papers"`
	Datasets   int    `json:"datasets"`
	Cited      int    `json:"cited"`
	// CitedThroughAggregates counts the further datasets that are cited only so.
	CitedThroughAggregates int     `json:"cited_through_aggregates"`
	CitedShare             float64 `json:"cited_share"`
	MedianDays             *int    `json:"median_days_to_first_paper,omitempty"`
	Usage

	PapersPerYear     []Bin `json:"papers_per_year"`
	PapersPerDataset  []Bin `json:"papers_per_dataset"`
	YearsToFirstPaper []Bin `json:"years_to_first_paper"`
	// PerDataset has every dataset, the most cited first.
	PerDataset []Dataset `json:"per_dataset"`
}

type cachedReport struct {
	*Report
	until time.Time
}

// A report that takes longer than slowReport is cached, for twenty times as long as it took.
const slowReport = 250 * time.Millisecond

// Report returns a repository's figures, which the caller must not change.
func (m *Meter) Report(ctx context.Context, repository string) (*Report, error) {
	if _, err := m.Catalog.Repository(repository); err != nil {
		return nil, err
	}
	m.reporting.Lock()
	defer m.reporting.Unlock()
	if cached := m.cache[repository]; time.Now().Before(cached.until) {
		return cached.Report, nil
	}
	_ = m.Flush(ctx) // without it the counts are a minute old
	started := time.Now()
	b, err := m.Store.Bibliography(ctx, repository)
	if err != nil {
		return nil, err
	}
	report := Measure(b)
	report.Repository = repository
	delete(m.cache, repository)
	if took := time.Since(started); took > slowReport {
		if m.cache == nil {
			m.cache = map[string]cachedReport{}
		}
		m.cache[repository] = cachedReport{report, time.Now().Add(20 * took)}
	}
	return report, nil
}

// Measure works the figures out.
func Measure(b Bibliography) *Report {
	citing := map[int64][]Citation{}  // by dataset
	aggregates := map[int64][]int64{} // by source
	for _, c := range b.Citations {
		citing[c.Dataset] = append(citing[c.Dataset], c)
	}
	for _, s := range b.Sources {
		aggregates[s.Source] = append(aggregates[s.Source], s.Aggregate)
	}
	r := &Report{Datasets: len(b.Datasets), PerDataset: append([]Dataset{}, b.Datasets...)}
	papers := map[int64]string{}
	var counts, waits []int
	for i := range r.PerDataset {
		d := &r.PerDataset[i]
		d.measure(citing, aggregates)
		for _, c := range citing[d.Number] {
			papers[c.Article] = c.Published
		}
		counts = append(counts, d.Papers)
		if d.Papers > 0 {
			r.Cited++
		} else if d.ThroughAggregates > 0 {
			r.CitedThroughAggregates++
		}
		if d.DaysToFirstPaper != nil {
			waits = append(waits, *d.DaysToFirstPaper)
		}
		r.Resolutions += d.Resolutions
		r.Views += d.Views
	}
	r.Papers = len(papers)
	r.CitedShare = float64(r.Cited) / float64(max(1, r.Datasets))
	r.PapersPerYear = perYear(papers)
	r.PapersPerDataset = distribute(counts,
		[]string{"0", "1", "2", "3", "4–5", "6–10", "11–20", "21+"}, 1, 2, 3, 4, 6, 11, 21)
	r.YearsToFirstPaper = distribute(waits,
		[]string{"before", "0–1", "1–2", "2–3", "3–5", "5–10", "10+"}, 0, 365, 730, 1096, 1826, 3652)
	if waits != nil {
		slices.Sort(waits)
		r.MedianDays = new((waits[(len(waits)-1)/2] + waits[len(waits)/2]) / 2)
	}
	slices.SortStableFunc(r.PerDataset, func(a, b Dataset) int {
		return cmp.Or(cmp.Compare(b.Papers, a.Papers), cmp.Compare(b.ThroughAggregates, a.ThroughAggregates))
	})
	return r
}

// measure works out one dataset's figures.
func (d *Dataset) measure(citing map[int64][]Citation, aggregates map[int64][]int64) {
	articles := map[int64]bool{}
	var first time.Time
	for _, c := range citing[d.Number] {
		articles[c.Article] = true
		span, dated := textio.ParseSpan(c.Published)
		if !dated {
			continue
		}
		// A paper that is dated by its year or its month counts from the middle of that.
		middle := span.Start.Add(span.End.Sub(span.Start) / 2)
		if first.IsZero() || middle.Before(first) {
			first = middle
			d.FirstPaper = c.Published
		}
	}
	d.Papers = len(articles)
	if !first.IsZero() {
		// A time.Duration would overflow for a mistyped year.
		seconds := first.Unix() - d.ReleasedAt.Truncate(24*time.Hour).Unix()
		d.DaysToFirstPaper = new(int(math.Floor(float64(seconds) / 86400)))
	}
	// Add the papers of the aggregates that have the dataset, and of the aggregates that have those.
	seen := map[int64]bool{}
	queue := slices.Clone(aggregates[d.Number])
	for len(queue) > 0 {
		aggregate := queue[0]
		queue = queue[1:]
		if seen[aggregate] {
			continue
		}
		seen[aggregate] = true
		queue = append(queue, aggregates[aggregate]...)
		for _, c := range citing[aggregate] {
			articles[c.Article] = true
		}
	}
	d.ThroughAggregates = len(articles) - d.Papers
}

// perYear has every year from the first to the last, and then the papers without a date.
func perYear(papers map[int64]string) []Bin {
	counts := map[int]int{}
	undated := 0
	for _, published := range papers {
		yearText, _, _ := strings.Cut(published, "-")
		if year, err := strconv.Atoi(yearText); err == nil {
			counts[year]++
		} else {
			undated++
		}
	}
	bins := []Bin{}
	years := slices.Sorted(maps.Keys(counts))
	for i, year := range years {
		// Only short gaps are filled, so that one mistyped year does not add a thousand empty ones.
		if i > 0 && year-years[i-1] <= 30 {
			for between := years[i-1] + 1; between < year; between++ {
				bins = append(bins, Bin{Label: strconv.Itoa(between)})
			}
		}
		bins = append(bins, Bin{strconv.Itoa(year), counts[year]})
	}
	if undated > 0 {
		bins = append(bins, Bin{"unknown", undated})
	}
	return bins
}

// distribute counts values into bins, of which each but the first starts at its bound.
func distribute(values []int, labels []string, bounds ...int) []Bin {
	bins := make([]Bin, len(labels))
	for i, label := range labels {
		bins[i].Label = label
	}
	for _, value := range values {
		i, _ := slices.BinarySearch(bounds, value+1)
		bins[i].Count++
	}
	return bins
}
