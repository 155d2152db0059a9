// Package catalog keeps repositories' records: it takes them in, leads them
// through their life cycle, and answers the verifier and searches about them.
//
// Every change runs in one transaction, a [work], and is made of steps. A [step] holds one
// record before and after; [work.take] checks it, stores it, enters it in the history and
// queues its deposit. An actor that may change a repository's records is said to keep it.
package catalog

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/verifier"
)

// Refusals. A record that is wrong is a [record.InvalidError] or a [record.OutsideError].
var (
	ErrNotFound  = errors.New("not in the catalog")
	ErrForbidden = errors.New("not allowed")
	ErrConflict  = errors.New("not possible")
	// ErrStale means that the record has changed since its editor read it.
	ErrStale = errors.New("somebody else has changed the record")
	// ErrBehind means that another replica runs with newer settings.
	ErrBehind = errors.New("this replica is still to be restarted")
)

// Actor is who does something. The zero value is the public.
type Actor struct {
	Name string
	// Repository is the only one in which it may act. A reviewer has none.
	Repository string
}

// gatewayActor is the gateway itself, in background work such as releases and probes.
var gatewayActor = Actor{Name: "datagate"}

// keeps reports whether the actor may see a repository's drafts and change its records.
func (a Actor) keeps(repository string) bool {
	return a.Name != "" && (a.Repository == "" || a.Repository == repository)
}

// Options are what a catalog is made of.
type Options struct {
	Store        Store
	Repositories []config.Repository
	BaseURL      string
	// Sites probes data URLs. One that fails is tried again after ProbeAgain.
	Sites      *fetch.Polite
	ProbeAgain time.Duration
	// Systems has the DataCite URL of each repository that has credentials.
	Systems map[string]string
	// Describe returns what an article's agency says of it, which is nil if it has nothing to say.
	Describe func(context.Context, identifier.ID) (*Citing, error)
	// Verify gives the verdicts on articles' DOIs. Without it, every DOI is taken on trust.
	Verify func(context.Context, verifier.Request) ([]verifier.Result, error)
	// Taken reports whether a repository's DataCite system has a DOI. Without it, numbers are given out unasked.
	Taken func(ctx context.Context, repository, doi string) (bool, error)
	// Logger is told why a record failed. It is [slog.Default] if nil.
	Logger *slog.Logger
	// OnChange is called at the start, and after each change that the verifier
	// must hear of, before that change is acknowledged.
	OnChange func(revision int64, repositories []verifier.Provider)
	// Visiting leaves no trace of the settings in the store.
	Visiting bool
	// Now is the clock; [time.Now] if nil.
	Now func() time.Time
}

// Catalog is safe for concurrent use.
type Catalog struct {
	options      Options
	repositories []*record.Repository

	announcing sync.Mutex
	revision   atomic.Int64

	describing sync.Mutex
}

// The background work that a change can call for. The names are stored with queued jobs.
const (
	DepositWork  = "deposit records"
	DescribeWork = "describe articles"
)

// The counters. The revision grows with each change that the verifier must hear of.
const (
	RevisionCounter = "revision"
	settingsCounter = "settings"
)

// Open checks the repositories against each other and against the stored records.
func Open(ctx context.Context, options Options) (*Catalog, error) {
	if options.Now == nil {
		options.Now = time.Now
	}
	if options.Logger == nil {
		options.Logger = slog.Default()
	}
	repositories, err := record.NewRepositories(options.Repositories)
	if err != nil {
		return nil, err
	}
	c := &Catalog{options: options, repositories: repositories}
	c.revision.Store(-1)
	var revision int64
	err = options.Store.Update(ctx, func(tx Tx) (err error) {
		if err := c.reconcile(ctx, tx); err != nil {
			return err
		}
		revision, err = c.noteSettings(ctx, tx)
		if err != nil {
			return err
		}
		if options.Visiting {
			return errDryRun
		}
		return tx.IndexOwnIDs(ctx)
	})
	if err != nil && !errors.Is(err, errDryRun) {
		return nil, err
	}
	c.announce(revision)
	return c, nil
}

// reconcile keeps a repository that has left the settings, so that its links go on resolving.
func (c *Catalog) reconcile(ctx context.Context, tx Tx) error {
	stored, err := tx.Repositories(ctx)
	if err != nil {
		return err
	}
	for _, old := range stored {
		was, err := record.NewRepository(old)
		if err != nil {
			return fmt.Errorf("the stored repository %s: %w", old.ID, err)
		}
		i := slices.IndexFunc(c.repositories, func(r *record.Repository) bool {
			return r.ID == was.ID || r.Prefix.Key() == was.Prefix.Key()
		})
		if i < 0 {
			was.Retired = true
			c.repositories = append(c.repositories, was)
			continue
		}
		if now := c.repositories[i]; now.ID != was.ID || now.Prefix.Key() != was.Prefix.Key() {
			return fmt.Errorf("repository %s: the database has records of the repository %s with the prefix %s, "+
				"and neither can change", now.ID, was.ID, was.Prefix)
		}
	}
	for _, settings := range c.options.Repositories {
		settings.DataCite = config.DataCite{}
		if err := tx.PutRepository(ctx, settings); err != nil {
			return err
		}
	}
	return nil
}

// noteSettings returns the revision, which it raises if the settings would change an answer.
func (c *Catalog) noteSettings(ctx context.Context, tx Tx) (int64, error) {
	text := c.options.BaseURL
	for _, r := range c.options.Repositories {
		text += fmt.Sprint(r.ID, r.Facilities)
		for _, class := range record.Classes() {
			text += r.Classes[string(class)].Alias
		}
	}
	sum := sha256.Sum256([]byte(text))
	// The counter holds a checksum of the settings, and a counter can only be added to.
	stored, err := tx.Count(ctx, settingsCounter, 0)
	if err != nil {
		return 0, err
	}
	difference := int64(binary.BigEndian.Uint32(sum[:])) - stored
	if _, err := tx.Count(ctx, settingsCounter, difference); err != nil {
		return 0, err
	}
	if difference == 0 {
		return tx.Count(ctx, RevisionCounter, 0)
	}
	return tx.Count(ctx, RevisionCounter, 1)
}

// Reload takes up the changes that another process has made.
func (c *Catalog) Reload(ctx context.Context) error {
	revision, err := c.options.Store.Counter(ctx, RevisionCounter)
	if err == nil {
		c.announce(revision)
	}
	return err
}

func (c *Catalog) announce(revision int64) {
	c.announcing.Lock()
	defer c.announcing.Unlock()
	if revision > c.revision.Load() {
		c.revision.Store(revision)
		c.options.OnChange(revision, c.providers(revision))
	}
}

// now is as precise as the store, so that a time reads back unchanged.
func (c *Catalog) now() time.Time { return c.options.Now().UTC().Truncate(time.Microsecond) }

// Repositories returns all, which the caller must not change.
func (c *Catalog) Repositories() []*record.Repository { return c.repositories }

// Repository returns the one with an id.
func (c *Catalog) Repository(id string) (*record.Repository, error) {
	if i := slices.IndexFunc(c.repositories, func(r *record.Repository) bool { return r.ID == id }); i >= 0 {
		return c.repositories[i], nil
	}
	return nil, fmt.Errorf("%w: there is no repository %.64q", ErrNotFound, id)
}

// Kept returns a repository in which the actor may act.
func (c *Catalog) Kept(actor Actor, id string) (*record.Repository, error) {
	repository, err := c.Repository(id)
	if err == nil && !actor.keeps(id) {
		err = fmt.Errorf("%w: this token is for the repository %s, not for %s",
			ErrForbidden, cmp.Or(actor.Repository, "of nobody"), id)
	}
	return repository, err
}

// writable is [Catalog.Kept] for a change, which a retired repository refuses.
func (c *Catalog) writable(actor Actor, id string) (*record.Repository, error) {
	repository, err := c.Kept(actor, id)
	if err == nil && repository.Retired && actor != gatewayActor {
		err = fmt.Errorf("%w: the repository %s is no longer in the gateway's settings, "+
			"so its records can only be read", ErrConflict, id)
	}
	return repository, err
}
