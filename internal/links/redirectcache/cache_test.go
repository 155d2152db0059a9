package redirectcache

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

func known(name, url string) *verifier.Result {
	id, _ := identifier.Parse(name)
	return &verifier.Result{
		Identifier: name,
		Kind:       id.Kind(),
		Status:     verifier.Known,
		CheckedAt:  time.Now(),
		Locations:  []verifier.Location{{URL: url, Center: "CDA"}},
	}
}

func TestAChangeInvalidatesTheEntriesThatDependOnIt(t *testing.T) {
	for name, things := range map[string][]string{
		"ADS/Sa.CXO#Obs":      {"ads/sa.cxo#Obs", "ads/sa.cxo", "ads", ""},
		"10.5555/A#Entry":     {"10.5555/a#Entry", "10.5555", "doi"},
		"ivo://eso.org/a/b?1": {"ivo://eso.org/a/b?1", "ivo://eso.org/a", "ivo://eso.org", "ivo"},
	} {
		for _, thing := range things {
			s := New(Options{TTL: time.Hour})
			before := s.Now()
			s.Add("/typed", known(name, "https://archive.example/"), before)
			for _, link := range []string{"/typed", linkTo(name)} {
				if r, found := s.Find(link, time.Now()); !found || r.Target != "https://archive.example/" {
					t.Fatalf("%s: %+v", link, r)
				}
			}
			s.Changed(thing)
			s.Add("/late", known(name, "https://archive.example/"), before) // a result from before the change
			for _, link := range []string{"/typed", "/late", linkTo(name)} {
				if _, found := s.Find(link, time.Now()); found {
					t.Errorf("%s outlasts a change of %q", link, thing)
				}
			}
			id, _ := identifier.Parse(name)
			if last, found := s.Last(id); !found || last.Source != "CDA" || last.URLs[0] != "https://archive.example/" {
				t.Errorf("%s: %+v", name, last)
			}
		}
	}
}

func TestOnlyWhatIsTheSameForEveryReaderIsKept(t *testing.T) {
	s, mirrored := New(Options{TTL: time.Hour}), known("ADS/Sa.CXO#1", "https://one.example/")
	mirrored.Locations = append(mirrored.Locations, verifier.Location{URL: "https://two.example/"})
	for _, result := range []*verifier.Result{
		mirrored,
		known("FDSN:GE", "https://a.example/"),
		known("ivo://eso.org/a", "https://a.example/"),
		{Status: verifier.Unknown},
	} {
		s.Add("/link", result, s.Now())
		if _, found := s.Find("/link", time.Now()); found {
			t.Errorf("%+v is kept", result)
		}
	}
}

func TestOnlySoManyReadersGoOnToConfirmOldAnswers(t *testing.T) {
	s, later := New(Options{TTL: time.Hour}), time.Now().Add(2*time.Hour)
	s.Add("/link", known("ADS/Sa.CXO#1", "https://archive.example/"), s.Now())
	passed := 0
	for i := range 2000 {
		if _, found := s.Find("/link", later.Add(time.Duration(i/1000)*time.Second)); !found {
			passed++
		}
	}
	if passed != 2*renewalsPerSecond {
		t.Errorf("%d in two seconds", passed)
	}
}

func TestAFullTableForgetsButNeverMixesLinksUp(t *testing.T) {
	testenv.Slow(t)
	s, padding := New(Options{TTL: time.Hour}), strings.Repeat("x", 4000)
	const count = maxBytes / 4000 * 5 / 4
	for i := range count {
		s.table.put(fmt.Sprint(i), Redirect{Target: fmt.Sprint(i, padding)}, validity{}, evictIfFull)
	}
	kept := 0
	for i := range count {
		if r, _, found := s.table.get(fmt.Sprint(i)); found {
			kept++
			if r.Target != fmt.Sprint(i, padding) {
				t.Fatalf("%d leads to %.20s", i, r.Target)
			}
		}
	}
	if kept == 0 || kept*4000 > maxBytes {
		t.Errorf("%d of %d are kept", kept, count)
	}
}

func TestALinkWhoseCenterIsDownLeavesOthersTheirTurn(t *testing.T) {
	s, failing := New(Options{TTL: time.Hour, RetryAfter: time.Minute}), known("ADS/Sa.CXO#1", "https://archive.example/")
	failing.Stale, failing.CheckedAt = true, time.Now().Add(-48*time.Hour)
	s.Add("/link", failing, s.Now())
	_, now := s.Find("/link", time.Now())
	if _, later := s.Find("/link", time.Now().Add(2*time.Minute)); !now || later {
		t.Errorf("found now: %t, later: %t", now, later)
	}
}

func TestATombstoneEndsEvenTheLastAnswer(t *testing.T) {
	s, result := New(Options{TTL: time.Hour}), known("ADS/Sa.CXO#1", "https://archive.example/")
	s.Add("/link", result, s.Now())
	result.Status = verifier.Withdrawn
	s.Add("/link", result, s.Now())
	id, _ := identifier.Parse(result.Identifier)
	if last, found := s.Last(id); found {
		t.Errorf("%+v", last)
	}
}
