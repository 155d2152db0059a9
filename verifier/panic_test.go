package verifier_test

import (
	"context"
	"log/slog"
	"net/url"
	"strings"
	"testing"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

type sourceFunc func(ids []identifier.ID) ([]verifier.Reply, error)

func (f sourceFunc) Ask(_ context.Context, ids []identifier.ID) ([]verifier.Reply, error) {
	return f(ids)
}

func TestASourcesPanicIsUnavailable(t *testing.T) {
	example, _ := identifier.Parse("ADS/Sa.CXO#example")
	panicking := sourceFunc(func([]identifier.ID) ([]verifier.Reply, error) { panic("a bug") })
	nilError := sourceFunc(func([]identifier.ID) ([]verifier.Reply, error) { return nil, (*url.Error)(nil) })
	panickingOnExample := sourceFunc(func(ids []identifier.ID) ([]verifier.Reply, error) {
		if ids[0].Key() == example.Key() {
			panic("a bug")
		}
		return []verifier.Reply{{Input: ids[0].String(), Status: verifier.Unknown}}, nil
	})
	for name, provider := range map[string]verifier.Provider{
		"in a batch":                        {Source: panicking},
		"for single identifiers":            {Source: panicking, Steps: 1},
		"in the call for the example":       {Source: panickingOnExample, Steps: 1, Example: example},
		"in an error that is a nil pointer": {Source: nilError},
		"for want of a source":              {},
	} {
		t.Run(name, func(t *testing.T) {
			inWorld(t, func(t *testing.T, w *world) {
				var log strings.Builder
				w.restartWith(verifier.Options{Logger: slog.New(slog.NewTextHandler(&log, nil))})
				provider.Name = "buggy"
				provider.Claims = w.cda.serving("Sa.CXO").Claims
				w.list(provider, w.mirror.serving("Sa.HST"))

				// More calls than the source has slots, so that a slot which a panic kept would show.
				inputs := append(numbered("ADS/Sa.CXO#obs/%d", 20), "ADS/Sa.HST#obs/1")
				results, err := w.Verify(t.Context(), verifier.Request{Inputs: inputs})
				if err != nil {
					t.Fatal(err)
				}
				for _, result := range results[:20] {
					if result.Status != verifier.Unavailable || !strings.Contains(result.Notes[0], "internal error") {
						t.Errorf("%s is %s: %q", result.Input, result.Status, result.Notes)
					}
				}
				if got := summary(results[20]); got != "known mirror" {
					t.Errorf("another source's identifier is %q", got)
				}
				if !strings.Contains(log.String(), "source=buggy") || !strings.Contains(log.String(), "goroutine") {
					t.Errorf("the log lacks the source or the stack: %s", log.String())
				}
			})
		})
	}
}

func TestALinkOutlastsItsSourcesPanic(t *testing.T) {
	inWorld(t, func(_ *testing.T, w *world) {
		w.want(obs, "known cda")
		w.cda.set(func() { w.cda.reply = func(string) verifier.Reply { panic("a bug") } })
		w.wantRefreshed(obs, "known stale cda")
		w.cda.set(func() { w.cda.reply = nil })
		w.wantRefreshed(obs, "known cda")
	})
}
