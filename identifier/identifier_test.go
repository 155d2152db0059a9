package identifier_test

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func ExampleParse() {
	id, _ := identifier.Parse(`ivo://ADS/Sa.CXO\#obs/00927`)
	fmt.Println(id.Kind(), id, id.Escaped())
	// Output: ads ADS/Sa.CXO#obs/00927 ADS/Sa.CXO%23obs/00927
}

func parse(t testing.TB, input string) identifier.ID {
	t.Helper()
	id, err := identifier.Parse(input)
	if err != nil {
		t.Fatalf("Parse(%q): %v", input, err)
	}
	return id
}

func TestASpaceInACatalogsEntryStaysEncoded(t *testing.T) {
	for _, input := range []string{
		"https://doi.org/10.5555/csc#2CXO%20J1%2B2", "https://gateway.example/resolve/10.5555/csc%232CXO%20J1+2",
	} {
		if id, err := identifier.Parse(input); err != nil || id.String() != "10.5555/csc#2CXO%20J1+2" {
			t.Errorf("%s: %s, %v", input, id, err)
		}
	}
	if id, err := identifier.Parse("https://doi.org/10.5555/a%20b#c"); err == nil {
		t.Errorf("%s is accepted", id)
	}
}

func TestSpellings(t *testing.T) {
	for want, inputs := range map[string][]string{
		"ADS/Sa.CXO#obs/00927": {
			" ADS/Sa.CXO#obs/00927\u00a0", `ads/Sa.CXO\#obs/00927`, `ADS/Sa.CXO{\#}obs/00927`, "IVO://ads/Sa.CXO#obs/00927",
			"http://vo.ads.harvard.edu/dv/DataResolver.cgi?ADS/Sa.CXO#obs/00927",
			"http://vo.ads.harvard.edu/dv/DataResolver.cgi?ADS%2FSa.CXO%23obs%2F00927&menu=1",
			"https://gateway.example/resolve/ADS/Sa.CXO%23obs/00927?menu=1",
			"https://gateway.example/resolve/ADS/Sa.CXO?menu=1#obs/00927",
			"https://gateway.example/data/resolve/ADS/Sa.CXO%23obs/00927?utm_source=mail#top",
			`https://gateway.example/resolve/ADS/Sa.CXO\%23obs/00927`,
		},
		"ADS/Sa.CXO#a%41":  {"ADS/Sa.CXO#a%41", "https://gateway.example/resolve/ADS/Sa.CXO%23a%2541"},
		"ADS/Sa.CXO#100%":  {"https://gateway.example/resolve/ADS/Sa.CXO%23100%"},
		"ADS/IRSA.G#1_2+3": {`ADS/IRSA.G#1\textunderscore{}2+3`, "https://g.example/dv/DataResolver.cgi?ADS/IRSA.G%231_2+3"},
		"ivo://eso.org/ID?a=1&b=2": {
			"https://gateway.example/resolve/ivo://eso.org/ID?a=1&b=2",
			"https://gateway.example/resolve/ivo://eso.org/ID?a=1&b=2&menu=1",
			"https://gateway.example/resolve/ivo://eso.org/ID%3Fa%3D1%26b%3D2?fbclid=x",
		},
		"ivo://eso.org/ID?U%20Pic": {"https://gateway.example/resolve/ivo://eso.org/ID?U%20Pic"},
		"10.25574/00927": {
			"doi:10.25574/00927", "DOI: 10.25574/00927", "info:doi/10.25574/00927", "urn:doi:10.25574:00927",
			"https://doi.org/urn:doi:10.25574:00927", "doi.org/10.25574/00927", "doi:https://dx.doi.org/10.25574%2F00927",
		},
		"10/b6vnmd":   {"10/b6vnmd", "https://doi.org/b6vnmd"},
		"FDSN:XQ2007": {"fdsn:xq2007"},
	} {
		for _, input := range inputs {
			if got := parse(t, input).String(); got != want {
				t.Errorf("Parse(%q) = %q, want %q", input, got, want)
			}
		}
	}
}

func TestSameness(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"ADS/Sa.CXO#obs/1", "ivo://ads/sa.cxo#obs/1", true},
		{"ADS/Sa.CXO#obs/1", "ADS/Sa.CXO#Obs/1", false},
		{"ADS/Sa.CXO#obs/1", "ADS/Sa.CXO#obs/01", false},
		{"IVO://X.Y/A?b", "ivo://x.y/a?b", true},
		{"ivo://x.y/a?B", "ivo://x.y/a?b", false},
		{"ivo://x.y/a#b", "ivo://x.y/a?b", false},
		{"ivo://x.y/a?%6B", "ivo://x.y/a?k", false},
		{"10.1/AB", "10.1/ab", true},
		{"10.1/É", "10.1/é", false},
		{"10.1/\u212a", "10.1/k", false},
		{"10.1/a/", "10.1/a", false},
	} {
		if got := parse(t, c.a).Key() == parse(t, c.b).Key(); got != c.same {
			t.Errorf("%q and %q: same = %v, want %v", c.a, c.b, got, c.same)
		}
	}
}

func TestRefusalsSayWhy(t *testing.T) {
	for input, want := range map[string]string{
		"":                                    "empty",
		"doi:":                                "empty",
		"hello":                               "starts with none",
		"https://archive.example/927":         "web address",
		"ADS/#x":                              "facility is missing",
		"ADS/Sa.CXO/obs/927":                  `"#" must follow`,
		"ADS/Sa.CXO#obs 927":                  "space or line break at character 15",
		"ADS/Sa.CXO#a\x00":                    "U+0000",
		"ADS/Sa.CXO#\xff":                     "not UTF-8",
		"https://doi.org/10.1/%ff":            "not UTF-8",
		"ADS/Sa<CXO#a":                        `'<'`,
		"ADS/A#" + strings.Repeat("x", 1019):  "limit of 1024",
		"ADS/A#" + strings.Repeat("x", 10000): "limit of 1024",
		"ivo://a2":                            "three characters",
		"ivo://_temporary.id":                 "starts with",
		"ivo://DAT%41":                        `'%'`,
		"ivo://abc/user/M%fcller":             `'%'`,
		"10.25574":                            "only a DOI prefix",
		"10.x/y":                              "digits",
		"FDSN:XA_2002":                        "station",
	} {
		if _, err := identifier.Parse(input); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%.40q): error %v, want one with %q", input, err, want)
		}
	}
	for _, input := range []string{"ADS/Sa.ROSAT", "ADS/Sa.ROSAT#", "ivo://ADS/Sa.ROSAT"} {
		if _, err := identifier.Parse(input); !errors.Is(err, identifier.ErrNoPrivateID) {
			t.Errorf("Parse(%q): error %v, want ErrNoPrivateID", input, err)
		}
	}
}

func TestNotes(t *testing.T) {
	for input, want := range map[string]string{
		"ADS/Sa.CXO#obs/\u200b927":       "U+200B zero width space",
		"ivo://sdss/dr6/spec/2_5/#80442": `trailing "/"`,
		"ivo://abc/data!g-vo.org":        `'!'`,
		"ivo://abc/d?x[1]":               `'['`,
		"ivo://org.gavo.dc/~?f/a.vot#p1": "",
		"ADS/Sa.CXO#obs/00927":           "",
	} {
		got := strings.Join(parse(t, input).Notes(), " ")
		if !strings.Contains(got, want) || (want == "") != (got == "") {
			t.Errorf("notes of %q = %q, want %q", input, got, want)
		}
	}
}

func TestScopes(t *testing.T) {
	for _, c := range []struct{ scope, id, spelled string }{
		{"Sa.CXO", "ads/sa.cxo#Obs/1", "ADS/Sa.CXO#Obs/1"},
		{"ivo://ADS/Sa.CXO", "ads/sa.cxo#1", "ADS/Sa.CXO#1"},
		{"Sa.CXO", "ADS/Sa.CXO2#1", ""},
		{"ivo://ESO.org", "ivo://eso.org/ID?A", "ivo://ESO.org/ID?A"},
		{"ivo://eso.org", "ivo://eso.org.example/ID?a", ""},
		{"ivo://eso.org/ID", "ivo://eso.org/IDX?a", ""},
		{"ivo://sdss/dr6/spec/2_5/", "ivo://SDSS/dr6/spec/2_5/#8", "ivo://sdss/dr6/spec/2_5/#8"},
		{"doi:10.25574", "10.25574/A", "10.25574/A"},
		{"10.2557", "10.25574/1", ""},
	} {
		scope, err := identifier.ParseScope(c.scope)
		if err != nil {
			t.Fatalf("ParseScope(%q): %v", c.scope, err)
		}
		id, want := parse(t, c.id), c.spelled != ""
		if scope.Contains(id) != want || slices.Contains(id.ScopeKeys(), scope.Key()) != want {
			t.Errorf("%q in %q: want %v", c.id, c.scope, want)
		}
		if got := id.SpelledAs(scope).String(); want && got != c.spelled {
			t.Errorf("%q spelled as %q = %q, want %q", c.id, c.scope, got, c.spelled)
		}
	}
	for _, input := range []string{"", "ivo://ADS", "ivo://ads/", "Sa.CXO#obs", "Sa CXO", "10.25574/1", "ivo://a"} {
		if scope, err := identifier.ParseScope(input); err == nil {
			t.Errorf("ParseScope(%q) = %v, want an error", input, scope)
		}
	}
}

func TestGuesses(t *testing.T) {
	var facilities []identifier.Scope
	for _, name := range []string{"Sa.CXO", "Sa.HST", "Sa.ROSAT"} {
		scope, _ := identifier.ParseScope(name)
		facilities = append(facilities, scope)
	}
	for input, want := range map[string]string{
		"ADS/Sa.CXO#obs/927.":                "ADS/Sa.CXO#obs/927",
		"(ADS/Sa.CXO#obs/927).":              "ADS/Sa.CXO#obs/927",
		"ADS/Sa.CXO#a\u2013b\ufb01,":         "ADS/Sa.CXO#a-bfi",
		"ADS/Sa.CXO#obs//927":                "ADS/Sa.CXO#obs/927",
		"ADS/Sa.CXO #obs/927":                "ADS/Sa.CXO#obs/927",
		"ADS/Sa.CXO%23obs/927":               "ADS/Sa.CXO#obs/927",
		"ADS/Sa.CXO/obs/927":                 "ADS/Sa.CXO#obs/927",
		"ADS/Sa.CX0#obs/927":                 "ADS/Sa.CXO#obs/927",
		"ADS/Sa.COX#obs/927":                 "ADS/Sa.CXO#obs/927",
		"ADS/CXO#obs/927":                    "ADS/Sa.CXO#obs/927",
		"Sa.CXO#obs/927":                     "ADS/Sa.CXO#obs/927",
		"ivo:/eso.org/ID?a":                  "ivo://eso.org/ID?a",
		"10.3319/TAO.2009.05.25.02(IWNOP).":  "10.3319/TAO.2009.05.25.02(IWNOP)",
		"(10.3319/TAO.2009.05.25.02(IWNOP))": "10.3319/TAO.2009.05.25.02(IWNOP)",
		"ADS/Sa.CXO#obs/927":                 "",
		"ADS/NRAO.VLA#1":                     "",
		"hello":                              "",
	} {
		var got []string
		for _, guess := range identifier.Guesses(input, facilities) {
			got = append(got, guess.String())
		}
		if want == "" && len(got) > 0 || want != "" && !slices.Contains(got, want) {
			t.Errorf("Guesses(%q) = %q, want %q", input, got, want)
		}
	}
}

// survivesLink follows a link as a browser would, dot segments removed.
func survivesLink(id identifier.ID) error {
	base := &url.URL{Scheme: "https", Host: "gateway.example"}
	link, err := base.Parse("/resolve/" + id.Escaped())
	if err != nil {
		return err
	}
	atDOIOrg, err := base.Parse(cmp.Or(id.DOIURL(), link.String()))
	if err != nil {
		return err
	}
	for _, input := range []string{link.String(), link.String() + "?menu=1", id.String(), atDOIOrg.String()} {
		if back, err := identifier.Parse(input); err != nil || back.String() != id.String() {
			return fmt.Errorf("%q came back from %q as %q, %w", id, input, back, err)
		}
	}
	return nil
}

func TestRealIdentifiersSurviveTheirLinks(t *testing.T) {
	for _, input := range testenv.RealIdentifiers(t) {
		if err := survivesLink(parse(t, input)); err != nil {
			t.Error(err)
		}
	}
}

func TestAnyIdentifierSurvivesItsLink(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		head := rapid.SampledFrom([]string{"ADS/Sa.CXO#", "ivo://eso.org/ID?", "ivo://sdss/a/../b/#", "10.1002/"}).Draw(t,
			"head")
		piece := rapid.SampledFrom(
			[]string{"a", "Z", "/", "//", "/./", "/..", "%", "%2F", "#", "?", "&menu=1", "+", `\`, "é", "<", "/resolve/"},
		)
		id, err := identifier.Parse(head + strings.Join(rapid.SliceOfN(piece, 1, 8).Draw(t, "local"), ""))
		if err == nil {
			err = survivesLink(id)
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		`ADS/Sa.CXO\#obs/1`, "ivo://a.b/c?d#e", "https://doi.org/10.1%2F2", "http://x/resolve/ivo://abc?d", "FDSN:GE",
	} {
		f.Add(seed)
	}
	facility, _ := identifier.ParseScope("Sa.CXO")
	f.Fuzz(func(t *testing.T, input string) {
		ids := identifier.Guesses(input, []identifier.Scope{facility})
		if id, err := identifier.Parse(input); err == nil {
			ids = append(ids, id)
		}
		for _, id := range ids {
			if err := survivesLink(id); err != nil {
				t.Error(err)
			}
		}
		// Scopes are stored as text, so each must read back as itself.
		if scope, err := identifier.ParseScope(input); err == nil {
			if back, err := identifier.ParseScope(scope.String()); err != nil || back != scope {
				t.Errorf("scope %q came back as %q, %v", scope, back, err)
			}
		}
	})
}

func TestALandingPageSpellsItsDOI(t *testing.T) {
	if id, err := identifier.Parse("https://gateway.example/data/records/10.5555/a%23b?format=bibtex"); err != nil ||
		id.String() != "10.5555/a#b" {
		t.Errorf("%v, %v", id, err)
	}
}
