package deposit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/datacite"
	"github.com/datagate/datagate/internal/record"
	"github.com/datagate/datagate/verifier"
)

const (
	maxBackoff = time.Hour
	// looksToResend is how often a missing handle is looked for before the record
	// is sent again. DataCite only logs its failure to write one.
	looksToResend = 3
)

// prepare returns what is sent for a record, or why DataCite would refuse it.
func prepare(v *record.View) (datacite.Deposit, error) {
	document := v.DataCite()
	deposit := datacite.Deposit{Event: datacite.Publish, URL: v.LandingPage, XML: document.XML(v.Identifier)}
	if v.State == record.Withdrawn {
		deposit.Event = datacite.Hide
	}
	problems, _ := document.Tidy()
	if !datacite.CanMint(v.Identifier) && v.Registration == record.Reserved {
		problems = append(problems, "its suffix has a character that a new DOI cannot have; if the DOI exists already, run `records confirm` first")
	}
	if problems = append(problems, document.Missing()...); problems != nil {
		return deposit, errors.New(strings.Join(problems, "; "))
	}
	return deposit, nil
}

// advance takes a row as far as it goes. Its error is the gateway's own failure.
func (w *worker) advance(ctx context.Context, row Row) error {
	// The row was read first, so this version is at least as new as the row's.
	v, err := w.Catalog.View(ctx, catalog.Actor{}, row.Identifier)
	if err != nil {
		return err
	}
	if row.Step != record.Confirming {
		if err := w.send(ctx, &row, &v); err != nil {
			return err
		}
	}
	if row.Step == record.Confirming {
		if err := w.confirm(ctx, &row, &v); err != nil {
			return err
		}
	}
	return w.Store.SaveDeposit(ctx, row)
}

func (r *Row) retry(step record.Step, problem string) {
	r.Attempts++
	r.Step, r.Problem, r.DueAt = step, problem, time.Now().Add(backoff(r.Attempts, maxBackoff))
}

func (w *worker) refuse(ctx context.Context, row *Row, problem string) {
	row.Step, row.Problem, row.DueAt = record.Refused, problem, time.Time{}
	w.Logger.WarnContext(ctx, "a deposit was refused", "doi", row.Identifier, "reason", problem)
}

func (w *worker) send(ctx context.Context, row *Row, v *record.View) error {
	deposit, err := prepare(v)
	if err != nil {
		w.refuse(ctx, row, "it was not sent, because DataCite would refuse it: "+err.Error())
		return nil //nolint:nilerr // the row has it
	}
	// The doubt is stored first, since a crash would leave nobody to store it.
	unsure := *row
	if !row.UnsureUntil.After(time.Now()) {
		unsure.UnsureOf = row.Wanted
	}
	unsure.UnsureUntil = time.Now().Add(3 * w.Timeout)
	if err := w.Store.SaveDeposit(ctx, unsure); err != nil {
		return err
	}
	state, err := w.client.Put(ctx, v.Identifier, deposit)
	if err == nil && deposit.Event == datacite.Hide && state == datacite.Draft { // it was withdrawn before it was minted
		deposit.Event = datacite.Register
		if err = w.limiter.Wait(ctx); err == nil {
			state, err = w.client.Put(ctx, v.Identifier, deposit)
		}
	}
	refusal, answered := errors.AsType[*datacite.Refusal](err)
	switch wanted := map[bool]string{true: datacite.Findable, false: datacite.Hidden}[deposit.Event == datacite.Publish]; {
	case ctx.Err() != nil:
		return ctx.Err()
	case err == nil && state == wanted:
		w.health.worked()
		row.Step, row.SentAt = record.Confirming, time.Now()
	case err == nil:
		row.retry(record.Queued, fmt.Sprintf("DataCite took it, but left it in the state %.20q instead of %q", state, wanted))
	case answered && refusal.Status < http.StatusInternalServerError:
		return w.refused(ctx, row, refusal)
	default:
		row.UnsureOf, row.UnsureUntil = unsure.UnsureOf, unsure.UnsureUntil
		row.retry(record.Queued, err.Error())
		return w.rest(ctx, row, w.health.failed(cmp.Or(refusal, &datacite.Refusal{}).Wait), "")
	}
	return nil
}

func (w *worker) rest(ctx context.Context, row *Row, length time.Duration, reason string) error {
	rest := Rest{time.Now().Add(length), reason}
	if reason == "" && rest.Until.After(row.DueAt) {
		row.DueAt = rest.Until
	}
	return w.Store.SaveRest(ctx, w.Repository, rest)
}

func (w *worker) refused(ctx context.Context, row *Row, refusal *datacite.Refusal) error {
	var advice string
	switch refusal.Status {
	case http.StatusTooManyRequests, http.StatusConflict, http.StatusRequestTimeout:
		row.retry(record.Queued, refusal.Error())
		if refusal.Status == http.StatusTooManyRequests {
			return w.rest(ctx, row, w.health.failed(cmp.Or(refusal.Wait, backoff(row.Attempts, rateWindow))), "")
		}
		return nil
	case http.StatusUnauthorized:
		advice = "DataCite refuses the credentials; mend datacite_user and datacite_password, and restart"
	case http.StatusForbidden:
		if w.health.keepsForbidding() {
			w.refuse(ctx, row, refusal.Error()) // or it would stand in the others' way after the pause
			advice = "DataCite keeps forbidding these credentials; is the prefix this account's?"
		}
	case http.StatusBadRequest, http.StatusRequestEntityTooLarge, http.StatusUnprocessableEntity:
	default:
		advice = "the answer is not one of DataCite's to a deposit; is datacite_url the address of its API?"
	}
	if advice == "" {
		w.refuse(ctx, row, refusal.Error())
		return nil
	}
	w.health.doubt()
	w.Logger.ErrorContext(ctx, "deposits are paused", "repository", w.Repository, "reason", advice, "answer", refusal.Error())
	return w.rest(ctx, row, pauseTime, advice+" ("+refusal.Error()+")")
}

func (w *worker) confirm(ctx context.Context, row *Row, v *record.View) error {
	urls, problem := w.lookUp(ctx, v.Identifier, w.TestHandleURL)
	if problem == nil {
		registration := map[bool]record.Registration{true: record.Registered, false: record.Test}[w.TestHandleURL == ""]
		if v.Registration != registration {
			if err := w.Catalog.Register(ctx, v.Identifier, registration); err != nil {
				return err
			}
		}
		if page, _ := verifier.CleanLocation(v.LandingPage); len(urls) > 0 && !slices.Contains(urls, page) {
			problem = fmt.Errorf("%w here, but still to %s", errNoHandle, urls[0])
		}
	}
	switch {
	case problem == nil:
		row.Step, row.Problem, row.Attempts, row.DueAt = record.Deposited, "", 0, time.Time{}
		// An older version may have arrived after this one, so it is sent once more when none can.
		if row.UnsureOf < row.Wanted && row.UnsureUntil.After(row.SentAt.Add(-w.Timeout)) {
			row.DueAt = row.UnsureUntil.Add(w.Timeout)
		}
	case errors.Is(problem, errNoHandle) && row.Attempts%looksToResend == looksToResend-1:
		row.retry(record.Queued, problem.Error())
	default:
		row.retry(record.Confirming, problem.Error())
	}
	return ctx.Err()
}

var errNoHandle = errors.New("its handle does not resolve")

// lookUp returns where a DOI's handle leads now. Asking doi.org through the
// verifier also replaces what that remembers of the DOI.
func (d *Depositor) lookUp(ctx context.Context, doi, testHandleURL string) (urls []string, _ error) {
	id, _ := identifier.Parse(doi)
	var reply verifier.Reply
	if testHandleURL == "" {
		reply = d.Verifier.AskAuthority(ctx, id)
	} else if replies, err := d.Handles(testHandleURL).Ask(ctx, []identifier.ID{id}); err == nil {
		reply = verifier.Match([]identifier.ID{id}, replies)[0]
	} else {
		reply = verifier.Reply{Status: verifier.Unavailable, Note: err.Error()}
	}
	switch reply.Status {
	case verifier.Known:
		return reply.URLs, nil
	case verifier.Unavailable:
		return nil, fmt.Errorf("the handle server could not be asked: %s", reply.Note)
	}
	return nil, errNoHandle
}
