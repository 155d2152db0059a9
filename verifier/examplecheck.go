package verifier

import (
	"context"
	"slices"
	"time"

	"github.com/datagate/datagate/identifier"
)

// exampleVouchesFor is how long a yes to the example covers the noes of a
// source that takes a request of its own to ask.
const exampleVouchesFor = 10 * time.Second

func isDenial(r Reply) bool { return r.Status != Known && r.Status != Unavailable }

// askWithExample returns one reply for each of ids. A center whose database is
// empty or half restored answers promptly, and says no to everything. So its
// noes count only while it still holds its own example, which rides along in
// each batch.
func (l *lane) askWithExample(ctx context.Context, ids []identifier.ID) ([]Reply, error) {
	ask := func(ids []identifier.ID) ([]Reply, error) {
		replies, err := l.source.Ask(ctx, ids)
		return Match(ids, replies), err
	}
	if l.example.Key() == "" {
		return ask(ids)
	}
	asked, at := len(ids), slices.IndexFunc(ids, func(id identifier.ID) bool { return id.Key() == l.example.Key() })
	if at >= 0 {
		ids[at] = l.example
	} else if l.steps == 0 {
		ids, at = append(ids, l.example), asked
	}
	replies, err := ask(ids)
	if err == nil && at < 0 && isDenial(replies[0]) && time.Since(time.Unix(0, l.exampleHeld.Load())) > exampleVouchesFor {
		var example []Reply
		example, err = ask([]identifier.ID{l.example})
		replies, at = append(replies, example...), asked
	}
	switch {
	case err != nil:
		return nil, err
	case at < 0:
	case replies[at].Status == Known:
		l.exampleHeld.Store(time.Now().UnixNano())
	case isDenial(replies[at]):
		l.exampleHeld.Store(0)
		for i := range replies {
			if isDenial(replies[i]) {
				replies[i].Status, replies[i].Note = Unavailable, "it denies its own example "+l.example.String()+", so it is broken rather than empty"
			}
		}
	}
	return replies[:asked], nil
}
