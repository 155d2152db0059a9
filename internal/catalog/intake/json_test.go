package intake_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// submissionsIn returns all that can be read, and the error that ended the reading.
func submissionsIn(text string) (all []record.Submission, _ error) {
	file, err := intake.Open(strings.NewReader(text), intake.Options{})
	if err != nil {
		return nil, err
	}
	for s, err := range file.Submissions {
		if err != nil {
			return all, err
		}
		all = append(all, s)
	}
	return all, nil
}

func TestDataCitesJSONIsReadInEveryForm(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		titles := rapid.SliceOfN(rapid.StringMatching(`a[a-z\[\]{}",:\\ é]{0,12}z`), 1, 4).Draw(t, "titles")
		var flats, items, answers, pages []string
		for i, title := range titles {
			quoted, _ := json.Marshal(title)
			flat := fmt.Sprintf(`{"doi": "10.5555/%d", "url": "https://archive.example/%[1]d",`+
				` "titles": [{"title": %s}, {"title": "S", "titleType": "Subtitle"}], "types": {"ris": "DATA"}}`, i,
				quoted)
			item := `{"type": "dois", "attributes": ` + flat + `}`
			flats, items = append(flats, flat), append(items, item)
			answers = append(answers, `{"data": `+item+`}`)
			pages = append(pages, `{"data": [`+item+`], "meta": {"a": ["}"]}}`)
		}
		for _, text := range []string{
			strings.Join(flats, "\n"), "[" + strings.Join(flats, ",\n") + "]", strings.Join(items, "\n"),
			strings.Join(answers, "\n"), strings.Join(pages, "\n"), "[" + strings.Join(pages, ",") + "]",
			"{\n \"data\": [" + strings.Join(items, ",") + "]\n}", `{"meta": {}, "data": [` + strings.Join(items, ",") +
				"]}",
		} {
			all, err := submissionsIn(text)
			if err != nil || len(all) != len(titles) {
				t.Fatalf("%s: %d records, %v", text, len(all), err)
			}
			for i, s := range all {
				d := s.Description
				if s.Problems != nil || d.Titles[0].Text != titles[i] || d.Identifier != fmt.Sprint("10.5555/", i) ||
					d.URL != fmt.Sprint("https://archive.example/", i) {
					t.Fatalf("%s: %+v", text, s)
				}
			}
		}
	})
}

func TestOurOwnJSONWithDataCitesNamesKeepsItsForm(t *testing.T) {
	all, err := submissionsIn(`{"doi": "10.5555/a", "titles": [{"title": "T"}], "publicationYear": 2020}`)
	if err != nil || all[0].Form != record.Fields {
		t.Errorf("%+v, %v", all, err)
	}
}

func TestOneBadValueInJSONStopsNoOther(t *testing.T) {
	huge := `{"title": "` + strings.Repeat("x", 5*record.MaxSize) + `"}`
	for _, bad := range []string{`{"ra": NaN}`, `{"ra": +180.0}`, `7`, `"a, b]"`, "{\"title\": \"\x01\"}", huge} {
		for _, layout := range []string{"[%s,\n%s,\n%s]", "%s\n%s\n%s", `{"data": [%s, %s, %s]}`} {
			all, err := submissionsIn(fmt.Sprintf(layout, `{"id": 1}`, bad, `{"id": 3}`))
			if err != nil || len(all) != 3 || all[1].Problems == nil || all[2].Description.ID != "3" {
				t.Errorf("%.30q in %q: %d records, %v", bad, layout, len(all), err)
			}
		}
	}
}

func FuzzAnArrayHasASubmissionForEachItem(f *testing.F) {
	f.Add(`{"id": "a\"]"}, [1, {}], "x\\", 7, null`)
	f.Fuzz(func(t *testing.T, items string) {
		text := `[{"id": 1},` + items + "]"
		all, err := submissionsIn(text)
		var want []json.RawMessage
		isPlain := !strings.Contains(items, `"data"`) && strings.ToValidUTF8(items, "") == items
		if json.Unmarshal([]byte(text), &want) == nil && isPlain && (err != nil || len(all) != len(want)) {
			t.Errorf("%d submissions for %d items: %v", len(all), len(want), err)
		}
	})
}
