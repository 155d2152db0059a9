package papers

import (
	"fmt"
	"testing"
	"time"
)

func TestFigures(t *testing.T) {
	released := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	var b Bibliography
	for number := range int64(5) {
		b.Datasets = append(
			b.Datasets,
			Dataset{Number: number, Identifier: fmt.Sprint(number), ReleasedAt: released, Usage: Usage{Resolutions: number}},
		)
	}
	// 3 is an aggregate of 1 and 2, and 9 is another repository's aggregate of 3.
	b.Sources = []Source{{3, 1}, {3, 2}, {9, 3}}
	b.Citations = []Citation{
		{1, 100, "2022"},
		{1, 101, "2020-01-11"},
		{3, 100, "2022"},
		{9, 102, "2030"},
		{4, 103, "2019-12"},
		{4, 104, ""},
	}
	r := Measure(b)
	var got []string
	for _, d := range r.PerDataset {
		got = append(got, fmt.Sprintf("%s:%d+%d", d.Identifier, d.Papers, d.ThroughAggregates))
	}
	for _, c := range [][2]string{
		{fmt.Sprint(got), "[1:2+1 4:2+0 3:1+1 2:0+2 0:0+0]"},
		{fmt.Sprint(r.Papers, r.Cited, r.CitedThroughAggregates, r.CitedShare), "4 3 1 0.6"},
		{fmt.Sprint(*r.MedianDays, r.Resolutions), "10 10"},
		{fmt.Sprint(r.PapersPerYear), "[{2019 1} {2020 1} {2021 0} {2022 1} {unknown 1}]"},
		{fmt.Sprint(r.PapersPerDataset[:4]), "[{0 2} {1 1} {2 2} {3 0}]"},
		{fmt.Sprint(r.YearsToFirstPaper[:4]), "[{before 1} {0–1 1} {1–2 0} {2–3 1}]"},
	} {
		if c[0] != c[1] {
			t.Errorf("%s, want %s", c[0], c[1])
		}
	}
}

func TestPapersPerYear(t *testing.T) {
	for _, c := range []struct {
		name   string
		papers map[int64]string
		want   string
	}{
		{"none", nil, "[]"},
		{"a gap", map[int64]string{1: "2020-03", 2: "2022", 3: "2022-01-01"}, "[{2020 1} {2021 0} {2022 2}]"},
		{"a mistyped year", map[int64]string{1: "1020", 2: "2020"}, "[{1020 1} {2020 1}]"},
		{"no date", map[int64]string{1: ""}, "[{unknown 1}]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := fmt.Sprint(perYear(c.papers)); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}
