package verifier_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

func Example() {
	v, _ := verifier.New(verifier.Options{BaseURL: "https://gateway.example", TTL: time.Hour})
	defer v.Close()
	chandra, _ := identifier.ParseScope("Sa.CXO")
	var source verifier.Source = &archive{name: "cda"}
	v.SetDirectory(
		[]verifier.Provider{{Name: "CDA", Claims: []identifier.Scope{chandra}, Source: source}},
		[]identifier.Scope{chandra},
	)

	results, _ := v.Verify(context.Background(), verifier.Request{Inputs: []string{"ivo://ads/sa.cxo#obs/00927"}})
	fmt.Println(results[0].Status, results[0].Link)
	// Output: known https://gateway.example/resolve/ADS/Sa.CXO%23obs/00927
}

func TestTwoSourcesMerge(t *testing.T) {
	const down = verifier.Unavailable
	for _, c := range []struct {
		cda, mirror verifier.Status
		want        string
	}{
		{verifier.Known, verifier.Known, "known cda"}, // both give the same URL
		{verifier.Unknown, verifier.Known, "known mirror"},
		{verifier.Known, down, "known cda"},
		{verifier.Unknown, verifier.Unknown, "unknown"},
		{verifier.Invalid, verifier.Unknown, "unknown"},
		{verifier.Invalid, verifier.Invalid, "invalid"},
		{verifier.Unknown, down, "unavailable"},
		{verifier.Invalid, down, "unavailable"},
		{verifier.Unknown, "maybe", "unavailable"},
		{verifier.Withdrawn, verifier.Unknown, "withdrawn"},
		{verifier.Withdrawn, down, "unavailable"},
	} {
		inWorld(t, func(t *testing.T, w *world) {
			w.addMirror()
			w.cda.says(c.cda, "https://same.example/927")
			w.mirror.says(c.mirror, "HTTPS://Same.example:443/927")
			if got := w.want(obs, c.want); (got.Link != "") != (got.Status == verifier.Known) {
				t.Errorf("%+v: link %q", c, got.Link)
			}
		})
	}
}

func TestOnlyResponsibleSourcesAreAsked(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.list(w.cda.serving("Sa.CXO"), w.mirror.serving("ivo://eso.org", "ivo://eso.org/ID"))
		w.want("ADS/Sa.Nobody#obs/1", "unknown")
		w.want("10.25574/obs", "unavailable")
		w.want("ivo://other.org/ID?obs", "unavailable")
		w.want("nonsense", "invalid")
		w.want("ivo://ESO.org/id?obs1", "known mirror")
		w.cda.wantCalls(t, 0)
		w.mirror.wantCalls(t, 1)
	})
}

func TestMatchGoesByInput(t *testing.T) {
	var ids []identifier.ID
	for _, input := range numbered("ADS/Sa.CXO#%d", 4) {
		id, _ := identifier.Parse(input)
		ids = append(ids, id)
	}
	got := verifier.Match(ids, []verifier.Reply{
		{Input: "ADS/Sa.CXO#3", Status: verifier.Unknown, URLs: []string{"https://a.example/no"}, Note: "not\x1b[0m\nhere."},
		{Input: "ADS/Sa.CXO#unasked", Status: verifier.Known, URLs: []string{"https://a.example/x"}},
		{Input: "ivo://ads/sa.cxo#0", Status: verifier.Known, URLs: []string{"https://a.example/0 0", ""}},
		{Input: "ADS/Sa.CXO#0", Status: verifier.Known, URLs: []string{"ftp://b.example/100%"}},
		{Input: "ADS/Sa.CXO#0", Status: verifier.Unknown},
		{Input: "ADS/Sa.CXO#2", Status: verifier.Known, URLs: []string{
			"https://a.example/\r\nSet-Cookie:a",
			`https://a.example\@b.example`,
			"https:///x",
			"//a.example",
			"data:text/html,x",
			"javascript://a.example/%0Aalert(1)",
		}},
	})
	want := []verifier.Reply{
		{Input: "ADS/Sa.CXO#0", Status: verifier.Known, URLs: []string{"https://a.example/0%200", "ftp://b.example/100%"}},
		{Input: "ADS/Sa.CXO#1", Status: verifier.Unavailable, Note: "its answer left this identifier out"},
		{
			Input:  "ADS/Sa.CXO#2",
			Status: verifier.Known,
			Note:   "a location was ignored, because it does not start with http://, https:// or ftp://",
		},
		{Input: "ADS/Sa.CXO#3", Status: verifier.Unknown, Note: "not [0m here"},
	}
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(verifier.Reply{})); diff != "" {
		t.Error(diff)
	}
}

func TestSuggestionsAreVerified(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		for input, want := range map[string][2]string{
			obs + ".":                {"unknown", obs},
			"ADS/Sa.CX0#obs/927":     {"unknown", obs},
			"ADS/Sa.CXO%23obs/927":   {"invalid", obs},
			"ADS/Sa.CX0#not-there.":  {"unknown", ""},
			"ADS/Sa.CXO#obs/927,928": {"known cda", ""},
		} {
			if got := w.want(input, want[0]); got.Suggestion != want[1] {
				t.Errorf("%s: suggestion %q, want %q", input, got.Suggestion, want[1])
			}
		}
	})
}

func TestMissesStayInMemoryAndExpire(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.cda.says(verifier.Unknown)
		w.want(obs, "unknown")
		w.cda.says(verifier.Known, "https://cda.example/new")
		w.want(obs, "unknown")
		w.cda.wantCalls(t, 1)
		if len(w.store.answers) != 0 {
			t.Errorf("stored %v", w.store.answers)
		}
		time.Sleep(time.Minute)
		w.want(obs, "known cda")
	})
}

func TestAnOutageIsNeverCached(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.cda.says(verifier.Unknown)
		w.want(obs, "unknown")
		w.cda.set(func() { w.cda.down = true })
		if got := w.wantRefreshed(obs, "unavailable"); !strings.Contains(got.Notes[0],
			"cda could not be asked: connection refused") {
			t.Errorf("notes %q", got.Notes)
		}
		w.want(obs, "unavailable")
		w.cda.set(func() { w.cda.down, w.cda.reply = false, nil })
		w.want(obs, "known cda")
	})
}

func TestAnExpiredAnswerIsServedAtOnce(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.want(obs, "known cda")
		w.cda.says(verifier.Known, "https://cda.example/moved")
		w.cda.set(func() { w.cda.delay = time.Second })
		time.Sleep(ttl)
		start := time.Now()
		w.want(obs, "known stale cda")
		w.want(obs, "known stale cda")
		if time.Since(start) != 0 {
			t.Errorf("waited %v", time.Since(start))
		}
		time.Sleep(2 * time.Second)
		if got := w.want(obs, "known cda"); got.Locations[0].URL != "https://cda.example/moved" {
			t.Errorf("locations %v", got.Locations)
		}
		w.cda.wantCalls(t, 2)
	})
}

func TestAnIncompleteAnswerExpiresSoon(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.addMirror()
		w.mirror.down = true
		w.want(obs, "known cda")
		w.mirror.set(func() { w.mirror.down = false })
		time.Sleep(time.Minute)
		w.want(obs, "known cda")
		w.mirror.wantCalls(t, 2)
		w.want(obs, "known cda mirror")
		w.cda.wantCalls(t, 1)
	})
}

func TestALinkKeepsResolving(t *testing.T) {
	for name, mishap := range map[string]func(w *world){
		"source down":      func(w *world) { w.cda.set(func() { w.cda.down = true }) },
		"facility dropped": func(w *world) { w.list(w.cda.serving("Sa.HST")) },
		"source gone":      func(w *world) { w.list() },
		"one denial":       func(w *world) { w.cda.says(verifier.Unknown) },
		"URL dropped":      func(w *world) { w.cda.says(verifier.Known) },
		"identifier left out": func(w *world) {
			w.cda.set(func() { w.cda.reply = func(string) verifier.Reply { return verifier.Reply{} } })
		},
	} {
		t.Run(name, func(t *testing.T) {
			inWorld(t, func(_ *testing.T, w *world) {
				w.want(obs, "known cda")
				mishap(w)
				time.Sleep(time.Second)
				w.wantRefreshed(obs, "known stale cda")
				time.Sleep(2 * ttl)
				w.restart()
				w.want(obs, "known stale cda")
			})
		})
	}
}

func TestARestartAsksNobodyAgain(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.addMirror()
		w.mirror.says(verifier.Unknown)
		w.cda.delay = time.Second
		w.want(obs, "known cda")
		w.restart()
		w.want(obs, "known cda")
		w.cda.wantCalls(t, 1)
		w.mirror.wantCalls(t, 1)
	})
}

func TestLastingDenialWithdraws(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.addMirror()
		w.want(obs, "known cda mirror")
		w.cda.says(verifier.Unknown)
		w.wantRefreshed(obs, "known mirror")
		w.mirror.says(verifier.Unknown)
		for range 7 {
			w.wantRefreshed(obs, "known stale cda mirror")
			time.Sleep(ttl)
		}
		w.wantRefreshed(obs, "withdrawn")
		w.restart()
		if got := w.want(obs, "withdrawn"); len(got.LastKnown) != 2 || got.LastKnownAt.IsZero() || got.Link != "" {
			t.Errorf("tombstone %+v", got)
		}
		w.cda.says(verifier.Known, "https://cda.example/back")
		time.Sleep(time.Minute)
		w.want(obs, "known cda")
	})
}

func TestDirectoryChangesReachCachedAnswers(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.list()
		w.want(obs, "unknown")
		cda, mirror := w.cda.serving("Sa.CXO"), w.mirror.serving("Sa.CXO")
		w.list(cda)
		w.want(obs, "known cda")
		w.list(cda, mirror)
		w.want(obs, "known cda mirror")

		cda.Suspended = true
		w.list(cda, mirror)
		w.want(obs, "known mirror")
		w.list(cda)
		w.want("ADS/Sa.CXO#obs/new", "unavailable")
		mirror.Suspended, mirror.Claims, cda.Claims = true, nil, nil
		w.list(cda, mirror)
		w.want(obs, "unavailable")
		w.cda.wantCalls(t, 1)

		cda = w.cda.serving("Sa.CXO")
		cda.Revision++
		w.cda.says(verifier.Known, "https://cda.example/moved")
		w.list(cda, mirror)
		if got := w.want(obs, "known cda"); got.Locations[0].URL != "https://cda.example/moved" {
			t.Errorf("locations %v", got.Locations)
		}
	})
}

func TestAFailingStoreIsAnOutage(t *testing.T) {
	inWorld(t, func(_ *testing.T, w *world) {
		w.cda.set(func() { w.store.failWrites = true })
		w.want(obs, "unavailable")
		w.cda.set(func() { w.store.failWrites = false })
		w.want(obs, "known cda")

		w.list()
		w.restart()
		w.cda.set(func() { w.store.failReads = true })
		w.want(obs, "unavailable")
		w.cda.set(func() { w.store.failReads = false })
		w.want(obs, "known stale cda")
	})
}

func TestASourceIsAskedInTheSpellingThatItAccepted(t *testing.T) {
	inWorld(t, func(_ *testing.T, w *world) {
		w.list(w.cda.serving("ivo://eso.org"))
		w.cda.reply = func(id string) verifier.Reply {
			if id != "ivo://eso.org/ID?a" {
				return verifier.Reply{Input: id, Status: verifier.Unknown}
			}
			return verifier.Reply{Input: id, Status: verifier.Known, URLs: []string{"https://cda.example/a"}}
		}
		w.want("ivo://ESO.ORG/ID?a", "known cda")
		w.wantRefreshed("ivo://eso.org/id?a", "known cda")
	})
}
