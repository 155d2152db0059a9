package verifier_test

import (
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

func (a *archive) as(role verifier.Role, kind identifier.Kind) verifier.Provider {
	return verifier.Provider{Name: a.name, Source: a, Role: role, Kind: kind, Steps: 1}
}

func TestAMirrorOfDOIsOnlyAdds(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		registry := &archive{name: "doi"}
		w.list(w.mirror.serving("10.5555"), registry.as(verifier.Authority, identifier.DOI))
		registry.delay = time.Second
		if result, _ := w.Locate(t.Context(), "10.5555/obs1", nil); summary(result) != "known doi mirror" {
			t.Errorf("a quick mirror got ahead: %s", summary(result))
		}
		w.want("10.9/obs1", "known doi")

		registry.set(func() { registry.down = true })
		w.wantRefreshed("10.5555/obs1", "known stale doi mirror")
		w.want("10.5555/obs2", "unavailable")

		registry.set(func() { registry.down = false })
		registry.says(verifier.Unknown)
		w.want("10.5555/obs3", "unknown")
		w.wantRefreshed("10.5555/obs1", "known stale doi mirror")
		w.mirror.set(func() { w.mirror.down = true })
		w.want("10.5555/obs4", "unknown")
	})
}

func TestAFallbackYieldsToAClaim(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		registry := &archive{name: "vo"}
		w.list(registry.as(verifier.Fallback, identifier.IVO))
		w.want("ivo://eso.org/ID?obs1", "known vo")
		w.list(w.cda.serving("ivo://eso.org"), registry.as(verifier.Fallback, identifier.IVO))
		w.want("ivo://eso.org/ID?obs1", "known cda")
		w.want("ivo://eso.org/ID?none", "unknown")
		registry.wantCalls(t, 1)
	})
}

func TestAHungSourceOfSingleIdentifiersIsGivenUp(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.list(w.cda.as(verifier.Authority, identifier.DOI))
		w.cda.delay = time.Hour
		start := time.Now()
		if w.check(verifier.Request{Inputs: numbered("10.1/obs%d", 1000)}, "unavailable"); time.Since(start) > 2*timeout {
			t.Errorf("took %v", time.Since(start))
		}
	})
}

func TestACenterThatDeniesItsExampleIsBroken(t *testing.T) {
	for _, steps := range []int{0, 1} {
		inWorld(t, func(t *testing.T, w *world) {
			cda := w.cda.serving("Sa.CXO")
			cda.Revision, cda.Steps = 2, steps
			cda.Example, _ = identifier.Parse(obs + "0")
			w.list(cda)
			w.want(obs, "known cda")
			w.cda.wantCalls(t, 1)
			w.want("ADS/Sa.CXO#none", "unknown")

			w.cda.says(verifier.Unknown)
			time.Sleep(time.Minute)
			if got := w.want("ADS/Sa.CXO#other", "unavailable"); !strings.Contains(got.Notes[0], "denies its own example") {
				t.Errorf("notes %q", got.Notes)
			}
			for range 10 {
				w.wantRefreshed(obs, "known stale cda")
				time.Sleep(ttl)
			}
			if _, err := w.Probe(t.Context(), "cda"); err == nil {
				t.Error("the probe passed")
			}
		})
	}
}

func TestDoubtedDenialsDoNotCount(t *testing.T) {
	inWorld(t, func(_ *testing.T, w *world) {
		w.want(obs, "known cda")
		doubted := w.cda.serving("Sa.CXO")
		doubted.DoubtedSince = time.Now()
		w.list(doubted)
		w.cda.says(verifier.Unknown)
		for range 10 {
			w.wantRefreshed(obs, "known stale cda")
			time.Sleep(ttl)
		}
		w.want("ADS/Sa.CXO#new", "unavailable")
		w.list(w.cda.serving("Sa.CXO"))
		w.want(obs, "withdrawn")
		w.want("ADS/Sa.CXO#new", "unknown")
	})
}

func TestOnlyAYesUndoesAWithdrawal(t *testing.T) {
	inWorld(t, func(_ *testing.T, w *world) {
		w.want(obs, "known cda")
		for _, status := range []verifier.Status{verifier.Withdrawn, verifier.Unknown} {
			w.cda.says(status)
			w.wantRefreshed(obs, "withdrawn")
		}
	})
}

func TestASuccessorOutranksACenterThatDroppedTheFacility(t *testing.T) {
	inWorld(t, func(_ *testing.T, w *world) {
		w.want(obs, "known cda")
		w.list(w.cda.serving("Sa.HST"), w.mirror.serving("Sa.CXO"))
		time.Sleep(time.Second)
		w.want(obs, "known mirror")
		w.mirror.says(verifier.Withdrawn)
		w.wantRefreshed(obs, "withdrawn")
	})
}

func TestAReaderWaitsForACenterThatHasChanged(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.want(obs, "known cda")
		changed := w.cda.serving("Sa.CXO")
		changed.Revision++
		w.cda.says(verifier.Known, "https://cda.example/moved", "https://gateway.example/resolve/ADS/Sa.CXO%23obs/927")
		w.cda.set(func() { w.cda.delay = 2 * time.Second })
		w.list(changed)
		if got, _ := w.Locate(t.Context(), obs, nil); len(got.Locations) != 1 ||
			got.Locations[0].URL != "https://cda.example/moved" {
			t.Errorf("%+v", got)
		}
	})
}

func TestRecheckAsksOnlyWhoIsDue(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.want(obs, "known cda")
		time.Sleep(time.Hour)
		w.addMirror()
		w.want(obs, "known cda mirror")
		id, _ := identifier.Parse(obs)
		if err := w.Recheck(t.Context(), []identifier.ID{id}, time.Now().Add(-time.Minute)); err != nil {
			t.Fatal(err)
		}
		w.cda.wantCalls(t, 2)
		w.mirror.wantCalls(t, 1)
	})
}

func TestARefreshDoesNotMakeDoWithAnOrdinaryCall(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.list(w.cda.as(verifier.Authority, identifier.DOI))
		w.cda.says(verifier.Known, "https://cda.example/cached")
		w.cda.set(func() { w.cda.delay = 3 * time.Second })
		go w.want("10.1/x", "known cda")
		w.cda.says(verifier.Known, "https://cda.example/new")
		w.cda.set(func() { w.cda.delay = time.Second })
		w.wantRefreshed("10.1/x", "known cda")
		time.Sleep(timeout)
		if got := w.want("10.1/x", "known cda"); got.Locations[0].URL != "https://cda.example/new" {
			t.Errorf("%+v", got)
		}
	})
}
