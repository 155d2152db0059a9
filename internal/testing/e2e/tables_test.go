package e2e

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func (g *gateway) description(doi string) record.Description {
	g.t.Helper()
	return decode[record.View](g.t, g.send(200, "GET /api/v1/records/"+doi, "", asReviewer).body).Description
}

func workbookOf(t *testing.T, rows ...[]string) string {
	var saved bytes.Buffer
	if err := table.WriteWorkbook(&saved, "Ours", rows); err != nil {
		t.Fatal(err)
	}
	return saved.String()
}

func TestTablesThatWereMisread(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		file, suffix string
		// want are patterns for the record's JSON, and said is a part of the report.
		want []string
		said string
	}{
		{"03a-b1950.csv", "obs.31", []string{`\[266\.416[78]\d*,-29\.007[67]`}, "!warning"},
		{"03b-ra-deg.csv", "obs.32", []string{`\[10\.6847\d*,41\.2691`}, "!warning"},
		{"03c-brackets.csv", "obs.33", []string{`"2012-02-08T21:00:00Z"`, `"1.5 GB"`,
			`"creators":\[\{"name":"Doe, Jane","name_identifiers":\[\{[^}]*0000-0002-1825-0097[^}]*\}\]\}\]`},
			"!warning"},
		{"04-radians.ecsv", "data.901", []string{`\[10\.6845\d*,41\.2690`}, "2 created"},
		{"05-creators.csv", "obs.51", []string{
			`Jane","affiliation":\[\{"name":"MIT"\}\]`, `Rick","affiliation":\[\{"name":"ESO"\}\]`}, "!warning"},
		{"05-creators.csv", "obs.52", []string{`\[\{"name":"Doe, Jane"\},\{"name":"Roe, Rick"\}\]`}, "3 created"},
		{"05-creators.csv", "obs.53", []string{`"Doe, J."\},\{"name":"Roe, R."\},\{"name":"Poe, E."`}, "3 created"},
		{"08-mjd-orcid.csv", "obs.81", []string{`"date":"2012-02-09"`, `0000-0002-1825-0097`}, "ror.example"},
		{"09-table.ecsv", "data.902", []string{`\[23.4621,30.66\]`, `"30.00 ks Exposure Time"`}, "2 created"},
		{"09-table.fits", "data.902", []string{`\[23.4621,30.66\]`, `"30.00 ks Exposure Time"`}, "2 created"},
		{"09-table.vot", "data.902", []string{`\[23.4621,30.66\]`, `"30.00 ks Exposure Time"`}, "2 created"},
		{"09-table.xlsx", "data.901", []string{`"title":"M31"`, `"Doe, Jane"`}, "1 created"},
	} {
		t.Run(c.file, func(t *testing.T) {
			g := startGateway(t, minimal)
			wantText(t, g.records(0, "import", "--publish", recordCase(c.file)), c.said)
			stored := encode(g.description("10.5555/" + c.suffix))
			for _, pattern := range c.want {
				if !regexp.MustCompile(pattern).MatchString(stored) {
					t.Errorf("%s lacks %s", stored, pattern)
				}
			}
			// The API reads the file as the command does.
			content, _ := os.ReadFile(recordCase(c.file))
			report := decode[api.ImportReport](t, g.send(200, toArchive, string(content), asReviewer).body)
			if report.Unchanged == 0 || report.Unchanged != len(report.Results) {
				t.Errorf("sent again: %+v", report)
			}
		})
	}
}

func TestAReportUsesTheTablesOwnHeadings(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal)
	const header = "ObsID,Title,Authors,Publisher,Publication Year,Data URL,Version\n"
	const bad = header + "1,a,,P,2020,,\n2,b,,P,2020,,\n3,c,A,P,20,,\n4,d,A,P,2020,nowhere,\n5,e,A,P,2020,,7\n"
	wanted := []string{"needs Authors", `Publication Year: "20" is not`, `Data URL: "nowhere"`}
	wantText(t, g.records(1, "import", "--publish", writeFile(t, "bad.csv", bad)), append(wanted, "lines 2-3")...)
	var refusals string
	for _, outcome := range decode[api.ImportReport](t, g.send(200, toArchive, bad, asReviewer).body).Results {
		refusals += outcome.Error + "\n"
	}
	wantText(t, refusals, wanted...)

	emptied := writeFile(t, "emptied.csv", header+"5,e,A,P,2020,,\n")
	wantText(t, g.records(0, "import", emptied), `under "Version" is empty`, "!Data URL")
}

func TestABibliographyAndNetworksComeFromWorkbooks(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal, withArticles(t))
	g.send(200, toArchive, "id,class,title,creator,publisher,year\n7,observation,T,C,P,2020\n", asReviewer)
	papers := workbookOf(t, []string{"Paper", "ObsID", "Published (MJD)"}, []string{"10.1234/a", "7", "55966"},
		[]string{"10.1234/b"}, []string{"10.1234/c"})
	wantText(t, g.records(1, "import-bibliography", writeFile(t, "papers.xlsx", papers)),
		"datasets: 1", "2 records, at", "rows 3-4: ObsID: it names no dataset")
	wantText(t, g.send(200, "GET /api/v1/articles/10.1234/a", "").body, "2012-02-09")

	networks := workbookOf(t, []string{"Code", "DOI", "Start (MJD)"}, []string{"XQ", "10.1234/xq", "54282"})
	run(t, 0, "", "networks", "import", "--server", g.URL, "--admin-token", adminToken,
		writeFile(t, "n.xlsx", networks))
	wantText(t, g.send(200, "GET /network/doi/", "").body, "XQ_2007,doi:10.1234/xq")
}

// export returns a gateway's table, and the file that has it.
func (g *gateway) export(format string) (content, path string) {
	g.t.Helper()
	path = filepath.Join(g.t.TempDir(), "records."+format)
	g.records(0, "export", "--format", format, "--output", path)
	data, err := os.ReadFile(path)
	if err != nil {
		g.t.Fatal(err)
	}
	return string(data), path
}

// wantRoundTrip imports a gateway's export into itself and into a fresh one, in each format.
func wantRoundTrip(t *testing.T, g *gateway, flags ...string) {
	t.Helper()
	listed := decode[api.Records](t, g.records(0, "list", "--format=json")).Records
	before, _ := g.export("csv")
	for _, format := range []string{"csv", "xlsx"} {
		_, path := g.export(format)
		wantText(t, g.records(0, "import", path), fmt.Sprintf("0 created, 0 updated, %d unchanged", len(listed)),
			"!is empty", "!left out")
		fresh := startGateway(t, flags...)
		fresh.records(0, "import", fmt.Sprint("--publish=", listed[0].State == record.Published), path)
		if after, _ := fresh.export("csv"); after != before {
			t.Errorf("%s: %s", format, cmp.Diff(strings.Split(before, "\n"), strings.Split(after, "\n")))
		}
		for _, summary := range listed {
			if diff := cmp.Diff(g.description(summary.Identifier), fresh.description(summary.Identifier)); diff != "" {
				t.Errorf("%s, %s: %s", format, summary.Identifier, diff)
			}
		}
	}
}

func TestAnExportComesBackWhole(t *testing.T) {
	t.Parallel()
	flags := []string{minimal, withArticles(t)}
	g := startGateway(t, flags...)
	template, _ := g.export("csv")
	wantText(t, template, "identifier,id,class,title", "orcid", "ra (deg)")
	wantText(t, g.records(0, "import", writeFile(t, "filled.csv", template+",1000,,T,,C,,,,P,2020\n"), "--publish"),
		"1 created", "!warning")

	const basics = `"publisher": "P", "publication_year": 2020, `
	hard := `[{` + basics + `"title": "numbered by the gateway", "creator": "A"},
		{` + basics + `"id": "00928", "class": "observation", "title": "=1+1", "version": "1.10",
			"abstract": "-", "creators": [{"name": "Black and Decker"}, {"name": "@Doe; J", "name_type": "Personal"}]},
		{` + basics + `"id": "long", "title": "'=x_x000D_", "creator": "A",
			"abstract": "` + strings.Repeat("é ", 30_000) + `.",
			"subjects": ["a", {"subject": "M31", "subject_scheme": "Target"}, "b"],
			"dates": {"date": "in spring", "date_type": "Collected"}}]`
	g.records(0, "import", "--publish", writeFile(t, "hard.json", hard), recordCase("05-creators.csv"),
		recordCase("03a-b1950.csv"), recordCase("11-name-identifiers.json"))
	g.records(0, "cite", "--article=10.1234/paper", "--title=A paper", "--author=Doe, J.", "--dataset=10.5555/obs.51")
	exported, _ := g.export("csv")
	wantText(t, exported, ",'=1+1,", "!,=1+1")
	wantRoundTrip(t, g, flags...)

	edited := strings.NewReplacer("Sgr A*", "Sagittarius A*", "{Black and Decker}", "Stanley").Replace(exported)
	wantText(t, g.records(0, "import", writeFile(t, "edited.csv", edited)), "2 updated", "obs.31 (published): titles")
}

func TestAnExportComesBackWholeUnderPatternsAndFixedFields(t *testing.T) {
	t.Parallel()
	const chandra = "--config=../../../config/examples/chandra.toml"
	g := startGateway(t, chandra)
	for _, sample := range testenv.SamplePaths(t, "fits") {
		if strings.Contains(sample, "fov1") {
			g.records(0, "import", sample)
		}
	}
	g.records(0, "import", writeFile(t, "more.csv", "id,title,collected\n927,A deep look,2012-02-09\n"))
	wantRoundTrip(t, g, chandra)
}

func TestRealRecordsComeBackWholeFromAnExport(t *testing.T) {
	t.Parallel()
	flags := []string{minimal, withArticles(t)}
	g := startGateway(t, flags...)
	for i, sample := range testenv.SamplePaths(t, "") {
		isExample := strings.Contains(sample, "kernel-4.7/example") || strings.Contains(sample, "datacite/records/fdsn")
		if isExample || strings.Contains(sample, "datacite/api/get-200-10") || strings.HasSuffix(sample, "fov1.fits") {
			g.records(0, "import", "--publish", fmt.Sprint("--identifier=10.5555/sample.", i), sample)
		}
	}
	wantRoundTrip(t, g, flags...)
}
