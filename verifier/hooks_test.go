package verifier_test

import (
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

// changeList is a [verifier.Copy] that notes what it is told.
type changeList struct {
	mu      sync.Mutex
	changed []string
}

func (c *changeList) Changed(what string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.changed = append(c.changed, what)
}

func (*changeList) Last(identifier.ID) (verifier.Answer, bool) { return verifier.Answer{}, false }

func TestACopyIsToldWhatChanged(t *testing.T) {
	const key = "ads/sa.cxo#obs/927"
	for _, c := range []struct {
		name   string
		change func(w *world)
		want   []string
	}{
		{"the same reply", func(w *world) { w.wantRefreshed(obs, "known cda") }, nil},
		{"a miss", func(w *world) { w.want("ADS/Sa.CXO#none", "unknown") }, nil},
		{"the same directory", func(w *world) { w.list(w.providers...) }, nil},
		{"a new location", func(w *world) {
			w.cda.says(verifier.Known, "https://cda.example/moved")
			w.wantRefreshed(obs, "known cda")
		}, []string{key}},
		{"a new revision", func(w *world) {
			w.providers[0].Revision++
			w.list(w.providers...)
		}, []string{"ads/sa.cxo"}},
		{"a suspension", func(w *world) {
			w.providers[0].Suspended = true
			w.list(w.providers...)
		}, []string{""}},
		{"a new provider", (*world).addMirror, []string{""}},
	} {
		t.Run(c.name, func(t *testing.T) {
			inWorld(t, func(t *testing.T, w *world) {
				list := &changeList{}
				w.restartWith(verifier.Options{Copy: list})
				w.want(obs, "known cda")
				list.changed = nil
				c.change(w)
				if !slices.Equal(list.changed, c.want) {
					t.Errorf("told of %q, want %q", list.changed, c.want)
				}
			})
		})
	}
}

func TestAnotherProcesssAnswerIsReadOnceOutdated(t *testing.T) {
	const key, moved = "ads/sa.cxo#obs/927", "https://cda.example/moved"
	for name, outdate := range map[string]func(w *world){
		"one": func(w *world) { w.Outdate([]string{key}) },
		"all": func(w *world) { w.OutdateAll() },
	} {
		t.Run(name, func(t *testing.T) {
			inWorld(t, func(t *testing.T, w *world) {
				w.want(obs, "known cda")
				time.Sleep(time.Second)
				answer := w.store.answers[key]["cda"]
				answer.URLs = []string{moved}
				answer.CheckedAt = time.Now()
				w.store.answers[key]["cda"] = answer
				if got := w.want(obs, "known cda"); got.Locations[0].URL == moved {
					t.Error("the store was read for a cached answer")
				}
				outdate(w)
				if got := w.want(obs, "known cda"); got.Locations[0].URL != moved {
					t.Errorf("locations %v", got.Locations)
				}
				w.cda.wantCalls(t, 1)
			})
		})
	}
}

func TestAskAuthorityReportsItsLatestReply(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.list(w.cda.as(verifier.Authority, identifier.DOI))
		id, _ := identifier.Parse("10.1/x")
		for _, want := range []verifier.Status{verifier.Known, verifier.Unknown, verifier.Unavailable} {
			w.cda.says(want)
			if got := w.AskAuthority(t.Context(), id); got.Status != want {
				t.Errorf("got %+v, want %s", got, want)
			}
		}
	})
}

func TestAGatewayDoesNotGetItsOwnAnswersBack(t *testing.T) {
	inWorld(t, func(_ *testing.T, w *world) {
		peer := w.mirror.serving("Sa.CXO")
		peer.Gateway = "peer"
		w.list(w.cda.serving("Sa.CXO"), peer)
		w.want(obs, "known cda mirror")
		w.check(verifier.Request{Inputs: []string{obs}, Via: []string{"peer"}}, "known cda")
	})
}
