package verifier

import (
	"context"
	"slices"
	"time"

	"github.com/datagate/datagate/identifier"
)

// exampleValidFor is how long a source's noes are trusted after its yes to the example, if asking for
// the example takes a call of its own.
const exampleValidFor = 10 * time.Second

func isDenial(r Reply) bool { return r.Status != Known && r.Status != Unavailable }

// askWithExample returns one reply for each of ids. A center whose database is empty or half restored
// answers promptly, and says no to everything. So its noes count only while it still holds its own
// example, which is added to each batch.
func (c *sourceClient) askWithExample(ctx context.Context, ids []identifier.ID) ([]Reply, error) {
	if c.example.Key() == "" {
		return c.ask(ctx, ids)
	}
	wanted := len(ids)
	exampleAt := slices.IndexFunc(ids, func(id identifier.ID) bool { return id.Key() == c.example.Key() })
	if exampleAt >= 0 {
		ids[exampleAt] = c.example // in the center's own spelling
	} else if c.takesBatches() {
		exampleAt = len(ids)
		ids = append(ids, c.example)
	}
	replies, err := c.ask(ctx, ids)
	if err != nil {
		return nil, err
	}
	if exampleAt >= 0 {
		c.checkExample(replies[exampleAt], replies)
		return replies[:wanted], nil
	}

	// This source takes one identifier at a time, so it is asked for the example only to back up a no.
	recentlyHeld := time.Since(time.Unix(0, c.exampleHeldAt.Load())) <= exampleValidFor
	if recentlyHeld || !isDenial(replies[0]) {
		return replies, nil
	}
	example, err := c.ask(ctx, []identifier.ID{c.example})
	if err != nil {
		return nil, err
	}
	c.checkExample(example[0], replies)
	return replies, nil
}

// checkExample notes the reply about the example. If that is a no, it makes every no in replies [Unavailable].
func (c *sourceClient) checkExample(example Reply, replies []Reply) {
	if example.Status == Known {
		c.exampleHeldAt.Store(time.Now().UnixNano())
	}
	if !isDenial(example) {
		return
	}
	c.exampleHeldAt.Store(0)
	for i := range replies {
		if isDenial(replies[i]) {
			replies[i].Status = Unavailable
			replies[i].Note = "it denies its own example " + c.example.String() + ", so it is broken rather than empty"
		}
	}
}
