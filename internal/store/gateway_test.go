package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/links/health"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

// register stores the center CDA with a version, a facility and an event.
func register(ctx context.Context, s *Store) error {
	return s.UpdateRegister(ctx, func(profiles.Snapshot) (profiles.Change, error) {
		return profiles.Change{
			Center:     &profiles.Center{ID: "CDA", State: profiles.Approved, Dormant: true},
			Version:    &profiles.Version{Number: 1, FetchedAt: hour(1), Document: []byte{0, 0xff}},
			Facilities: []profiles.Facility{{ID: must(identifier.ParseScope("Sa.CXO"))}},
			Events:     []profiles.Event{{At: hour(1), Actor: "ann", Action: "approved", Center: "CDA", Detail: "\xff"}},
		}, nil
	})
}

func TestCentersAndNetworksShareTheAuditTrail(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		s, ctx := open(t, database), t.Context()
		var announced []string
		s.OnEvent(func(_ context.Context, _ *sql.Tx, e audit.Event) error {
			announced = append(announced, e.Subject)
			return nil
		})
		center := audit.Event{ID: 1, At: hour(1), Actor: "ann", Action: "approved", Subject: "CDA", Detail: "\ufffd"}
		network := audit.Event{ID: 2, At: hour(2), Actor: "bob", Action: "network removed", Subject: "FDSN:GE"}
		check(t, register(ctx, s))
		update(t, s.Catalog(), func(tx catalog.Tx) { check(t, s.Catalog().In(tx).AddEvent(ctx, network)) })
		want(t, "announced", announced, "[CDA FDSN:GE]")
		for _, test := range []struct {
			name, subject string
			before        int64
			limit         int
			want          []audit.Event
		}{
			{"all, newest first", "", 0, 10, []audit.Event{network, center}},
			{"the first page", "", 0, 1, []audit.Event{network}},
			{"the next page", "", 2, 1, []audit.Event{center}},
			{"a center in any case", "cda", 0, 10, []audit.Event{center}},
			{"a network", "FDSN:GE", 0, 10, []audit.Event{network}},
			{"bytes that are no text", "\x00\xff", 0, 10, nil},
		} {
			t.Run(test.name, func(t *testing.T) {
				if diff := cmp.Diff(test.want, must(s.Events(ctx, test.subject, test.before, test.limit))); diff != "" {
					t.Error(diff)
				}
			})
		}
	})
}

func TestAChangeIsUndoneIfItsMailCannotBeQueued(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		s, ctx := open(t, database), t.Context()
		center := profiles.Center{ID: "cda"}
		s.OnEvent(func(context.Context, *sql.Tx, audit.Event) error { return errors.New("no queue") })
		want(t, "the error", register(ctx, s), "database: changing the centers: no queue")
		want(t, "events", len(must(s.Events(ctx, "", 0, 10))), "0")
		want(t, "the version", must(s.Version(ctx, center, 1)), "<nil>")
		want(t, "failed writes", s.FailedWrites(), "1")

		s.OnEvent(nil)
		check(t, register(ctx, s))
		want(t, "the document", must(s.Version(ctx, center, 1)).Document, "[0 255]")
		want(t, "versions", len(must(s.Versions(ctx, center))), "1")
	})
}

func TestNetworksAndTheirStations(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		c, ctx := open(t, database).Catalog(), t.Context()
		watch := func(query string) {
			update(t, c, func(tx catalog.Tx) { check(t, c.In(tx).WatchStations(ctx, "GE", query)) })
		}
		put := func(e fdsn.Entry) { update(t, c, func(tx catalog.Tx) { check(t, c.In(tx).PutNetwork(ctx, e)) }) }
		listed := func() int { return len(must(c.Stations(ctx, "GE")).List) }
		due := func() []string { return must(c.StationsDue(ctx, hour(1), 10)) }
		found := fdsn.Stations{Query: "first", List: []fdsn.Station{{Code: "APE"}}, DueAt: hour(9)}

		put(fdsn.Entry{ID: "GE", InForce: &fdsn.Network{Code: "GE", Title: "GEOFON"}})
		want(t, "the network", must(c.Networks(ctx))[0].InForce.Title, "GEOFON")
		watch("first")
		want(t, "a new query is due", due(), "[GE]")
		check(t, c.SaveStations(ctx, "GE", found))
		want(t, "after a refresh", []any{due(), listed()}, "[[] 1]")
		watch("first")
		want(t, "the same query keeps the list", []any{due(), listed()}, "[[GE] 1]")
		watch("second")
		check(t, c.SaveStations(ctx, "GE", found))
		want(t, "a late answer to the earlier query is ignored", []any{due(), listed()}, "[[GE] 0]")
		watch("")
		want(t, "the watch has ended", due(), "[]")
		put(fdsn.Entry{ID: "GE"})
		want(t, "an empty entry is removed", len(must(c.Networks(ctx))), "0")
	})
}

func TestLinks(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		s, ctx := open(t, database), t.Context()
		urls := func(links []health.Link, err error) []string {
			return each(must(links, err), func(l health.Link) string { return l.URL })
		}
		check(t, s.AddLinks(ctx, []health.Link{
			{URL: "good", DueAt: hour(1)}, {URL: "bad"}, {URL: "gone"}, {URL: "later", DueAt: hour(9)},
		}))
		bad := health.Link{URL: "bad", Key: "k", Failures: 3, Problem: "404", CheckedAt: hour(1), DueAt: hour(2)}
		bad.State = resolver.Down
		check(t, s.SaveLinks(ctx, []health.Link{bad}, []string{"gone"}))
		check(t, s.AddLinks(ctx, []health.Link{{URL: "bad"}})) // Adding it again must not reset it.

		if got := must(s.Links(ctx, []string{"bad", "gone"})); !slices.Equal(got, []health.Link{bad}) {
			t.Errorf("got %+v, want %+v", got, bad)
		}
		want(t, "due, the failing first", urls(s.DueLinks(ctx, hour(3), 10)), "[bad good]")
		want(t, "down", must(s.DownLinks(ctx)), "[bad]")
	})
}

func TestTheMonitorsRounds(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		s, ctx := open(t, database), t.Context()
		check(t, s.SaveRound(ctx, health.Round{
			States:  []health.SourceState{{Source: "CDA", State: resolver.Up}},
			Samples: []health.Sample{{Source: "CDA", At: hour(0)}, {Source: "CDA", At: hour(2), OK: true, Latency: 4e6}},
		}))
		down := health.SourceState{Source: "CDA", State: resolver.Down, Since: hour(3), Failures: 3, Error: "refused"}
		check(t, s.SaveRound(ctx, health.Round{
			States: []health.SourceState{down}, Samples: []health.Sample{{Source: "CDA", At: hour(3)}}, KeepFrom: hour(1),
			Events: []audit.Event{{At: hour(3), Action: "service down", Subject: "CDA"}},
		}))
		if got := must(s.SourceStates(ctx)); !slices.Equal(got, []health.SourceState{down}) {
			t.Errorf("got %+v, want %+v", got, down)
		}
		// The oldest sample is gone, and one without an answer does not count for the latency.
		period := health.Period{Source: "CDA", Start: hour(2), Rounds: 2, Good: 1, LatencyMS: 4}
		if got := must(s.Periods(ctx, hour(0), 2*time.Hour)); !slices.Equal(got, []health.Period{period}) {
			t.Errorf("got %+v, want %+v", got, period)
		}
		want(t, "the event", must(s.Events(ctx, "CDA", 0, 1))[0].Action, "service down")

		want(t, "the first sweep", must(s.Sweep(ctx)).Position, "")
		check(t, s.SaveSweep(ctx, health.Sweep{Position: "k", StartedAt: hour(1)}))
		want(t, "a sweep under way", must(s.Sweep(ctx)).Position, "k")
	})
}

func TestCountingAndPagingAnswers(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		s, ctx := open(t, database), t.Context()
		check(t, s.SaveAnswers(ctx, []verifier.Answer{
			{Key: "a", Source: "CDA", Status: verifier.Known},
			{Key: "b", Source: "CDA", Status: verifier.Known},
			{Key: "b", Source: "ESO", Status: verifier.Known},
			{Key: "c", Source: "CDA", Status: verifier.Unknown, DeniedSince: hour(1)},
			{Key: "d", Source: "CDA", Status: verifier.Unknown, DeniedSince: hour(3)},
		}))
		want(t, "holdings", must(s.CountHoldings(ctx, "CDA", 10)), "2")
		want(t, "holdings up to a limit", must(s.CountHoldings(ctx, "CDA", 1)), "1")
		want(t, "recent denials", must(s.CountDenials(ctx, "CDA", hour(2))), "1")
		keys := each(must(s.AnswersAfter(ctx, "a", 1)), func(a verifier.Answer) string { return a.Key })
		want(t, "a page has all the answers about an identifier", keys, "[b b]")
	})
}

func TestAReplicaHearsTheOthersButNotItself(t *testing.T) {
	database := testenv.Postgres(t)
	listener, other := open(t, database), open(t, database)
	type news struct {
		topic Topic
		items []string
	}
	heard := make(chan news, 100)
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	go func() {
		defer close(heard)
		listener.Listen(ctx, func(topic Topic, items []string) { heard <- news{topic, items} }, func(error) {})
	}()
	want(t, "on connecting", (<-heard).topic, "anything")

	var answers []verifier.Answer
	var keys []string
	for i := range 200 { // These keys need several notifications.
		keys = append(keys, fmt.Sprintf("%0100d", i))
		answers = append(answers, verifier.Answer{Key: keys[i], Source: "CDA", Status: verifier.Known})
	}
	check(t, listener.SaveLinks(ctx, nil, nil))
	check(t, other.SaveAnswers(ctx, answers))
	check(t, register(ctx, other))
	var got []string
	for n := range heard {
		if n.topic != AnswersChanged {
			want(t, "after the answers", n.topic, "register")
			break
		}
		got = append(got, n.items...)
	}
	if diff := cmp.Diff(keys, got); diff != "" {
		t.Error(diff)
	}
}

func TestOnlyOneReplicaRunsAChore(t *testing.T) {
	database := testenv.Postgres(t)
	first, second := open(t, database), open(t, database)
	var ran []string
	try := func(ctx context.Context, name string) error {
		return second.Alone(ctx, name, func(context.Context) error {
			ran = append(ran, name)
			return nil
		})
	}
	check(t, first.InTurn(t.Context(), "harvest", func(ctx context.Context) error {
		check(t, try(ctx, "harvest"))
		return try(ctx, "probe")
	}))
	check(t, try(t.Context(), "harvest"))
	want(t, "the second replica ran", ran, "[probe harvest]")
}
