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
	"github.com/datagate/datagate/internal/catalog/deposit/dataciteapi"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/verifier"
)

const (
	maxBackoff = time.Hour
	// looksToResend is how often a missing handle is looked for before the record
	// is sent again. DataCite only logs its failure to write one.
	looksToResend = 3
)

// eventFor returns the event that a record's deposit asks for, and the state that its DOI should then have.
func eventFor(v *record.View) (event dataciteapi.Event, state string) {
	switch {
	case v.Adoption.State == datacite.Draft:
		return "", datacite.Draft
	case v.State == record.Withdrawn:
		return dataciteapi.Hide, datacite.Hidden
	case v.Adoption.State == datacite.Hidden:
		return dataciteapi.Register, datacite.Hidden
	}
	return dataciteapi.Publish, datacite.Findable
}

// prepare returns what is sent for a record, or why DataCite would refuse it.
func prepare(v *record.View) (dataciteapi.Deposit, error) {
	document := v.DataCite()
	event, state := eventFor(v)
	deposit := dataciteapi.Deposit{Event: event, URL: v.Target(), XML: document.XML(v.Identifier)}
	if state == datacite.Draft { // DataCite checks nothing of a draft
		return deposit, nil
	}
	problems, _ := document.Tidy()
	wouldMint := v.Registration == record.Reserved && !v.IsAdopted()
	if wouldMint && !datacite.CanMint(v.Identifier) {
		problems = append(problems, "its suffix has a character that a new DOI cannot have; "+
			"if the DOI exists already, `datagate records adopt` takes it over")
	}
	problems = append(problems, document.Missing()...)
	if problems != nil {
		return deposit, errors.New(strings.Join(problems, "; "))
	}
	return deposit, nil
}

// advance sends a row's record and confirms its DOI, as far as that is possible now. DataCite's
// failures are noted in the row; an error means that the gateway itself has failed.
func (w *worker) advance(ctx context.Context, row Row) error {
	// The row was read first, so this version is at least as new as the row's.
	v, err := w.Catalog.ViewToDeposit(ctx, row.Identifier)
	if errors.Is(err, catalog.ErrNotFound) { // it was an adopted draft, and has been deleted
		return nil
	}
	if err != nil {
		return err
	}
	// Only an adoption leaves a record deposited without its having been sent.
	justAdopted := v.Deposit != nil && v.Deposit.Step == record.Deposited && v.Deposit.SentAt.IsZero()
	if justAdopted && row.Step != record.Deposited {
		return nil // it has been adopted since the row was read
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

// retry notes a failed attempt, and makes the row due for a step after a backoff.
func (r *Row) retry(step record.Step, problem string) {
	r.Attempts++
	r.Step = step
	r.Problem = problem
	r.DueAt = time.Now().Add(backoff(r.Attempts, maxBackoff))
}

// refuse takes a row out of the queue, until its record changes or an operator queues it again.
func (w *worker) refuse(ctx context.Context, row *Row, problem string) {
	row.Step = record.Refused
	row.Problem = problem
	row.DueAt = time.Time{}
	w.Logger.WarnContext(ctx, "a deposit was refused", "doi", row.Identifier, "reason", problem)
}

// send deposits a record, and notes the outcome in its row.
func (w *worker) send(ctx context.Context, row *Row, v *record.View) error {
	deposit, err := prepare(v)
	if err != nil {
		w.refuse(ctx, row, "it was not sent, because DataCite would refuse it: "+err.Error())
		return nil //nolint:nilerr // the row has it
	}
	err = w.checkOwnership(ctx, row, v)
	if foreign, isForeign := errors.AsType[*foreignError](err); isForeign {
		w.refuse(ctx, row, foreign.Error())
		return nil
	}
	if err != nil {
		return w.failed(ctx, row, err)
	}
	// The row is marked as sent without an answer before it is sent, since a crash would leave nobody to mark it.
	unsure := *row
	if !row.UnsureUntil.After(time.Now()) {
		unsure.UnsureOf = row.Wanted
	}
	unsure.UnsureUntil = time.Now().Add(3 * w.Timeout)
	if err := w.Store.SaveDeposit(ctx, unsure); err != nil {
		return err
	}
	state, err := w.put(ctx, v.Identifier, deposit)
	_, wanted := eventFor(v)
	// An adopted DOI that somebody has since made public elsewhere cannot be put back by these events.
	isAsWanted := state == wanted || (v.IsKeptUnlisted() && v.State != record.Withdrawn)
	switch {
	case err == nil && isAsWanted:
		w.health.worked()
		row.Step = record.Confirming
		row.SentAt = time.Now()
		return nil
	case err == nil:
		row.UnsureOf = unsure.UnsureOf // the DOI is ours now
		row.retry(record.Queued,
			fmt.Sprintf("DataCite took it, but left it in the state %.20q instead of %q", state, wanted))
		return nil
	case !isAnswer(err):
		row.UnsureOf, row.UnsureUntil = unsure.UnsureOf, unsure.UnsureUntil
	case state != "": // the first of two calls has made the DOI
		row.UnsureOf = unsure.UnsureOf
	}
	return w.failed(ctx, row, err)
}

// put sends a deposit, and returns the state that its DOI then has.
func (w *worker) put(ctx context.Context, doi string, deposit dataciteapi.Deposit) (state string, err error) {
	state, err = w.client.Put(ctx, doi, deposit)
	if err != nil || deposit.Event != dataciteapi.Hide || state != datacite.Draft {
		return state, err
	}
	// It was withdrawn before it was minted.
	if err := w.limiter.Wait(ctx); err != nil {
		return state, err
	}
	deposit.Event = dataciteapi.Register
	registered, err := w.client.Put(ctx, doi, deposit)
	return cmp.Or(registered, state), err
}

// isAnswer reports whether a call failed because DataCite said no, so that it surely changed nothing.
func isAnswer(err error) bool {
	refusal, answered := errors.AsType[*dataciteapi.Refusal](err)
	return answered && refusal.Status < http.StatusInternalServerError
}

// failed notes in a row that a call to DataCite has failed.
func (w *worker) failed(ctx context.Context, row *Row, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	refusal, _ := errors.AsType[*dataciteapi.Refusal](err)
	if isAnswer(err) {
		return w.refused(ctx, row, refusal)
	}
	row.retry(record.Queued, err.Error())
	var asked time.Duration
	if refusal != nil {
		asked = refusal.Wait
	}
	length := w.health.failed(asked)
	return w.rest(ctx, row, length, "")
}

// rest keeps the whole queue from sending for a while. With a reason, that is a pause.
func (w *worker) rest(ctx context.Context, row *Row, length time.Duration, reason string) error {
	rest := Rest{Until: time.Now().Add(length), Reason: reason}
	if reason == "" && rest.Until.After(row.DueAt) {
		row.DueAt = rest.Until
	}
	return w.Store.SaveRest(ctx, w.Repository, rest)
}

// refused acts on DataCite's no: it retries the row, refuses it, or pauses the whole queue.
func (w *worker) refused(ctx context.Context, row *Row, refusal *dataciteapi.Refusal) error {
	var advice string
	switch refusal.Status {
	case http.StatusTooManyRequests, http.StatusConflict, http.StatusRequestTimeout:
		row.retry(record.Queued, refusal.Error())
		if refusal.Status == http.StatusTooManyRequests {
			asked := cmp.Or(refusal.Wait, backoff(row.Attempts, rateWindow))
			length := w.health.failed(asked)
			return w.rest(ctx, row, length, "")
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
		// The fault is this record's alone.
	default:
		advice = "the answer is not one of DataCite's to a deposit; is datacite_url the address of its API?"
	}
	if advice == "" {
		w.refuse(ctx, row, refusal.Error())
		return nil
	}
	w.health.doubt()
	w.Logger.ErrorContext(ctx, "deposits are paused",
		"repository", w.Repository, "reason", advice, "answer", refusal.Error())
	return w.rest(ctx, row, pauseTime, advice+" ("+refusal.Error()+")")
}

// confirm checks that a DOI which was sent resolves to its target, and notes the outcome in its row.
func (w *worker) confirm(ctx context.Context, row *Row, v *record.View) error {
	var problem error
	if v.Adoption.State != datacite.Draft { // a draft has no handle
		var urls []string
		urls, problem = w.lookUp(ctx, v.Identifier, w.TestHandleURL)
		if problem == nil {
			if err := w.register(ctx, v); err != nil {
				return err
			}
			problem = leadsTo(urls, v.Target())
		}
	}
	switch {
	case problem == nil:
		row.Step = record.Deposited
		row.Problem = ""
		row.Attempts = 0
		row.DueAt = time.Time{}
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

// register notes that a DOI has been seen to resolve in this worker's system.
func (w *worker) register(ctx context.Context, v *record.View) error {
	registration := record.Registered
	if w.TestHandleURL != "" {
		registration = record.Test
	}
	if v.Registration == registration {
		return nil
	}
	return w.Catalog.Register(ctx, v.Identifier, registration)
}

// leadsTo returns an [errNoHandle] if a handle's addresses are not the wanted one.
func leadsTo(urls []string, target string) error {
	address, err := verifier.CleanLocation(target)
	if err != nil || len(urls) == 0 || slices.Contains(urls, address) {
		return nil //nolint:nilerr // the verifier leaves such an address out, so it cannot be compared
	}
	return fmt.Errorf("%w here, but still to %s", errNoHandle, urls[0])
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
