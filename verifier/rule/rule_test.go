package rule

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

// serveSite answers as the first segment of the path says.
func serveSite(w http.ResponseWriter, r *http.Request) {
	switch strings.Split(r.URL.Path, "/")[1] {
	case "ok":
		io.WriteString(w, "The dataset")
	case "soft":
		io.WriteString(w, "<p>No&nbsp;SUCH\n  dataset</p>")
	case "gone":
		w.WriteHeader(http.StatusGone)
	case "forbidden":
		w.WriteHeader(http.StatusForbidden)
	default:
		http.NotFound(w, r)
	}
}

// registry is a source of DOIs, which answers as their suffix says.
type registry struct{}

func (registry) Ask(_ context.Context, ids []identifier.ID) ([]verifier.Reply, error) {
	doi := ids[0].String()
	switch doi {
	case "10.1/ok1":
		return []verifier.Reply{{Input: doi, Status: verifier.Known, URLs: []string{"https://a.example/"}, DOI: doi}}, nil
	case "10.1/down1":
		return nil, errors.New("connection refused")
	case "10.1/bug1":
		panic("a bug")
	}
	return []verifier.Reply{{Input: doi, Status: verifier.Unknown}}, nil
}

// newSource completes rules that have only a path or a DOI, and also returns the site's address.
func newSource(t *testing.T, rules ...profiles.Rule) (*Source, string) {
	client := fetch.New(fetch.Options{Timeout: time.Minute, Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}})
	t.Cleanup(client.Close)
	site := testenv.Serve(t, serveSite)
	for i := range rules {
		rules[i].Facility, _ = identifier.ParseScope("Sa.CXO")
		rules[i].Match = `obs/(\d+)`
		if rules[i].URL != "" {
			rules[i].URL = site + rules[i].URL
		}
	}
	return New(rules, client.Polite(fetch.Manners{AtOnce: 4}), registry{}), site
}

func TestAsk(t *testing.T) {
	const obs = "ADS/Sa.CXO#obs/1"
	type rules = []profiles.Rule
	for _, c := range []struct {
		name, input string
		rules       rules
		want        string
	}{
		{"a page", obs, rules{{URL: "/ok/{1}"}}, "known [/ok/1]"},
		{"404", obs, rules{{URL: "/none/{1}"}}, "unknown []"},
		{"410", obs, rules{{URL: "/gone/{1}"}}, "unknown []"},
		{"403", obs, rules{{URL: "/forbidden/{1}"}}, "unavailable []"},
		{"an error page", obs, rules{{URL: "/soft/{1}", NotFound: "no such dataset"}}, "unknown []"},
		{"not the error page", obs, rules{{URL: "/ok/{1}", NotFound: "no such dataset"}}, "known [/ok/1]"},
		{"mirrors", obs, rules{{URL: "/ok/{1}"}, {URL: "/none/{1}"}, {URL: "/ok/b{1}"}}, "known [/ok/1 /ok/b1]"},
		{"a no and a failure", obs, rules{{URL: "/none/{1}"}, {URL: "/forbidden/{1}"}}, "unavailable []"},
		{"another shape", "ADS/Sa.CXO#x", rules{{URL: "/ok/{1}"}}, "unknown [] none of its rules matches"},
		{"another facility", "ADS/Sa.HST#obs/1", rules{{URL: "/ok/{1}"}}, "unknown [] none of its rules matches"},
		{"a DOI", obs, rules{{DOI: "10.1/ok{1}"}}, "known [https://a.example/] 10.1/ok1"},
		{"no such DOI", obs, rules{{DOI: "10.1/{1}"}}, "unknown [] its DOI would be 10.1/1, which is not registered"},
		{"the registry is down", obs, rules{{DOI: "10.1/down{1}"}}, "unavailable [] connection refused"},
		{"a panic", obs, rules{{DOI: "10.1/bug{1}"}}, "unavailable [] it failed with an internal error: a bug"},
		{"a panic spares other rules", obs, rules{{DOI: "10.1/bug{1}"}, {URL: "/ok/{1}"}}, "known [/ok/1]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, site := newSource(t, c.rules...)
			id, _ := identifier.Parse(c.input)
			replies, err := s.Ask(t.Context(), []identifier.ID{id})
			reply := verifier.Match([]identifier.ID{id}, replies)[0]
			got := strings.ReplaceAll(fmt.Sprint(reply.Status, " ", reply.URLs, " ", reply.DOI, reply.Note), site, "")
			if err != nil || !strings.HasPrefix(got, c.want) {
				t.Errorf("got %q and %v, want %q", got, err, c.want)
			}
		})
	}
}

func TestInspect(t *testing.T) {
	for _, c := range []struct {
		name  string
		rule  profiles.Rule
		tried int
		want  string // in the only finding, or "" for none
	}{
		{"a site that says no", profiles.Rule{URL: "/none/{1}"}, 1, ""},
		{"a site whose error page is named", profiles.Rule{URL: "/soft/{1}", NotFound: "no such"}, 1, ""},
		{"a site that says yes to all", profiles.Rule{URL: "/ok/{1}"}, 1, "every typo for Sa.CXO would verify"},
		{"a site that refuses", profiles.Rule{URL: "/forbidden/{1}"}, 1, "could not be tried"},
		{"a DOI", profiles.Rule{DOI: "10.1/{1}"}, 0, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, _ := newSource(t, c.rule)
			findings, tried := s.Inspect(t.Context())
			if tried != c.tried || (len(findings) == 0) != (c.want == "") {
				t.Fatalf("tried %d, and found %+v", tried, findings)
			}
			for _, finding := range findings {
				if !strings.Contains(finding.Message, c.want) || !finding.NonPublic {
					t.Errorf("found %+v, want %q about a private address", finding, c.want)
				}
			}
		})
	}
}

func TestInspectTriesOnlySoManyRules(t *testing.T) {
	s, _ := newSource(t, slices.Repeat([]profiles.Rule{{URL: "/ok/{1}"}}, maxInspected+1)...)
	if findings, tried := s.Inspect(t.Context()); tried != maxInspected || len(findings) != maxInspected {
		t.Errorf("tried %d, with %d findings", tried, len(findings))
	}
}

func TestAPanicDuringInspectionIsAFinding(t *testing.T) {
	s, _ := newSource(t, profiles.Rule{URL: "/none/{1}"})
	s.client = nil // panics
	findings, _ := s.Inspect(t.Context())
	if len(findings) != 1 || !strings.Contains(findings[0].Message, "because it failed with an internal error") {
		t.Errorf("found %+v", findings)
	}
}
