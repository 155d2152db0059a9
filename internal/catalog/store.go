package catalog

import (
	"context"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/catalog/search"
)

// Store keeps the catalog.
type Store interface {
	Reader
	// Update runs one transaction. No two run at once, in any process.
	Update(ctx context.Context, run func(Tx) error) error

	// Holdings returns one for each key that names a record which is no draft.
	Holdings(ctx context.Context, keys []string) ([]Holding, error)
	// Candidates returns up to limit entries without their terms, newest first.
	Candidates(ctx context.Context, groups [][]string, before int64, limit int) ([]search.Entry, error)
	Summaries(ctx context.Context, filter Filter) ([]Summary, error)
	// History returns entries newest first. With actions, it keeps only those, and leaves out Before.
	History(ctx context.Context, number, before int64, limit int, actions ...record.Action) ([]record.Entry, error)
	// Due returns the DOIs of the records whose time has come.
	Due(ctx context.Context, what Duty, now time.Time, limit int) ([]string, error)
	// Counter returns what [Tx.Count] has come to.
	Counter(ctx context.Context, name string) (int64, error)
	// LastNumber returns that of the newest record.
	LastNumber(ctx context.Context) (int64, error)

	// ArticlesDue returns those that wait for their metadata.
	ArticlesDue(ctx context.Context, now time.Time, limit int) ([]record.Article, error)
	// Citations returns those of published collections, in order of their cursors.
	Citations(ctx context.Context, filter CitationFilter) ([]Citation, error)
}

// Reader is what can be read both inside and outside a transaction.
type Reader interface {
	// Records returns each record that one of the keys names, once.
	Records(ctx context.Context, keys ...string) ([]*record.Record, error)
	// RecordsWithID returns a repository's records whose own id is that one, by [record.FoldID], but no collection.
	RecordsWithID(ctx context.Context, repository, id string) ([]*record.Record, error)
	// RecordsWithURL returns a repository's first few records whose data is at one of the addresses.
	RecordsWithURL(ctx context.Context, repository string, addresses []string) ([]*record.Record, error)
	// Edges returns all that a record states, and all that others state of it.
	Edges(ctx context.Context, number int64) ([]Edge, error)
	// Papers returns the articles of the published collections that have a record, or that of a collection.
	Papers(ctx context.Context, number int64) ([]record.Paper, error)
	// Articles returns each article that one of the keys names, oldest first.
	Articles(ctx context.Context, keys ...string) ([]record.Article, error)
	// Collections returns an article's, one for each repository.
	Collections(ctx context.Context, article int64) ([]Summary, error)
	// Deposit returns nil for a record that was never queued.
	Deposit(ctx context.Context, number int64) (*record.Deposit, error)
}

// Tx is a transaction.
type Tx interface {
	Reader
	// Attempt undoes what run did if that returns an error. The transaction goes on.
	Attempt(ctx context.Context, run func() error) error
	// Count adds to a counter, and returns it.
	Count(ctx context.Context, name string, by int64) (int64, error)
	// IsTarget reports whether an edge leads to one of the keys.
	IsTarget(ctx context.Context, keys []string) (bool, error)

	// Put stores a record with its names and its entry in the index. A new one gets its number.
	Put(ctx context.Context, r *record.Record) error
	// IndexOwnIDs lets the records that an earlier release stored be found by their own ids. It does that once.
	IndexOwnIDs(ctx context.Context) error
	Delete(ctx context.Context, number int64) error
	ChangeEdges(ctx context.Context, number int64, add, remove []record.Edge) error
	// Agree notes the URL of a mirror to which the original's owner has agreed, or "".
	Agree(ctx context.Context, mirror, original int64, url string) error
	AddEntry(ctx context.Context, number int64, entry record.Entry) error

	// PutArticle stores an article with its names, and when to ask for its metadata. A new one gets its number.
	PutArticle(ctx context.Context, a *record.Article, describeAt time.Time) error
	DeleteArticle(ctx context.Context, number int64) error
	// SetArticle makes a collection an article's, or with zero nobody's.
	SetArticle(ctx context.Context, collection, article int64) error

	// QueueDeposit enters a record for its first deposit at a DataCite system.
	QueueDeposit(ctx context.Context, number int64, repository, system string) error
	// Redeposit queues a record again if it ever was, and reports whether it was. It leaves
	// a DOI that is still as it was adopted alone, unless evenAdopted is set.
	Redeposit(ctx context.Context, number int64, evenAdopted bool) (bool, error)
	// NoteAdopted enters a record as one that a DataCite system has already.
	NoteAdopted(ctx context.Context, number int64, repository, system string) error
	// Wake queues a run of some background work, which commits with the transaction.
	Wake(ctx context.Context, work string) error

	// Repositories returns the settings that were stored for those with records.
	Repositories(ctx context.Context) ([]config.Repository, error)
	PutRepository(ctx context.Context, repository config.Repository) error
}

// Edge is a stored relation from one side, whatever the state of the other.
type Edge struct {
	record.Relation
	// Key and Given are the identifier that was stated, and Agreed is as in [Tx.Agree].
	Key, Given, Agreed string
}

// Holding is what the verifier needs of a record.
type Holding struct {
	Key string
	Summary
	EntryURL string
	// Target is where an adopted DOI leads, if not to its landing page.
	Target string
	// Mirrors are its edges from published mirrors.
	Mirrors []Edge
}

// Summary is a record as a list shows it.
type Summary struct {
	Number       int64               `json:"-"`
	Identifier   string              `json:"identifier"`
	Title        string              `json:"title"`
	Repository   string              `json:"repository"`
	Class        record.Class        `json:"class"`
	State        record.State        `json:"state"`
	Registration record.Registration `json:"registration"`
	UpdatedAt    time.Time           `json:"updated_at"`
}

// Filter picks records, oldest first. Fields that are zero pick all.
type Filter struct {
	Repository     string
	State          record.State
	After, Through int64
	Limit          int
}

// Duty is something that a record can be due for.
type Duty int

// The duties.
const (
	Release Duty = iota
	Probe
)
