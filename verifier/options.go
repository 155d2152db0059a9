package verifier

import (
	"log/slog"
	"time"
)

// The defaults of [Options]. They are also those of a gateway's settings.
const (
	defaultTimeout       = 5 * time.Second
	defaultTTL           = 24 * time.Hour
	defaultNegativeTTL   = time.Minute
	defaultWithdrawAfter = 7 * 24 * time.Hour
)

// Options configure a [Verifier]. The zero value is safe to use: every field has a default.
type Options struct {
	// BaseURL is the gateway's address without a final slash. If it is empty, results have no link.
	BaseURL string
	// Store keeps answers across restarts. If it is nil, they are kept only in the cache,
	// which drops some once it holds about 100 MB.
	Store Store
	// Timeout bounds one call to a source. Zero means 5 seconds.
	Timeout time.Duration
	// TTL is how long a yes is used without asking again. Zero means 24 hours. If it is negative, every
	// use of a yes asks again in the background.
	TTL time.Duration
	// NegativeTTL is how long a no is used without asking again. Zero means one minute. If it is
	// negative, a no is not cached.
	NegativeTTL time.Duration
	// WithdrawAfter is how long all holders must deny a dataset, at least three times each, before it
	// is [Withdrawn]. Zero means 7 days. If it is negative, three noes are enough however quickly they
	// come, so that an archive which is restoring its database can lose its links.
	WithdrawAfter time.Duration
	// Elsewhere is for a verifier that does not know every data center. An identifier that no provider
	// claims is then [Unavailable], with this note. If it is empty, the providers are taken to be all
	// that there are, and an ADS identifier that none of them claims is [Unknown].
	Elsewhere string
	// Copy keeps results outside the verifier. If it is nil, there is no such copy.
	//
	// Deprecated: This is plumbing for datagate itself. Leave it nil.
	Copy Copy
	// Observer is told of calls and verdicts. If it is nil, nobody is.
	Observer Observer
	// Logger gets the failures of the store and the panics of sources. If it is nil, nothing is logged.
	Logger *slog.Logger
}

// withDefaults returns the options as the verifier uses them, in which zero is really no time.
func (o Options) withDefaults() Options {
	if o.Timeout == 0 {
		o.Timeout = defaultTimeout
	}
	o.TTL = durationOr(o.TTL, defaultTTL)
	o.NegativeTTL = durationOr(o.NegativeTTL, defaultNegativeTTL)
	o.WithdrawAfter = durationOr(o.WithdrawAfter, defaultWithdrawAfter)
	if o.Store == nil {
		o.Store = noStore{}
	}
	if o.Copy == nil {
		o.Copy = noCopy{}
	}
	if o.Observer == nil {
		o.Observer = noObserver{}
	}
	if o.Logger == nil {
		o.Logger = slog.New(slog.DiscardHandler)
	}
	return o
}

// durationOr returns the fallback for zero, and zero for a negative duration.
func durationOr(given, fallback time.Duration) time.Duration {
	if given == 0 {
		return fallback
	}
	return max(given, 0)
}

// Observer is told what a verifier does. Its methods must not block.
type Observer interface {
	// Called reports a call to a source.
	Called(source string, took time.Duration, err error)
	// Concluded reports a verdict, and whether it came without waiting for a source.
	Concluded(status Status, cached bool)
}

type noObserver struct{}

func (noObserver) Called(string, time.Duration, error) {}
func (noObserver) Concluded(Status, bool)              {}
