package catalog

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/datagate/datagate/internal/catalog/record"
)

// ErrUnstorable is what a [Store] answers to a value that its database cannot hold.
var ErrUnstorable = errors.New("the database cannot store it")

// errPanicked means that a submission has met a bug.
var errPanicked = errors.New("the gateway failed on it")

// isRecordsFault reports whether one submission caused a failure, which then says nothing about the others.
func isRecordsFault(err error) bool {
	return errors.Is(err, ErrUnstorable) || errors.Is(err, errPanicked)
}

// importOne returns a submission's outcome, or an error that spoils the transaction. It
// works on a copy, since a transaction may be run again.
func (w *work) importOne(
	ctx context.Context, repository *record.Repository, intake Intake, given record.Submission,
) (outcome Outcome, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v\n%s", errPanicked, cause, debug.Stack())
		}
	}()
	given.Description = given.Description.Clone()
	given.Problems = slices.Clone(given.Problems)
	given.Warnings = slices.Clone(given.Warnings)
	outcome, err = w.submit(ctx, repository, intake, &given)
	if isRefusal(err) {
		outcome = Refusal(given.Place, err)
		outcome.Identifier = given.Description.Identifier
		return outcome, nil
	}
	outcome.Place = given.Place
	outcome.Warnings = given.Warnings
	return outcome, err
}

// importIsolated is [work.importOne] inside a savepoint, so that it can refuse a submission whatever that has done.
func (w *work) importIsolated(
	ctx context.Context, repository *record.Repository, intake Intake, given record.Submission,
) (outcome Outcome, _ error) {
	err := w.tx.Attempt(ctx, func() (err error) {
		outcome, err = w.importOne(ctx, repository, intake, given)
		return err
	})
	if !isRecordsFault(err) {
		return outcome, err
	}
	w.options.Logger.ErrorContext(ctx, "a record could not be imported", "place", given.Place, "error", err)
	reason := record.Invalidf("%v; its log has the cause", errPanicked)
	if errors.Is(err, ErrUnstorable) {
		reason = record.Invalidf("%v: %.300s", ErrUnstorable, err.Error())
	}
	outcome = Refusal(given.Place, reason)
	outcome.Identifier = given.Description.Identifier
	return outcome, nil
}
