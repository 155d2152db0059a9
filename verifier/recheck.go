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
func (v *Verifier) Recheck(ctx context.Context, ids []identifier.ID, before time.Time) error {
	_, err := v.recheck(ctx, ids, func(_ route, m *memory) bool { return m == nil || m.CheckedAt.Before(before) })
	return err
}

// Probe asks a provider for its example. It returns the example's locations,
// or an error that says why there is no yes.
func (v *Verifier) Probe(ctx context.Context, name string) ([]string, error) {
	provider := v.directory.Load().providers[name]
	if provider == nil || provider.Example.Key() == "" {
		return nil, fmt.Errorf("%s has no example", name)
	}
	records, err := v.recheck(ctx, []identifier.ID{provider.Example}, func(r route, _ *memory) bool { return r.Name == name })
	if err != nil {
		return nil, err
	}
	switch m := records[0].from(name); {
	case m == nil:
		return nil, errors.New("the gateway could not ask it")
	case m.failure != nil && !m.failure.partial:
		return nil, errors.New(m.failure.reason)
	default:
		return m.URLs, nil
	}
}

// AskAuthority returns what the authority for id's kind says of it now, past every cache.
func (v *Verifier) AskAuthority(ctx context.Context, id identifier.ID) Reply {
	reply := Reply{Input: id.String(), Status: Unavailable, Note: "the gateway could not ask it"}
	authority := v.directory.Load().authority[id.Kind()]
	records, err := v.recheck(context.WithValue(ctx, refreshKey{}, true), []identifier.ID{id}, func(r route, _ *memory) bool { return r.Role == Authority })
	if err != nil || authority == nil {
		return reply
	}
	switch m := records[0].from(authority.Name); {
	case m == nil:
	case m.failure != nil:
		reply.Note = m.failure.reason
	case m.Status == Known:
		reply.Status, reply.URLs, reply.DOI, reply.Note = Known, m.URLs, m.DOI, m.note
	default:
		reply.Status, reply.Note = m.Status, m.note
	}
	return reply
}

// recheck returns the records of ids, in no order, once the chosen sources have been asked.
func (v *Verifier) recheck(ctx context.Context, ids []identifier.ID, choose func(route, *memory) bool) ([]*record, error) {
	c := call{Verifier: v}
	lookups := make([]*lookup, len(ids))
	for i, id := range ids {
		lookups[i] = &lookup{id: id, recheck: choose}
	}
	if err := c.start(ctx, lookups); err != nil {
		return nil, err
	}
	var records []*record
	for len(records) < len(ids) {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-c.mailbox.ready:
			for _, r := range c.mailbox.take() {
				records = append(records, r.record)
			}
		}
	}
	return records, nil
}
