package jobs

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/gateway/mailer"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/profiles"
)

// fixture has a database with one approved center, CDA, whose profile a test can change.
type fixture struct {
	db      *store.Store
	options Options
	profile atomic.Value
}

func profile(facility string) string {
	return `<datacenter><id>CDA</id><name>Archive</name><description>All of it.</description>
		<maintainer>Operations</maintainer><email>ops@archive.example</email>
		<verifier>https://archive.example/verify</verifier>
		<facilities><item>` + facility + `</item></facilities></datacenter>`
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newFixture(t *testing.T) *fixture {
	t.Helper()
	db, err := store.Open(t.Context(), testenv.SQLite(t))
	must(t, err)
	t.Cleanup(func() { db.Close() })
	client := fetch.New(fetch.Options{Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}, Timeout: time.Minute})
	t.Cleanup(client.Close)
	registry, err := profiles.Open(t.Context(), profiles.Options{
		Store: db, Client: client, OnChange: func(profiles.Snapshot) {},
	})
	must(t, err)
	f := &fixture{db: db, options: Options{
		Queue:           db.Queue(),
		Alone:           db.Alone,
		Registry:        registry,
		HarvestInterval: time.Hour,
		OnRun:           func(string, bool) {},
		Reviewers:       []string{"reviewer@gateway.example"},
		BaseURL:         "https://gateway.example",
		Logger:          slog.New(slog.DiscardHandler),
	}}
	f.profile.Store(profile("Sa.CXO"))
	site := testenv.Serve(t, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, f.profile.Load()) })
	_, err = registry.Register(t.Context(), site, "")
	must(t, err)
	_, err = registry.Approve(t.Context(), "CDA", profiles.Review{Reviewer: "admin"})
	must(t, err)
	return f
}

// withLog returns the options with a logger that writes to the returned builder.
func withLog(options Options) (Options, *strings.Builder) {
	var log strings.Builder
	options.Logger = slog.New(slog.NewTextHandler(&log, nil))
	return options, &log
}

// wantLog looks for a text in the log. If the text is empty, the log must be too.
func wantLog(t *testing.T, log *strings.Builder, want string) {
	t.Helper()
	if !strings.Contains(log.String(), want) || (want == "" && log.Len() > 0) {
		t.Errorf("logged %q, want %q", log, want)
	}
}

func mailerFor(t *testing.T, server *testenv.MailServer) *mailer.Mailer {
	t.Helper()
	m, err := mailer.New("smtp://"+server.Address, "gateway@gateway.example")
	must(t, err)
	return m
}

func jobOf[T river.JobArgs](args T) *river.Job[T] {
	return &river.Job[T]{JobRow: &rivertype.JobRow{Attempt: 1}, Args: args}
}

func queued(t *testing.T, r *Runner) []*rivertype.JobRow {
	t.Helper()
	list, err := r.client.JobList(t.Context(), river.NewJobListParams())
	must(t, err)
	return list.Jobs
}

func TestChoreOutcomes(t *testing.T) {
	broken := errors.New("broken")
	for _, c := range []struct {
		name     string
		args     choreArgs
		returns  error
		stopping bool
		steps    string
		wantErr  error
		wantLog  string
	}{
		{name: "a scheduled run is alone", args: choreArgs{"sweep", "process"}, steps: "lock sweep, do, worked true"},
		{name: "a woken run takes no lock", args: choreArgs{Name: "sweep"}, steps: "do, worked true"},
		{name: "an unknown chore is dropped", args: choreArgs{Name: "other"}},
		{
			name: "unfinished work is queued again", args: choreArgs{Name: "sweep"}, returns: ErrUnfinished,
			steps: "do, worked true", wantErr: river.JobSnooze(0),
		},
		{
			name: "a failure is logged", args: choreArgs{Name: "sweep"}, returns: broken,
			steps: "do, worked false", wantErr: broken, wantLog: `"background work failed" chore=sweep error=broken`,
		},
		{
			name: "a failure while stopping is not", args: choreArgs{Name: "sweep"}, returns: broken, stopping: true,
			steps: "do, worked false",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			var steps []string
			options, log := withLog(Options{
				Chores: []Chore{{Name: "sweep", Do: func(context.Context) error {
					steps = append(steps, "do")
					return c.returns
				}}},
				Alone: func(ctx context.Context, name string, run func(context.Context) error) error {
					steps = append(steps, "lock "+name)
					return run(ctx)
				},
				OnRun: func(_ string, worked bool) { steps = append(steps, fmt.Sprint("worked ", worked)) },
			})
			ctx, stop := context.WithCancel(t.Context())
			defer stop()
			if c.stopping {
				stop()
			}
			worker := choreWorker{options: options}
			if err := worker.Work(ctx, jobOf(c.args)); !errors.Is(err, c.wantErr) {
				t.Errorf("got %v, want %v", err, c.wantErr)
			}
			if got := strings.Join(steps, ", "); got != c.steps {
				t.Errorf("did %q, want %q", got, c.steps)
			}
			wantLog(t, log, c.wantLog)
		})
	}
}

func TestHarvestOutcomes(t *testing.T) {
	f := newFixture(t)
	for _, c := range []struct {
		name, center, profile string
		wantErr               error
		wantLog               string
	}{
		{"no change", "CDA", profile("Sa.CXO"), nil, ""},
		{"a broken profile", "CDA", "<html>", nil, `"profile unusable" center=CDA`},
		{"a new claim", "CDA", profile("Sa.HST"), nil, `"center waits for review" center=CDA`},
		{"an unknown center", "GONE", "", profiles.ErrNotFound, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			f.profile.Store(c.profile)
			options, log := withLog(f.options)
			worker := harvestWorker{options: options}
			if err := worker.Work(t.Context(), jobOf(harvestArgs{Center: c.center})); !errors.Is(err, c.wantErr) {
				t.Errorf("got %v, want %v", err, c.wantErr)
			}
			wantLog(t, log, c.wantLog)
		})
	}
}

func TestMailOutcomes(t *testing.T) {
	f := newFixture(t)
	about := func(subject string) audit.Event {
		return audit.Event{Action: profiles.ActionDenialsHeld, Subject: subject}
	}
	reviewers := []string{"reviewer@gateway.example"}
	for _, c := range []struct {
		name      string
		args      mailArgs
		reviewers []string
		to, page  string
		wantLog   string
	}{
		{name: "to the maintainer", args: mailArgs{about("cda"), false}, to: "ops@archive.example", page: "/centers/CDA"},
		{
			name: "to the reviewers", args: mailArgs{about("CDA"), true}, reviewers: reviewers,
			to: reviewers[0], page: "/admin/centers/CDA",
		},
		{name: "a source that is no center has no maintainer", args: mailArgs{about("doi.org"), false}},
		{name: "there are no reviewers", args: mailArgs{about("CDA"), true}},
		{
			name: "a refusal is tried again", args: mailArgs{about("CDA"), true}, reviewers: []string{"x@refused.example"},
			wantLog: `"mail could not be sent" center=CDA attempt=1`,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			server := testenv.StartMailServer(t)
			options, log := withLog(f.options)
			options.Mailer = mailerFor(t, server)
			options.Reviewers = c.reviewers
			worker := mailWorker{options: options}
			err := worker.Work(t.Context(), jobOf(c.args))
			if wantErr := c.wantLog != ""; (err != nil) != wantErr {
				t.Errorf("got the error %v", err)
			}
			wantLog(t, log, c.wantLog)
			var got, want []string
			for _, mail := range server.Received() {
				words := strings.Fields(mail.Body)
				got = append(got, strings.Join(mail.To, " "), words[len(words)-1])
			}
			if c.to != "" {
				want = []string{c.to, "https://gateway.example" + c.page}
			}
			if !slices.Equal(got, want) {
				t.Errorf("recipient and link are %q, want %q", got, want)
			}
		})
	}
}

// Queued jobs outlive a release, so their kinds and their JSON must not change.
func TestWhatIsQueued(t *testing.T) {
	f := newFixture(t)
	server := testenv.StartMailServer(t)
	const event = `{"event":{"id":0,"at":"0001-01-01T00:00:00Z","actor":"","action":"denials held","center":"CDA"},`
	announce := func(action string) func(*Runner, *sql.Tx) error {
		return func(r *Runner, tx *sql.Tx) error {
			return r.Announce(t.Context(), tx, audit.Event{Action: action, Subject: "CDA"})
		}
	}
	wake := func(r *Runner, tx *sql.Tx) error { return r.Wake(t.Context(), tx, "sweep") }
	for _, c := range []struct {
		name     string
		noMailer bool
		queue    func(*Runner, *sql.Tx) error
		want     []string
	}{
		{name: "a mail for each audience", queue: announce(profiles.ActionDenialsHeld), want: []string{
			"mail 12 " + event + `"to_reviewers":false}`,
			"mail 12 " + event + `"to_reviewers":true}`,
		}},
		{name: "no mail without a mail server", noMailer: true, queue: announce(profiles.ActionDenialsHeld)},
		{name: "no mail about what concerns nobody", queue: announce("rejected")},
		{name: "a woken chore", queue: wake, want: []string{`chore 1 {"name":"sweep","process":""}`}},
	} {
		t.Run(c.name, func(t *testing.T) {
			options := f.options
			if !c.noMailer {
				options.Mailer = mailerFor(t, server)
			}
			runner, err := New(options)
			must(t, err)
			executor, err := options.Queue.GetExecutor().Begin(t.Context())
			must(t, err)
			defer executor.Rollback(t.Context())
			tx := options.Queue.UnwrapTx(executor)
			must(t, c.queue(runner, tx))
			list, err := runner.client.JobListTx(t.Context(), tx, river.NewJobListParams())
			must(t, err)
			var got []string
			for _, job := range list.Jobs {
				got = append(got, fmt.Sprintf("%s %d %s", job.Kind, job.MaxAttempts, job.EncodedArgs))
			}
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Error(diff)
			}
			must(t, executor.Rollback(t.Context()))
			if left := queued(t, runner); len(left) != 0 {
				t.Errorf("%d jobs outlived their transaction", len(left))
			}
		})
	}
}

func TestScheduledWorkIsNotQueuedTwice(t *testing.T) {
	runner, err := New(newFixture(t).options)
	must(t, err)
	for _, center := range []string{"CDA", "CDA", "MAST"} {
		_, err := runner.client.Insert(t.Context(), harvestArgs{Center: center}, oneAtATime())
		must(t, err)
	}
	var got []string
	for _, job := range queued(t, runner) {
		got = append(got, fmt.Sprintf("%s %s", job.Kind, job.EncodedArgs))
	}
	if diff := cmp.Diff([]string{`harvest {"center":"CDA"}`, `harvest {"center":"MAST"}`}, got); diff != "" {
		t.Error(diff)
	}
}

func TestARunnerResumesSchedulesAndStops(t *testing.T) {
	testenv.Slow(t)
	f := newFixture(t)
	var resumed, cancelled, early atomic.Bool
	f.options.HarvestInterval = time.Second
	f.options.Chores = []Chore{
		{Name: "resumes", Every: time.Hour, Resumes: true, Do: func(ctx context.Context) error {
			resumed.Store(true)
			<-ctx.Done()
			cancelled.Store(true)
			return ctx.Err()
		}},
		{Name: "waits", Every: time.Hour, Do: func(context.Context) error {
			early.Store(true)
			return nil
		}},
	}
	f.profile.Store(strings.Replace(profile("Sa.CXO"), "All of it.", "Even more.", 1))
	runner, err := New(f.options)
	must(t, err)
	must(t, runner.Start(t.Context()))
	defer runner.Stop(t.Context())
	testenv.Eventually(t, "the chore that resumes", resumed.Load)
	testenv.Eventually(t, "the scheduled harvest", func() bool {
		center, _ := f.options.Registry.Snapshot().Center("CDA")
		return center.Profile.Description == "Even more."
	})
	must(t, runner.Stop(t.Context()))
	if !cancelled.Load() {
		t.Error("Stop returned while a chore was running")
	}
	if early.Load() {
		t.Error("an hourly chore ran at the start")
	}
}

func TestOnlyRiversWarningsAreLogged(t *testing.T) {
	for _, c := range []struct {
		operator, level slog.Level
		want            bool
	}{
		{slog.LevelDebug, slog.LevelInfo, false},
		{slog.LevelDebug, slog.LevelWarn, true},
		{slog.LevelError, slog.LevelWarn, false},
	} {
		handler := warningsOnly{slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: c.operator})}
		if got := handler.Enabled(t.Context(), c.level); got != c.want {
			t.Errorf("%s at log level %s: logged is %t", c.level, c.operator, got)
		}
	}
}
