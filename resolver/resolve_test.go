package resolver_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

// archive answers as a dataset's own id says. An id such as "up,down" is at hosts with those names.
type archive struct{}

func (archive) Ask(_ context.Context, ids []identifier.ID) ([]verifier.Reply, error) {
	var replies []verifier.Reply
	for _, id := range ids {
		reply := verifier.Reply{Input: id.String(), Status: verifier.Known}
		switch id.Local() {
		case "unknown", "withdrawn", "unavailable":
			reply.Status = verifier.Status(id.Local())
		case "nowhere":
		case "":
			reply.URLs = []string{"https://resource"}
		default:
			for host := range strings.SplitSeq(id.Local(), ",") {
				reply.URLs = append(reply.URLs, "https://"+host)
			}
		}
		replies = append(replies, reply)
	}
	return replies, nil
}

// health goes by the start of a host's name, and has never probed other hosts.
type health struct{}

func (health) IsDown(url string) bool { return strings.HasPrefix(url, "https://down") }

func (h health) Conditions(_ context.Context, result verifier.Result) map[string]resolver.Condition {
	conditions := map[string]resolver.Condition{}
	for _, location := range result.Locations {
		if h.IsDown(location.URL) {
			conditions[location.URL] = resolver.Condition{State: resolver.Down}
		} else if strings.HasPrefix(location.URL, "https://up") {
			conditions[location.URL] = resolver.Condition{State: resolver.Up}
		}
	}
	return conditions
}

func newVerifier(t *testing.T) *verifier.Verifier {
	v, err := verifier.New(verifier.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(v.Close)
	var providers []verifier.Provider
	for _, kind := range []identifier.Kind{identifier.ADS, identifier.IVO, identifier.DOI, identifier.FDSN} {
		providers = append(providers, verifier.Provider{
			Name: string(kind), Role: verifier.Fallback, Kind: kind, Source: archive{},
		})
	}
	v.SetDirectory(providers, nil)
	return v
}

// summary is an outcome in one line, such as "menu up down".
func summary(outcome resolver.Outcome) string {
	words := []string{string(outcome.Page), outcome.Target}
	for _, entry := range outcome.Entries {
		words = append(words, entry.URL)
	}
	if outcome.AllDown {
		words = append(words, "(all down)")
	}
	if outcome.Truncated {
		words = append(words, "(truncated)")
	}
	words = slices.DeleteFunc(words, func(word string) bool { return word == "" })
	return strings.ReplaceAll(strings.Join(words, " "), "https://", "")
}

func TestResolve(t *testing.T) {
	const ads = "/resolve/ADS/Sa.CXO%23"
	r := resolver.New(newVerifier(t), health{})
	for _, c := range []struct {
		name, link string
		browser    bool
		want       string
	}{
		{"one location", ads + "new", true, "redirect new"},
		{"ADS's address", "/dv/DataResolver.cgi?ADS/Sa.CXO%23new", true, "redirect new"},
		{"a menu on request", ads + "new?menu=1", true, "menu new"},
		{"one mirror works", ads + "down,up", true, "redirect up"},
		{"working mirrors come first", ads + "down,new,up", true, "menu up new down"},
		{"no mirror works", ads + "down1,down2", true, "menu down1 down2 (all down)"},
		{"the only location is down", ads + "down", true, "menu down (all down)"},
		{"a DOI's own URL stays first", "/resolve/10.1/new,up", true, "menu new up"},
		{"unless it is down", "/resolve/10.1/down,new,up", true, "menu up new down"},
		{"no location", ads + "nowhere", true, "nowhere"},
		{"unknown", ads + "unknown", true, "unknown"},
		{"withdrawn", ads + "withdrawn", true, "tombstone"},
		{"an outage", ads + "unavailable", true, "unavailable"},
		{"no identifier", "/resolve/nonsense", true, "invalid (truncated)"},
		{"a facility alone", "/resolve/ADS/Sa.CXO", false, "recover (truncated)"},
		{"a resource in a browser", "/resolve/ivo://abc/d", true, "recover resource (truncated)"},
		{"a resource in a program", "/resolve/ivo://abc/d", false, "redirect resource (truncated)"},
		{"a dataset in a resource", "/resolve/ivo://abc/d?new", true, "redirect new (truncated)"},
		{"a known DOI is whole", "/resolve/10.1/new", true, "redirect new"},
		{"an unknown DOI may not be", "/resolve/10.1/unknown", true, "unknown (truncated)"},
		{"a network is whole", "/resolve/FDSN:GE", true, "redirect resource"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path, query, _ := strings.Cut(c.link, "?")
			outcome, err := r.Resolve(t.Context(), resolver.Request{Path: path, Query: query, Browser: c.browser})
			if got := summary(outcome); err != nil || got != c.want {
				t.Errorf("got %q and %v, want %q", got, err, c.want)
			}
		})
	}
}

func TestWithoutHealthNothingIsDown(t *testing.T) {
	outcome, err := resolver.New(newVerifier(t), nil).Resolve(t.Context(), resolver.Request{Path: "/resolve/10.1/down,up"})
	if got := summary(outcome); err != nil || got != "menu down up" {
		t.Errorf("got %q and %v", got, err)
	}
}

func TestARefusalIsPassedOn(t *testing.T) {
	refusal := errors.New("over the limit")
	request := resolver.Request{Path: "/resolve/10.1/new", Admit: func(int) error { return refusal }}
	if _, err := resolver.New(newVerifier(t), nil).Resolve(t.Context(), request); !errors.Is(err, refusal) {
		t.Errorf("error %v", err)
	}
}

func TestEachPageHasItsStatus(t *testing.T) {
	for page, want := range map[resolver.Page]int{
		resolver.Redirect: 302, resolver.Menu: 200, resolver.Nowhere: 200, resolver.Recover: 200,
		resolver.Unknown: 404, resolver.Invalid: 400, resolver.Unavailable: 503, resolver.Tombstone: 410,
	} {
		if got := page.Status(); got != want {
			t.Errorf("%s has the status %d, want %d", page, got, want)
		}
	}
}

func TestArchivedIsFromWhenTheLocationWorked(t *testing.T) {
	inParis := time.Date(2026, 1, 2, 3, 4, 5, 0, time.FixedZone("CET", 3600))
	for want, upAt := range map[string]time.Time{
		"https://web.archive.org/web/https://a.example/":                {},
		"https://web.archive.org/web/20260102020405/https://a.example/": inParis,
	} {
		entry := resolver.Entry{Location: verifier.Location{URL: "https://a.example/"}}
		entry.UpAt = upAt
		if got := entry.Archived(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
