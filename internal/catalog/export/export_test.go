package export

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// viewOf returns a record that has had no checks, as an earlier release may have stored it.
func viewOf(t *testing.T, description string) *record.View {
	t.Helper()
	var f record.Filling
	f.ReadJSON([]byte(description))
	if err := f.Err(); err != nil {
		t.Fatal(err)
	}
	return new(record.NewView(record.Record{Description: f.Description}, "https://gateway.example", time.Now()))
}

// hardTitles has every character of the blocks that titles and names draw on.
func hardTitles() []string {
	titles := []string{"Hα maps within 5″ of M31", "星 🔭 🜨 שלום e\u0301\u0328\u0304\n\n\\end{document} 100% ]"}
	for _, block := range [][2]rune{{0, 0x52f}, {0x1e00, 0x22ff}, {0x2600, 0x265f}, {0x27e8, 0x27e9},
		{0x2a00, 0x2a7f}} {
		for first := block[0]; first <= block[1]; first += 32 {
			var title strings.Builder
			for r := first; r < first+32; r++ {
				title.WriteString(string(r) + "a ")
			}
			titles = append(titles, title.String())
		}
	}
	return titles
}

func TestMacrosAndBibTeXCompileUnderPDFLaTeX(t *testing.T) {
	pdflatex, bibtex := testenv.Program(t, "pdflatex"), testenv.Program(t, "bibtex")
	var macros, entries strings.Builder
	for i, title := range hardTitles() {
		v := viewOf(t, fmt.Sprintf(`{"identifier": "10.5555/é_%d", "year": %d}`, i, 1800+i))
		v.Titles, v.Publisher.Text = []datacite.Title{{Text: title}}, title
		v.Creators = datacite.Parties("Ångström, Émile Þór", "Wałęsa, Ąda", "Ωμέγα, Жанна", "星, 明", title)
		macros.WriteString(Macro(v) + "\n\n")
		entries.Write(BibTeX(v))
	}
	// abbrvnat shortens given names and changes the case of titles, which is where BibTeX breaks characters.
	paper := `\documentclass{article}\usepackage[numbers]{natbib}\usepackage{hyperref}
		\newcommand{\dataset}[2][]{\href{#2}{#1}}\begin{document}` + "\n" + macros.String() +
		`\nocite{*}\bibliographystyle{abbrvnat}\bibliography{data}\end{document}`
	folder := t.TempDir()
	for name, content := range map[string]string{"paper.tex": paper, "data.bib": entries.String()} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	compile := []string{pdflatex, "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "paper"}
	for _, line := range [][]string{compile, {bibtex, "paper"}, compile} {
		command := exec.CommandContext(t.Context(), line[0], line[1:]...)
		command.Dir, command.Env = folder, append(os.Environ(), "TEXMFVAR="+folder)
		if out, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", line[0], err, out[max(0, len(out)-1500):])
		}
	}
	list, _ := os.ReadFile(filepath.Join(folder, "paper.bbl"))
	log, _ := os.ReadFile(filepath.Join(folder, "paper.log"))
	if strings.Count(string(list), `\bibitem`) != len(hardTitles()) ||
		strings.Contains(string(log), "Missing character") {
		t.Error("an entry or a character is missing")
	}
}

func TestRISKeepsAnOrganisationWhole(t *testing.T) {
	got := string(ris(viewOf(t, `{"creators": ["Doe, Jane", "Doe, John, Jr.", "Chandra X-ray Center",
		"University of California, Berkeley", {"name": "Scripps, San Diego", "name_type": "Organizational"},
		{"name": "Jane Roe", "name_type": "Personal"}]}`)))
	for _, want := range []string{
		"Doe, Jane", "Doe, John, Jr.", "Chandra X-ray Center,", "University of California Berkeley,",
		"Scripps San Diego,", "Jane Roe",
	} {
		if !strings.Contains(got, "AU  - "+want+"\r\n") {
			t.Errorf("%q is not an author in\n%s", want, got)
		}
	}
}

func TestSpatialCoverageIsOnlyTheEarths(t *testing.T) {
	const point = `"geo_location_point": {"point_longitude": 0, "point_latitude": -2.5}`
	const box = `"geo_location_box": {"west_bound_longitude": 170, "east_bound_longitude": -170,
		"south_bound_latitude": 1, "north_bound_latitude": 2}`
	for given, want := range map[string]string{
		`{"geo_location_place": "Equatorial Guinea"}`: `[{"@type":"Place","name":"Equatorial Guinea"}]`,
		`{"geo_location_place": "Bay", ` + point + `}`: `[{"@type":"Place","name":"Bay",` +
			`"geo":{"@type":"GeoCoordinates","latitude":-2.5,"longitude":0}}]`,
		`{` + box + `}`: `[{"@type":"Place","geo":{"@type":"GeoShape","box":"1 170 2 -170"}}]`,
		`{"geo_location_polygon": {"polygon_points": [{"point_longitude": 1, "point_latitude": 2},
			{"point_longitude": 3, "point_latitude": 4}]}}`: `[{"@type":"Place",` +
			`"geo":{"@type":"GeoShape","polygon":"2 1 4 3 2 1"}}]`,
		`{"geo_location_place": "ICRS", ` + box + `}`:            "null",
		`[{"geo_location_place": "FK5 J2000"}, {` + point + `}]`: "null",
		`[]`: "null",
	} {
		v := viewOf(t, `{"ra": 10, "dec": 41, "geo_locations": `+given+`}`)
		if got, _ := json.Marshal(SchemaOrg(v).Spatial); string(got) != want {
			t.Errorf("%s gives %s, want %s", given, got, want)
		}
	}
}

func TestBrokenIdentifiersOfAStoredRecordAreNoLinks(t *testing.T) {
	v := viewOf(t, `{"identifier": "10.5555/a", "creators": [
		{"name": "A", "name_identifiers": {"name_identifier": "", "name_identifier_scheme": "ORCID"}},
		{"name": "B", "name_identifiers": "https://orcid.org/0000-0002-1825-0098"},
		{"name": "C", "name_identifiers": "https://orcid.org/https://orcid.org/0000-0002-1825-0097",
		 "affiliation": {"name": "U", "affiliation_identifier": "https://ror.org/https://ror.org/00abcde00"}}]}`)
	main, rest := Facts(v)
	shown := fmt.Sprint(SchemaOrg(v).Creator, Signposts(v), main, rest, string(v.DataCite().XML(v.Identifier)))
	mended := strings.Count(shown, "https://orcid.org/0000-0002-1825-0097")
	if mended != 3 || strings.Count(shown, "orcid.org") != mended || strings.Contains(shown, "ror.org") {
		t.Error(shown)
	}
	if len(v.Creators[0].Identifiers) != 1 {
		t.Error("the record itself was changed")
	}
}
