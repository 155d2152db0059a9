package metrics

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/datagate/datagate/internal/version"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

// wantLines scrapes the metrics once, and looks for each line in the answer.
func wantLines(t *testing.T, m *Metrics, lines ...string) {
	t.Helper()
	answer := httptest.NewRecorder()
	m.Handler().ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	for _, line := range lines {
		if !strings.Contains("\n"+answer.Body.String(), "\n"+line+"\n") {
			t.Errorf("the metrics lack %s", line)
		}
	}
}

func TestWhatIsRecordedIsServed(t *testing.T) {
	failing := profiles.Harvest{Failure: []profiles.Problem{{Message: "gone"}}}
	for _, c := range []struct {
		name   string
		record func(*Metrics)
		want   []string
	}{
		{"nothing yet", func(*Metrics) {}, []string{
			`datagate_build_info{version="` + version.Version() + `"} 1`,
			`datagate_reviews_waiting 0`,
			`datagate_profiles_failing 0`,
		}},
		{"requests", func(m *Metrics) {
			m.Served("/search", 200, 250*time.Millisecond)
			m.Served("/search", 429, time.Second)
		}, []string{
			`datagate_http_requests_total{code="200",route="/search"} 1`,
			`datagate_http_requests_total{code="429",route="/search"} 1`,
			`datagate_http_request_duration_seconds_bucket{route="/search",le="0.256"} 1`,
			`datagate_http_request_duration_seconds_sum{route="/search"} 1.25`,
		}},
		{"a cached redirect counts like any other", func(m *Metrics) {
			m.CachedRedirect("/resolve")(time.Second)
			m.Served("/resolve", 302, time.Second)
			m.Concluded(verifier.Known, true)
		}, []string{
			`datagate_http_requests_total{code="302",route="/resolve"} 2`,
			`datagate_http_request_duration_seconds_sum{route="/resolve"} 2`,
			`datagate_verdicts_total{cached="true",status="known"} 2`,
		}},
		{"verdicts", func(m *Metrics) {
			m.Concluded(verifier.Known, false)
			m.Concluded(verifier.Unknown, true)
		}, []string{
			`datagate_verdicts_total{cached="false",status="known"} 1`,
			`datagate_verdicts_total{cached="true",status="known"} 0`,
			`datagate_verdicts_total{cached="true",status="unknown"} 1`,
		}},
		{"calls to sources", func(m *Metrics) {
			m.Called("CDA", time.Second, nil)
			m.Called("CDA", time.Second, nil)
			m.Called("CDA", 2*time.Second, errors.New("down"))
		}, []string{
			`datagate_source_calls_total{outcome="ok",source="CDA"} 2`,
			`datagate_source_calls_total{outcome="error",source="CDA"} 1`,
			`datagate_source_call_duration_seconds_sum{source="CDA"} 4`,
		}},
		{"chores", func(m *Metrics) {
			m.Ran("probe links", true)
			m.Ran("watch sources", false)
		}, []string{
			`datagate_chore_runs_total{chore="probe links",outcome="ok"} 1`,
			`datagate_chore_runs_total{chore="watch sources",outcome="error"} 1`,
		}},
		{"a new register replaces the old", func(m *Metrics) {
			m.SetRegister(profiles.Snapshot{Centers: []profiles.Center{{State: profiles.Suspended}}})
			m.SetRegister(profiles.Snapshot{Centers: []profiles.Center{
				{State: profiles.Approved},
				{State: profiles.Approved, Harvest: failing},
				{State: profiles.Pending, Harvest: failing},
			}})
		}, []string{
			`datagate_centers{state="approved"} 2`,
			`datagate_centers{state="pending"} 1`,
			`datagate_centers{state="suspended"} 0`,
			`datagate_reviews_waiting 1`,
			`datagate_profiles_failing 1`,
		}},
		{"the database's condition", func(m *Metrics) {
			m.Watch(func(context.Context) Condition {
				return Condition{DatabaseUp: true, FailedWrites: 3, NetworksWaiting: 4, Deposits: []Deposits{
					{Repository: "cda", Waiting: 5, Refused: 6, Paused: true},
					{Repository: "other"},
				}}
			})
		}, []string{
			`datagate_database_up 1`,
			`# TYPE datagate_database_failed_writes_total counter`,
			`datagate_database_failed_writes_total 3`,
			`datagate_networks_waiting 4`,
			`datagate_deposits_waiting{repository="cda"} 5`,
			`datagate_deposits_refused{repository="cda"} 6`,
			`datagate_deposits_paused{repository="cda"} 1`,
			`datagate_deposits_paused{repository="other"} 0`,
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := New()
			c.record(m)
			wantLines(t, m, c.want...)
		})
	}
}

func TestTheConditionIsReadAtMostOnceASecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := New()
		reads := 0
		m.Watch(func(context.Context) Condition {
			reads++
			return Condition{NetworksWaiting: reads}
		})
		wantLines(t, m, "datagate_networks_waiting 1")
		time.Sleep(time.Second)
		wantLines(t, m, "datagate_networks_waiting 1")
		time.Sleep(time.Millisecond)
		wantLines(t, m, "datagate_networks_waiting 2")
	})
}

func TestAHangingDatabaseDelaysTheMetricsByThreeSeconds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := New()
		m.Watch(func(ctx context.Context) Condition {
			<-ctx.Done()
			return Condition{}
		})
		started := time.Now()
		wantLines(t, m, "datagate_database_up 0")
		if took := time.Since(started); took != 3*time.Second {
			t.Errorf("took %s", took)
		}
	})
}
