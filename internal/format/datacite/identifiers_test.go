package datacite_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/testing/testenv"
)

const (
	orcid = "https://orcid.org/0000-0002-7285-027X"
	ror   = "https://ror.org/04wxnsj81"
)

func TestIdentifiersAreMendedOrRefused(t *testing.T) {
	for _, c := range []struct{ text, scheme, want, link string }{
		{orcid, "ORCID", "ORCID " + orcid, orcid},
		{"0000-0002-7285-027X", "orcid", "ORCID 0000-0002-7285-027X", orcid},
		{"0000-0002-7285-027x", "", "ORCID " + orcid, orcid},
		{"000000027285027X", "ORCID iD", "ORCID " + orcid, orcid},
		{"ORCID: 0000–0002–7285–027X", "ORCID", "ORCID " + orcid, orcid},
		{"https://orcid.org/" + orcid + "/", "ORCID", "ORCID " + orcid, orcid},
		{"www.orcid.org/0000-0002-7285-027X", "", "ORCID " + orcid, orcid},
		{"0000-0002-7285-0271", "ORCID", "check digit", ""},
		{" ", "ORCID", "it is empty", ""},
		{"https://orcid.org/", "ORCID", "sixteen digits", ""},
		{"04wxnsj81", "", "ROR 04wxnsj81", ror},
		{"https://ror.org/" + ror, "ROR", "ROR " + ror, ror},
		{ror, "ORCID", "ROR " + ror, ror},
		{"https://ror.org/https://ror.org/00abcde00", "ROR", "check digit", ""},
		{"https://ror.example/042nb2s44", "ROR", "nine characters", ""},
		{"https://people.example/jd", "", "URL https://people.example/jd", "https://people.example/jd"},
		{"jd", "", "no scheme", ""},
		{"javascript:void(0)", "local", "local javascript:void(0)", ""},
		{"0000 0001 2122 7317", "ISNI", "ISNI 0000 0001 2122 7317", "https://isni.org/isni/0000000121227317"},
		{"14224586", "ISNI", "ISNI 14224586", ""},
	} {
		given := datacite.PartyID{Text: c.text, Scheme: c.scheme}
		mended, err := given.Mended()
		isRight := err == nil && mended.Scheme+" "+mended.Text == c.want || err != nil &&
			strings.Contains(err.Error(), c.want)
		if !isRight || given.URL() != c.link {
			t.Errorf("%+v gives %+v, %v and the link %q", c, mended, err, given.URL())
		}
	}
}

func TestOneWrongDigitIsAlwaysNoticed(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		right := rapid.SampledFrom([]string{orcid, ror, "https://ror.org/042nb2s44"}).Draw(t, "identifier")
		wrong := []byte(right)
		place := rapid.IntRange(strings.LastIndex(right, "/")+1, len(right)-1).Draw(t, "place")
		wrong[place] = rapid.ByteRange('0', '9').Draw(t, "digit")
		if _, err := (datacite.PartyID{Text: string(wrong)}).Mended(); (err == nil) != (string(wrong) == right) {
			t.Fatalf("%s: %v", wrong, err)
		}
	})
}

func FuzzMendingTwiceChangesNothing(f *testing.F) {
	f.Add("https://orcid.org/"+orcid, "", "")
	f.Add("04WXNSJ81", "ror", "https://ror.org")
	f.Fuzz(func(t *testing.T, text, scheme, schemeURI string) {
		once, err := datacite.PartyID{Text: text, Scheme: scheme, SchemeURI: schemeURI}.Mended()
		if err != nil {
			return
		}
		if twice, err := once.Mended(); err != nil || twice != once {
			t.Errorf("%q, and then %q: %v", once, twice, err)
		}
	})
}
