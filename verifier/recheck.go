package verifier

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/datagate/datagate/identifier"
)

// Recheck asks again each responsible source whose answer about one of ids is
// from before the given time, and returns when all have answered or failed.
//
// Deprecated: This is plumbing for datagate itself. Use [Verifier.Verify] with [Request.Refresh].
func (v *Verifier) Recheck(ctx context.Context, ids []identifier.ID, before time.Time) error {
	isDue := func(_ route, answer *cachedAnswer) bool { return answer == nil || answer.CheckedAt.Before(before) }
	_, err := v.recheck(ctx, ids, isDue)
	return err
}

// Probe asks a provider for its example. It returns the example's locations,
// or an error that says why there is no yes.
//
// Deprecated: This is plumbing for datagate itself. Use [Verifier.Verify] with [Request.Refresh].
func (v *Verifier) Probe(ctx context.Context, name string) ([]string, error) {
	provider := v.directory.Load().providers[name]
	if provider == nil || provider.Example.Key() == "" {
		return nil, fmt.Errorf("%s has no example", name)
	}
	isProvider := func(r route, _ *cachedAnswer) bool { return r.Name == name }
	sets, err := v.recheck(ctx, []identifier.ID{provider.Example}, isProvider)
	if err != nil {
		return nil, err
	}
	answer := sets[0].from(name)
	if answer == nil {
		return nil, errors.New("the gateway could not ask it")
	}
	if answer.failure != nil && !answer.failure.partial {
		return nil, errors.New(answer.failure.reason)
	}
	return answer.URLs, nil
}

// AskAuthority returns what the authority for id's kind says of it now, bypassing every cache.
//
// Deprecated: This is plumbing for datagate itself. Use [Verifier.Verify] with [Request.Refresh].
func (v *Verifier) AskAuthority(ctx context.Context, id identifier.ID) Reply {
	notAsked := Reply{Input: id.String(), Status: Unavailable, Note: "the gateway could not ask it"}
	authority := v.directory.Load().authority[id.Kind()]
	isAuthority := func(r route, _ *cachedAnswer) bool { return r.Role == Authority }
	sets, err := v.recheck(context.WithValue(ctx, refreshKey{}, true), []identifier.ID{id}, isAuthority)
	if err != nil || authority == nil {
		return notAsked
	}
	answer := sets[0].from(authority.Name)
	switch {
	case answer == nil:
		return notAsked
	case answer.failure != nil:
		return Reply{Input: id.String(), Status: Unavailable, Note: answer.failure.reason}
	case answer.Status == Known:
		return Reply{Input: id.String(), Status: Known, URLs: answer.URLs, DOI: answer.DOI, Note: answer.note}
	}
	return Reply{Input: id.String(), Status: answer.Status, Note: answer.note}
}

// recheck returns the answers about ids, in no order, once the chosen sources have been asked.
func (v *Verifier) recheck(ctx context.Context, ids []identifier.ID, choose sourceFilter) ([]*answerSet, error) {
	job := verification{Verifier: v}
	lookups := make([]*lookup, len(ids))
	for i, id := range ids {
		lookups[i] = &lookup{id: id, recheck: choose}
	}
	if err := job.start(ctx, lookups); err != nil {
		return nil, err
	}
	var sets []*answerSet
	for len(sets) < len(ids) {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-job.mailbox.ready:
			for _, p := range job.mailbox.take() {
				sets = append(sets, p.answers)
			}
		}
	}
	return sets, nil
}
