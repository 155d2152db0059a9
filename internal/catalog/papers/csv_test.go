package papers

import (
	"io"
	"strings"
	"testing"
	"time"
)

func TestFiguresAsCSV(t *testing.T) {
	released := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	report := Measure(Bibliography{
		Datasets: []Dataset{
			{Number: 1, Identifier: "10.5555/a", Title: "=Uncited", ReleasedAt: released},
			{Number: 2, Identifier: "10.5555/b", Title: "M31, deep", ReleasedAt: released, Usage: Usage{3, 4}},
		},
		Citations: []Citation{{Dataset: 2, Article: 1, Published: "2019-12-30"}},
	})
	for _, c := range []struct {
		name  string
		write func(io.Writer, *Report) error
		want  []string
	}{
		{"datasets", DatasetFigures, []string{
			"identifier,title,released,papers,papers_through_aggregates,first_paper,days_to_first_paper," +
				"resolutions,views\n" +
				`10.5555/b,"M31, deep",2020-01-01,1,0,2019-12-30,-2,3,4` + "\n" +
				"10.5555/a,'=Uncited,2020-01-01,0,0,,,0,0\n",
		}},
		{"summary", SummaryFigures, []string{
			"figure,bin,value\ndatasets,,2\npapers,,1\ncited,,1\n",
			"cited_share,,0.5000\nmedian_days_to_first_paper,,-2\nresolutions,,3\nviews,,4\n",
			"papers_per_year,2019,1\npapers_per_dataset,0,1\npapers_per_dataset,1,1\n",
			"years_to_first_paper,before,1\n",
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var out strings.Builder
			if err := c.write(&out, report); err != nil {
				t.Fatal(err)
			}
			for _, want := range c.want {
				if !strings.Contains(out.String(), want) {
					t.Errorf("want %q in:\n%s", want, &out)
				}
			}
		})
	}
}
