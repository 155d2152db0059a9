package scan

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/internal/testenv"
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
	const filler = "The flux ratio was 10.25/3.1 in 10.5 ks, which is as expected of a source of this kind at such a distance from the center of the field of view"
	for _, format := range [][2]string{
		{"tex", filler + ` \citep{key}. %% a comment` + "\n" + `\dataset[ObsId %[1]d]{https://doi.org/10.25574/%[1]d} & 50\%% \\` + "\n"},
		{"bib", "@article{key%[1]d,\n  title = {" + filler + "},\n  doi = {10.3847/1538-4365/a%[1]d},\n  year = 2020\n}\n"},
		{"xml", `<ref><p>` + filler + `</p><ext-link xlink:href="https://doi.org/10.25574/%[1]d">ObsId %[1]d</ext-link></ref>` + "\n"},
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
