package record

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestSplitAuthors(t *testing.T) {
	// A result that is not sure ends in "?". An empty one is the list itself, as one name.
	for list, want := range map[string]string{
		"Doe, Jane and Roe, Rick":                        "Doe, Jane|Roe, Rick",
		"Doe, J., Roe, R., Poe, E.":                      "Doe, J.|Roe, R.|Poe, E.",
		"Doe, J.-P., van der Roe, R. A., & Poe, E., Jr.": "Doe, J.-P.|van der Roe, R. A.|Poe, E., Jr.",
		"Doe, J., Roe, R., et al.":                       "Doe, J.|Roe, R., et al.",
		"J. Doe, R. Roe and E. Poe":                      "J. Doe|R. Roe|E. Poe",
		"Doe J., Roe R.":                                 "Doe J.|Roe R.",
		"Doe, J.; Roe, R.; and Poe, E.":                  "Doe, J.|Roe, R.|Poe, E.",
		"Doe, J. and the Sample Team":                    "Doe, J.|the Sample Team",
		"Doe, J. and Office of Science and Technology":   "Doe, J.|Office of Science and Technology",
		"{Black and Decker} and Doe, J.":                 "Black and Decker|Doe, J.",
		"Black and Decker; Doe, J.":                      "Black and Decker|Doe, J.",
		"Jane Doe and Rick Roe":                          "Jane Doe|Rick Roe?",
		"A and B":                                        "A|B?",
		"Jane Doe, Rick Roe, and Ed Poe":                 "Jane Doe|Rick Roe|Ed Poe?",
		"Doe, Jane, Roe, Rick":                           "Doe, Jane|Roe, Rick?",
		"Jane Doe, Rick Roe":                             "Jane Doe, Rick Roe?",

		"Doe, Jane":                "",
		"Doe, John, Jr.":           "",
		"van der Berg, Jan Willem": "",
		"Team, The":                "",
		"National Aeronautics and Space Administration":  "",
		"Center for Astrophysics, Harvard & Smithsonian": "",
		"Ministry of Education, Culture and Science":     "",
		"Woods Hole Oceanographic Institution, MA, USA":  "",
		"Texas A&M University":                           "",
	} {
		people, isSure := SplitAuthors(list)
		got := strings.Join(people, "|")
		if !isSure {
			got += "?"
		}
		if want == "" {
			want = list
		}
		if got != want {
			t.Errorf("%q gives %q, want %q", list, got, want)
		}
	}
}

func TestPeopleComeBackFromEachKindOfList(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		person := rapid.StringMatching(`(van )?[BKZÖ][aeiu]{2}[kz], [A-Z]\.([ -][A-Z]\.)?`)
		want := rapid.SliceOfN(person, 1, 6).Draw(t, "people")
		list := want[0]
		for _, name := range want[1:] {
			list += rapid.SampledFrom([]string{", ", "; ", " and ", ", and ", " & "}).Draw(t, "between") + name
		}
		if got, isSure := SplitAuthors(list); !isSure || !slices.Equal(got, want) {
			t.Fatalf("%q gives %q", list, got)
		}
	})
}

func FuzzSplitAuthors(f *testing.F) {
	f.Add("Doe, J., {A and B} & R. Roe, Jr.; the Team")
	f.Fuzz(func(t *testing.T, list string) {
		people, _ := SplitAuthors(list)
		if slices.ContainsFunc(people, func(name string) bool { return name == "" || strings.Contains(name, ";") }) {
			t.Errorf("%q", people)
		}
	})
}
