package deposit

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"golang.org/x/time/rate"

	"github.com/datagate/datagate/internal/catalog/deposit/dataciteapi"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
)

// newReadLimiter paces the lookups that are not a part of a deposit. Together with the
// deposits, they stay below DataCite's limit of 3,000 requests in five minutes.
func newReadLimiter(depositRate int) *rate.Limiter {
	if depositRate == 0 {
		return rate.NewLimiter(rate.Inf, 0)
	}
	return rate.NewLimiter(4, 600)
}

// standing returns how DataCite has a DOI, or [dataciteapi.ErrAbsent].
func (w *worker) standing(ctx context.Context, doi string) (dataciteapi.Standing, error) {
	standing, err := w.client.Get(ctx, doi)
	// A 404 that is not in the API's form may be a proxy's, so it counts only if the handle is missing too.
	refusal, answered := errors.AsType[*dataciteapi.Refusal](err)
	if answered && refusal.Status == http.StatusNotFound {
		if _, handleErr := w.lookUp(ctx, doi, w.TestHandleURL); errors.Is(handleErr, errNoHandle) {
			return standing, dataciteapi.ErrAbsent
		}
	}
	return standing, err
}

// Taken reports whether a repository's DataCite system has a DOI, in any state.
func (d *Depositor) Taken(ctx context.Context, repository, doi string) (bool, error) {
	w := d.workers[repository]
	if w == nil || w.lacking() != "" {
		return false, nil
	}
	if err := w.reads.Wait(ctx); err != nil {
		return false, err
	}
	// Somebody waits for the answer, and can do without it.
	ctx, cancel := context.WithTimeout(ctx, d.Timeout/3)
	defer cancel()
	_, err := w.standing(ctx, doi)
	if errors.Is(err, dataciteapi.ErrAbsent) {
		return false, nil
	}
	return err == nil, err
}

// isKnownAsOurs reports whether the gateway has minted, adopted or confirmed a DOI at this system.
func (w *worker) isKnownAsOurs(v *record.View) bool {
	if v.IsAdopted() {
		return v.Adoption.System == w.System
	}
	if w.TestHandleURL != "" {
		return v.Registration == record.Test
	}
	return v.Registration == record.Registered
}

// foreignError reports a DOI that exists, and that the gateway neither minted nor adopted.
type foreignError struct {
	doi      string
	standing dataciteapi.Standing
	// changedSinceAdoption means that it was adopted, but not as it is now.
	changedSinceAdoption bool
}

func (e *foreignError) Error() string {
	where := "is " + e.standing.State
	if e.standing.State == datacite.Draft {
		where = "is a draft"
	}
	if e.standing.URL != "" {
		where += fmt.Sprintf(" and leads to %.300s", e.standing.URL)
	}
	if e.changedSinceAdoption {
		return fmt.Sprintf("it was not sent, because the DOI has changed at DataCite since it was adopted: it %s; "+
			"`datagate records adopt --insist %s` takes DataCite's version, and you can then change that", where, e.doi)
	}
	return fmt.Sprintf("it was not sent, because the DOI exists already, and this gateway did not mint it: it %s; "+
		"`datagate records adopt %s` takes it over as it is", where, e.doi)
}

// checkOwnership returns a [foreignError] if a deposit would overwrite a DOI that is not ours,
// or a change that somebody made to an adopted one before the gateway's first deposit of it.
func (w *worker) checkOwnership(ctx context.Context, row *Row, v *record.View) error {
	wasTried := row.UnsureOf > 0 || !row.SentAt.IsZero()
	isOurs := w.isKnownAsOurs(v)
	if isOurs && (wasTried || !v.IsAdopted()) {
		return nil
	}
	standing, err := w.standing(ctx, v.Identifier)
	if errors.Is(err, dataciteapi.ErrAbsent) {
		return nil
	}
	if err != nil {
		return err
	}
	if isOurs {
		if digestOf(standing.State, standing.URL, standing.Answer) == v.Adoption.Digest {
			return nil
		}
		return &foreignError{doi: v.Identifier, standing: standing, changedSinceAdoption: true}
	}
	// A deposit that a crash cut off left its mark in the row before it was sent. The mark alone proves
	// nothing, since that deposit may never have arrived. The base URL may have changed since.
	leadsHere := standing.URL == v.Target() || strings.HasSuffix(standing.URL, record.PageOf(v.Class, v.Identifier))
	if wasTried && leadsHere {
		return nil
	}
	return &foreignError{doi: v.Identifier, standing: standing}
}
