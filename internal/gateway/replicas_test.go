package gateway

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestNewsAsksForItsReloads(t *testing.T) {
	for _, c := range []struct {
		name              string
		news              []store.Topic
		register, catalog int
	}{
		{"one topic", []store.Topic{store.RegisterChanged}, 1, 0},
		{"repeated news needs one reload", []store.Topic{store.CatalogChanged, store.CatalogChanged}, 0, 1},
		{"anything", []store.Topic{store.Anything}, 1, 1},
		{"a topic without a reload", []store.Topic{store.AnswersChanged}, 0, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			register, catalog := make(chan struct{}, 1), make(chan struct{}, 1)
			signals := reloadSignals{store.RegisterChanged: register, store.CatalogChanged: catalog}
			for _, topic := range c.news {
				signals.raise(topic)
			}
			if len(register) != c.register || len(catalog) != c.catalog {
				t.Errorf("%d and %d reloads wait, want %d and %d", len(register), len(catalog), c.register, c.catalog)
			}
		})
	}
}

func TestAReloadIsRetriedUntilItWorks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		due := make(chan struct{}, 1)
		due <- struct{}{}
		started := time.Now()
		var attempts []time.Duration
		reloadWhenDue(ctx, due, func(ctx context.Context) error {
			attempts = append(attempts, time.Since(started))
			switch len(attempts) {
			case 1:
				return errors.New("the database is down")
			case 2:
				<-ctx.Done()
				return ctx.Err()
			}
			return nil
		})
		if want := []time.Duration{0, 250 * time.Millisecond, 30500 * time.Millisecond}; !slices.Equal(attempts, want) {
			t.Errorf("attempts at %v, want %v", attempts, want)
		}
	})
}

func TestAReviewOnOneReplicaReachesAnother(t *testing.T) {
	settings := testSettings(t)
	settings.Database = testenv.Postgres(t)
	settings.RateLimit = 0
	one, other := start(t, settings), start(t, settings)
	isKnown := func() bool {
		return strings.Contains(other.send(200, "GET /api/v1/verify?id=ADS/Sa.CXO%23obs/927", ""), `"status":"known"`)
	}
	one.admitCenter()
	testenv.Eventually(t, "the approval", isKnown)
	one.send(200, "POST /api/v1/centers/CDA/suspend", "")
	testenv.Eventually(t, "the suspension", func() bool { return !isKnown() })
}
