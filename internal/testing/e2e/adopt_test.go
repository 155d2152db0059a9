package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/internal/demo/standin"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// seedRealDOIs gives the agency the recorded DOIs that have their XML, under its own prefix.
// It returns their metadata, and their answers as files to import.
func (a *agency) seedRealDOIs(t *testing.T) (metadata map[string]datacite.Metadata, files []string) {
	metadata = map[string]datacite.Metadata{}
	for _, path := range testenv.SamplePaths(t, "datacite/api") {
		if !strings.HasPrefix(filepath.Base(path), "get-200-10.") {
			continue
		}
		answer := readText(t, path)
		resource, err := datacite.ParseResource([]byte(answer))
		if err != nil {
			t.Fatal(path, err)
		}
		prefix, _, _ := strings.Cut(resource.DOI, "/")
		name := strings.ToLower(a.Prefix + strings.TrimPrefix(resource.DOI, prefix))
		resource.Tidy()
		metadata[name] = resource.Metadata
		a.Seed(name, standin.DOI{State: datacite.Findable, URL: resource.URL, XML: string(resource.XML(name))})
		files = append(files, writeFile(t, "doi.json", strings.ReplaceAll(answer, prefix+"/", a.Prefix+"/")))
	}
	return metadata, files
}

func TestAnArchivesFirstDayDamagesNoDOI(t *testing.T) {
	onEachDatabaseWithAgency(t, "10.5555", func(t *testing.T, a *agency, database string) {
		metadata, files := a.seedRealDOIs(t)
		before := a.DOIs()
		g := startGateway(t, a.flags(minimal, database)...)

		g.records(0, append([]string{"import", "--publish"}, files[:3]...)...)
		wantText(t, g.records(1, "status", "--wait"), "3 refused", "did not mint it", "`datagate records adopt 10.5555/")
		wantText(t, g.records(0, "adopt", "--dry-run"), "6 created, 3 updated", "dry run")
		wantText(t, g.records(0, "adopt"), "6 created, 3 updated, 0 unchanged, 0 refused")
		g.send(200, "POST /api/v1/repositories/archive/adoptions", `{"restart": true}`, asReviewer)
		g.crash()
		wantText(t, g.records(0, "deposit", "--all", "--wait"), "Records queued: 0", "9 deposited", "0 not deposited")
		if a.Writes() != 0 {
			t.Fatalf("%d writes", a.Writes())
		}

		table := "identifier,language\n"
		for name, doi := range before {
			g.wantRedirect("/resolve/"+name, doi.URL)
			table += name + ",eo\n"
		}
		wantText(t, g.records(0, "import", writeFile(t, "languages.csv", table)), "9 updated")
		wantText(t, g.records(0, "status", "--wait"), "9 deposited")
		for name, doi := range a.DOIs() {
			want := metadata[name]
			want.Language = "eo"
			want.MendParties() // one of them has an address as the name of its scheme
			deposited, err := datacite.ParseXML([]byte(doi.XML), "")
			if diff := cmp.Diff(want, deposited.Metadata); err != nil || diff != "" || doi.Handle != before[name].URL ||
				doi.State != datacite.Findable {
				t.Errorf("%s is %s at %s: %v\n%s", name, doi.State, doi.Handle, err, diff)
			}
		}

		const one = "10.5555/dryad.8515"
		wantText(t, g.records(0, "show", one), "adopted", "findable at DataCite, leading to "+before[one].URL)
		g.send(200, "POST /api/v1/records/"+one+"/repoint", `{"url": "https://new.example/"}`, asReviewer)
		g.records(0, "repoint", one)
		g.records(0, "status", "--wait")
		if handle := a.DOIs()[one].Handle; handle != fixedBase+"/records/"+one {
			t.Error(handle)
		}
	})
}

func TestALikelyDuplicateNeedsInsisting(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal)
	table := writeFile(
		t,
		"a.csv",
		"id,title,creator,publisher,year,url\n7,NGC 1007,\"Doe, Jane\",EA,2020,https://archive.example/7",
	)
	g.records(0, "import", "--publish", "--class=observation", table)
	wantText(t, g.records(1, "import", "--publish", table), "likely a duplicate of 10.5555/obs.7", "--insist")
	wantText(t, g.records(0, "import", "--publish", "--insist", table), "10.5555/data.7")
	wantText(t, g.records(0, "import", "--publish", table), "1 unchanged")
}
