package deposit_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/demo/standin"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/teststore"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/handle"
)

const (
	base     = "https://gateway.example"
	password = "open-sesame"
)

var keeper = catalog.Actor{Name: "keeper"}

// failer is a test, or a property's run.
type failer interface {
	Helper()
	Cleanup(func())
	Fatalf(format string, arguments ...any)
	Errorf(format string, arguments ...any)
}

// archive is a catalog and its depositor on a real database, with DataCite played on loopback.
type archive struct {
	*catalog.Catalog
	t         failer
	ctx       context.Context
	dataCite  *standin.DataCite
	url       string
	client    *fetch.Client
	db        *crashingStore
	verifier  *verifier.Verifier
	depositor *deposit.Depositor
	// rate and testHandleURL are settings, which apply from the next restart.
	rate          int
	testHandleURL string

	mu sync.Mutex
	// intercept may answer a request in DataCite's place.
	intercept func(http.ResponseWriter, *http.Request) bool
}

// crashingStore can lose the note of a deposit's progress, as a crash does.
type crashingStore struct {
	*store.Catalog
	// savesLeft counts the notes that are stored before the crash. If it is negative, there is none.
	savesLeft atomic.Int64
}

var errCrash = errors.New("the process has crashed")

func (s *crashingStore) SaveDeposit(ctx context.Context, row deposit.Row) error {
	if s.savesLeft.Load() == 0 {
		return errCrash
	}
	s.savesLeft.Add(-1)
	return s.Catalog.SaveDeposit(ctx, row)
}

func newArchive(t failer, database string) *archive {
	a := &archive{
		t:        t,
		ctx:      context.Background(),
		dataCite: &standin.DataCite{User: "A.B", Password: password, Prefix: "10.5555"},
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		a.mu.Lock()
		intercept := a.intercept
		a.mu.Unlock()
		if intercept == nil || !intercept(w, r) {
			a.dataCite.ServeHTTP(w, r)
		}
	}))
	db, err := teststore.OpenEmpty(a.ctx, database)
	a.must(err)
	a.url, a.db = server.URL, &crashingStore{Catalog: db.Catalog()}
	a.client = fetch.New(fetch.Options{Allow: fetch.Everywhere(), Timeout: time.Minute})
	a.verifier, err = verifier.New(
		verifier.Options{BaseURL: base, Store: db, TTL: time.Hour, NegativeTTL: time.Hour, Timeout: time.Minute},
	)
	a.must(err)
	t.Cleanup(func() { a.verifier.Close(); a.client.Close(); db.Close(); server.Close() })
	a.restart(password)
	return a
}

// restart opens the catalog and the depositor again. Without a password the repository has no account.
func (a *archive) restart(password string) {
	repository := config.Repository{ID: "a", Name: "A", Prefix: "10.5555"}
	repository.DataCite = config.DataCite{URL: a.url, User: "A.B", Password: password, TestHandleURL: a.testHandleURL}
	accounts, err := deposit.Accounts([]config.Repository{repository}, base)
	a.must(err)
	a.db.savesLeft.Store(-1)
	handles := func(url string) verifier.Source { return handle.New(a.client.Polite(fetch.Manners{AtOnce: 8}), url) }
	doiOrg := verifier.Provider{Name: "doi.org", Role: verifier.Authority, Kind: identifier.DOI, Source: handles(a.url)}
	a.Catalog, err = catalog.Open(a.ctx, catalog.Options{
		Store: a.db.Catalog, Repositories: []config.Repository{repository}, BaseURL: base, Systems: deposit.Systems(accounts),
		OnChange: func(_ int64, providers []verifier.Provider) { a.verifier.SetDirectory(append(providers, doiOrg), nil) },
		Taken:    func(ctx context.Context, id, doi string) (bool, error) { return a.depositor.Taken(ctx, id, doi) },
		Describe: func(context.Context, identifier.ID) (*catalog.Citing, error) {
			return &catalog.Citing{Title: "A paper"}, nil
		},
		Logger: slog.New(slog.DiscardHandler),
	})
	a.must(err)
	a.depositor, err = deposit.Open(a.ctx, deposit.Options{
		Store: a.db, Catalog: a.Catalog, Accounts: accounts, Client: a.client, Timeout: time.Minute,
		Rate: a.rate, Verifier: a.verifier, Handles: handles, Logger: slog.New(slog.DiscardHandler),
	})
	a.must(err)
}

func (a *archive) must(err error) {
	a.t.Helper()
	if err != nil {
		a.t.Fatalf("%v", err)
	}
}

func (a *archive) when(intercept func(http.ResponseWriter, *http.Request) bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.intercept = intercept
}

// xmlOf returns the metadata of a DOI that was minted elsewhere.
func xmlOf(doi, title, more string) string {
	if !strings.Contains(more, "resourceType") {
		more += `<resourceType resourceTypeGeneral="Dataset"/>`
	}
	return fmt.Sprintf(
		`<resource xmlns="http://datacite.org/schema/kernel-4"><identifier identifierType="DOI">%s</identifier>
		<creators><creator><creatorName>Roe, R.</creatorName></creator></creators><titles><title>%s</title></titles>
		<publisher>Elsewhere</publisher><publicationYear>2011</publicationYear>%s</resource>`,
		doi,
		title,
		more,
	)
}

// seed gives DataCite a DOI that was minted elsewhere.
func (a *archive) seed(suffix, state, more string) {
	doi := "10.5555/" + suffix
	a.dataCite.Seed(
		doi,
		standin.DOI{State: state, URL: "https://old.example/" + suffix, XML: xmlOf(doi, "Theirs "+suffix, more)},
	)
}

func (a *archive) at(suffix string) standin.DOI { return a.dataCite.DOIs()["10.5555/"+suffix] }

// publish imports and publishes a record with the given JSON members, and returns what was said of it.
func (a *archive) publish(members string) string {
	a.t.Helper()
	return a.take(catalog.Intake{Repository: "a", Publish: true}, members)
}

func (a *archive) publishFile(content string) string {
	a.t.Helper()
	return a.takeFile(catalog.Intake{Repository: "a", Publish: true}, content)
}

func (a *archive) take(in catalog.Intake, members string) string {
	a.t.Helper()
	return a.takeFile(in, `{"creator": "C", "publisher": "P", "year": 2020, `+members+`}`)
}

func (a *archive) takeFile(in catalog.Intake, content string) string {
	a.t.Helper()
	file, err := intake.Open(strings.NewReader(content), intake.Options{})
	a.must(err)
	var submissions []record.Submission
	for s, err := range file.Submissions {
		a.must(err)
		submissions = append(submissions, s)
	}
	outcomes, err := a.Import(a.ctx, keeper, in, submissions)
	a.must(err)
	return said(outcomes)
}

func said(outcomes []catalog.Outcome) string {
	var texts []string
	for _, o := range outcomes {
		texts = append(texts, fmt.Sprint(o.Effect, " ", o.Identifier, " ", o.State, " ", o.Error, o.Warnings))
	}
	return strings.Join(texts, "\n")
}

func (a *archive) adopt(order deposit.AdoptionOrder) string {
	a.t.Helper()
	adopted, err := a.depositor.Adopt(a.ctx, keeper, "a", order, false)
	a.must(err)
	return said(adopted.Results)
}

// deposit works the queue, often enough for a deposit and its confirmation.
func (a *archive) deposit() {
	a.t.Helper()
	for range 2 {
		a.must(a.depositor.AdvanceAll(a.ctx, "a"))
	}
}

func (a *archive) view(suffix string) record.View {
	a.t.Helper()
	v, err := a.View(a.ctx, keeper, "10.5555/"+suffix)
	a.must(err)
	return v
}

func (a *archive) want(got string, parts ...string) {
	a.t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			a.t.Errorf("want %q in:\n%s", part, got)
		}
	}
}

func (a *archive) wantWrites(count int) {
	a.t.Helper()
	if got := a.dataCite.Writes(); got != count {
		a.t.Errorf("DataCite has had %d writes, want %d: %+v", got, count, a.dataCite.DOIs())
	}
}
