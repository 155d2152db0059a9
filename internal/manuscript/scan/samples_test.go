package scan

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

// These patterns are too simple for manuscripts at large, but exact for the samples.
var (
	inSamples   = regexp.MustCompile(`ADS/[\w.]+\\?#[\w/]+|\b10\.\d{4,5}/[^\s,"<}]*[^\s,"<}.]`)
	inStationID = regexp.MustCompile(`<Identifier[^>]*>\s*(10\.[^<\s]+)`)
)

func distinct(ids []string) []string {
	for i, id := range ids {
		ids[i] = strings.ToLower(strings.ReplaceAll(id, `\`, ""))
	}
	slices.Sort(ids)
	return append([]string{}, slices.Compact(ids)...)
}

func TestSampleManuscriptsGiveExactlyWhatTheyHold(t *testing.T) {
	for _, path := range testenv.SamplePaths(t, "manuscripts") {
		content, _ := os.ReadFile(path)
		want := distinct(inSamples.FindAllString(string(content), -1))
		want = slices.DeleteFunc(want, func(id string) bool { return strings.HasPrefix(id, "10.13039/") }) // funders
		for _, f := range []*Findings{scannedPaths(t, path), scanned("no-name", string(content))} {
			if diff := cmp.Diff(want, distinct(inputs(f))); diff != "" || Unreadable(f.Problems) {
				t.Errorf("%s: %v\n%s", path, f.Problems, diff)
			}
		}
	}
}

func TestSampleStationXML(t *testing.T) {
	for _, path := range testenv.SamplePaths(t, "fdsn/stationxml") {
		content, _ := os.ReadFile(path)
		var want []string
		for _, match := range inStationID.FindAllStringSubmatch(string(content), -1) {
			want = append(want, match[1])
		}
		f := scannedPaths(t, path)
		f.KeepDatasets()
		if diff := cmp.Diff(distinct(want), distinct(inputs(f))); diff != "" || len(f.Problems) > 0 {
			t.Errorf("%s: %v\n%s", path, f.Problems, diff)
		}
	}
}

// BenchmarkGrowth scans submissions of growing size, with a new identifier
// every 250 bytes or so. Time and memory should grow with them, and no faster.
func BenchmarkGrowth(b *testing.B) {
	const filler = "The flux ratio was 10.25/3.1 in 10.5 ks, which is as expected of a source of this kind at such a " +
		"distance from the center of the field of view"
	for _, format := range [][2]string{
		{"tex", filler + ` \citep{key}. %% a comment` + "\n" +
			`\dataset[ObsId %[1]d]{https://doi.org/10.25574/%[1]d} & 50\%% \\` + "\n"},
		{"bib", "@article{key%[1]d,\n  title = {" + filler + "},\n  doi = {10.3847/1538-4365/a%[1]d},\n  year = 2020\n}\n"},
		{"xml", `<ref><p>` + filler + `</p><ext-link xlink:href="https://doi.org/10.25574/%[1]d">ObsId ` +
			`%[1]d</ext-link></ref>` + "\n"},
	} {
		for _, megabytes := range []int{5, 50} {
			b.Run(fmt.Sprintf("%s/%dMB", format[0], megabytes), func(b *testing.B) {
				var content strings.Builder
				count := 0
				for ; content.Len() < megabytes*1e6; count++ {
					fmt.Fprintf(&content, format[1], count)
				}
				path := folder(b, "s.zip", zipped("a."+format[0], content.String())) + "/s.zip"
				b.SetBytes(int64(content.Len()))
				b.ReportAllocs()
				for b.Loop() {
					if got := len(scannedPaths(b, path).Items); got != count {
						b.Fatalf("%d of %d identifiers", got, count)
					}
				}
			})
		}
	}
}

// outcome is a scan's digest without the names of files, which depend on how they were packed.
func outcome(f *Findings) string {
	return fmt.Sprint(digest(&Findings{Items: f.Items}), " unreadable: ", Unreadable(f.Problems))
}

// everyWay scans one file alone, zipped, tarred, piped and uploaded.
func everyWay(t *testing.T, name, content string) map[string]*Findings {
	piped := New(Options{})
	piped.ScanStream(t.Context(), "standard input", iotest.HalfReader(strings.NewReader(content)))
	return map[string]*Findings{
		"alone":    scannedPaths(t, folder(t, "a/b/c/d/e/"+name, content)+"/a/b/c/d/e/"+name),
		"zipped":   scanned("s.zip", zipped(name, content)),
		"tarred":   scanned("s.tgz", gzipped(tarred(name, content))),
		"piped":    piped.Findings(),
		"uploaded": scanned(name, content),
	}
}

func TestEverySampleGivesTheSameHoweverItArrives(t *testing.T) {
	testenv.Program(t, "pdftotext")
	var paths []string
	for _, kind := range []string{"papers", "manuscripts", "articles", "fits", "fdsn/stationxml"} {
		for _, path := range testenv.SamplePaths(t, kind) {
			absolute, _ := filepath.Abs(path)
			paths = append(paths, absolute)
		}
	}
	t.Chdir(t.TempDir())
	for _, path := range paths {
		content, _ := os.ReadFile(path)
		ways := everyWay(t, filepath.Base(path), string(content))
		for way, f := range ways {
			if diff := cmp.Diff(strings.Fields(outcome(ways["alone"])), strings.Fields(outcome(f))); diff != "" {
				t.Errorf("%s, %s: %v\n%s", path, way, f.Problems, diff)
			}
		}
	}
}

func TestAFileOfAnySizeGivesTheSameHoweverItArrives(t *testing.T) {
	testenv.Program(t, "pdftotext")
	t.Chdir(t.TempDir())
	formats := map[string]func(filler string) string{
		"a.pdf":  func(filler string) string { return pdfOf("https://a.example/"+filler, "10.1234/a1") },
		"a.tex":  func(filler string) string { return texPaper("% " + filler + "\n10.1234/a1") },
		"a.rtf":  func(filler string) string { return `{\rtf1 ` + filler + ` 10.1234/a1}` },
		"a.docx": func(filler string) string { return wordOf("<w:p><w:t>10.1234/a1</w:t></w:p>", "filler", filler) },
	}
	testenv.Property(t, func(r *rapid.T) {
		name := rapid.SampledFrom(slices.Sorted(maps.Keys(formats))).Draw(r, "name")
		// Sizes cluster around powers of two, where buffers end.
		size := max(0, 1<<rapid.IntRange(0, 17).Draw(r, "power")-rapid.IntRange(0, 800).Draw(r, "less"))
		for way, f := range everyWay(t, name, formats[name](strings.Repeat("x", size))) {
			if got := inputs(f); !slices.Equal(got, []string{"10.1234/a1"}) || len(f.Problems) > 0 {
				r.Fatalf("%s: %s", way, digest(f))
			}
		}
	})
}

func TestALinksTypesetTextIsNoSecondDOI(t *testing.T) {
	f := scanned("a.xml", string(testenv.Sample(t, "articles/10.1029_2020jf005675.xml")))
	for _, input := range inputs(f) {
		if strings.Contains(input, "\u2010") {
			t.Errorf("%s has a typographic hyphen", input)
		}
	}
}

func TestAllOfAltmetricsDOIsAreFoundInAReferenceList(t *testing.T) {
	dois := strings.Fields(string(testenv.Sample(t, "peers/altmetric-crossref-dois.txt")))
	if len(dois) != 999 {
		t.Fatalf("the sample has %d DOIs", len(dois))
	}
	for _, form := range []string{
		"%d. Doe, J. (2020). A title. Journal 12, 345. doi:%s\n", "[%d] Doe, J. (2020). A title. https://doi.org/%s.\n",
		"Doe, J. (%d). A title (%s), in press.\n", "%[2]s\n",
	} {
		var list strings.Builder
		for i, doi := range dois {
			fmt.Fprintf(&list, form, i+1, doi)
		}
		if diff := cmp.Diff(distinct(slices.Clone(dois)),
			distinct(inputs(scanned("references.txt", list.String())))); diff != "" {
			t.Errorf("%q\n%s", form, diff)
		}
	}
}
