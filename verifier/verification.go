package verifier

import (
	"context"
	"time"

	"github.com/datagate/datagate/identifier"
)

// grace is how long a reader waits for further mirrors after the first yes.
const grace = 250 * time.Millisecond

// call is one caller's request. A single goroutine runs it, however many
// identifiers it has: sources report to its mailbox and never block on it.
type call struct {
	*Verifier
	request Request
	emit    func(index int, result Result)
	// reader marks a call for one identifier that would rather be quick than complete.
	reader bool

	open    int // inputs without a result
	misses  map[int]*miss
	guesses []*lookup // not yet started
	mailbox mailbox
}

// miss is a result that waits for its guesses.
type miss struct {
	result      Result
	open        int
	suggestions []string // by likelihood; "" where the guess is not known
}

func (c *call) run(ctx context.Context) error {
	if c.request.Refresh {
		ctx = context.WithValue(ctx, refreshKey{}, true)
	}
	c.open = len(c.request.Inputs)
	lookups, ready, now := make([]lookup, c.open), make([]report, 0, c.open), time.Now()
	var cold []*lookup
	var unparsed []int
	for i, input := range c.request.Inputs {
		id, err := identifier.Parse(input)
		if err != nil {
			unparsed = append(unparsed, i)
			continue
		}
		l := &lookups[i]
		*l = lookup{index: i, id: id, refresh: c.request.Refresh, eager: c.reader}
		if r := c.fresh(l, now); r != nil {
			ready = append(ready, report{l, r, true})
		} else {
			cold = append(cold, l)
		}
	}
	// Nothing is emitted before this point, so a refusal is the whole answer.
	if err := c.start(ctx, cold); err != nil {
		return err
	}
	for _, i := range unparsed {
		c.conclude(i, invalid(c.request.Inputs[i]), true)
	}
	for _, r := range ready {
		c.receive(r.lookup, r.record)
	}
	return c.wait(ctx)
}

// view returns the directory as it is now, for this caller.
func (c *call) view() *directory {
	d := c.directory.Load()
	if len(c.request.Via) > 0 {
		own := *d
		own.via, d = c.request.Via, &own
	}
	return d
}

func invalid(input string) Result {
	_, err := identifier.Parse(input)
	return Result{
		Input: input, Status: Invalid, Locations: []Location{}, CheckedAt: time.Now().UTC().Truncate(time.Second),
		Notes: []string{"Not an identifier: " + err.Error() + "."},
	}
}

// fresh returns the cached record for a lookup, if no source needs asking.
func (c *call) fresh(l *lookup, now time.Time) *record {
	e, found := c.cache.Get(keyOf(l.id))
	if !found || l.refresh || c.needsRereading(e) {
		return nil
	}
	d, r := c.view(), e.record.Load()
	if c.mostUrgent(r, c.standing(d, r), d.route(l.id), now) != notNeeded {
		return nil
	}
	l.cached = true
	return r
}

// start loads the lookups' records and asks what is missing from them.
func (c *call) start(ctx context.Context, lookups []*lookup) error {
	if len(lookups) == 0 {
		return nil
	}
	if err := c.enter(); err != nil {
		return err
	}
	defer c.work.Done()
	defer c.unpin(c.pin(ctx, lookups))

	if c.mailbox.ready == nil {
		c.mailbox.ready = make(chan struct{}, 1)
	}
	d, now, uncached := c.view(), time.Now(), 0
	for _, l := range lookups {
		l.mailbox = &c.mailbox
		r := l.entry.record.Load()
		if s := c.standing(d, r); l.refresh || !s.known && c.mostUrgent(r, s, d.route(l.id), now) != notNeeded {
			uncached++
		}
	}
	if uncached > 0 && c.request.Admit != nil {
		if err := c.request.Admit(uncached); err != nil {
			return err
		}
	}
	c.ask(ctx, d, lookups)
	return nil
}

func (c *call) wait(ctx context.Context) error {
	var graceOver <-chan time.Time
	var graced *lookup
	for {
		c.startGuesses(ctx)
		if c.open == 0 {
			return nil
		}
		if c.request.Idle != nil {
			c.request.Idle()
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-graceOver:
			c.receive(graced, graced.entry.record.Load())
		case <-c.mailbox.ready:
			for _, r := range c.mailbox.take() {
				if r.final || r.lookup.guess > 0 {
					c.receive(r.lookup, r.record)
				} else if graced == nil {
					graced, graceOver = r.lookup, time.After(grace)
				}
			}
		}
	}
}

// receive takes the record that a lookup ends with.
func (c *call) receive(l *lookup, r *record) {
	if l.done {
		return
	}
	l.done = true
	result := c.merge(c.view(), c.request.Inputs[l.index], l.id, r)
	switch {
	case l.guess == 0:
		c.conclude(l.index, result, l.cached)
	case result.Status == Known:
		c.receiveGuess(l, result.Identifier)
	default:
		c.receiveGuess(l, "")
	}
}

// conclude emits a result, unless it is a miss with guesses to try first.
func (c *call) conclude(index int, result Result, cached bool) {
	c.options.Observer.Concluded(result.Status, cached)
	var guesses []identifier.ID
	if result.Status == Unknown || result.Status == Invalid {
		guesses = identifier.Guesses(result.Input, c.view().facilities)
	}
	if len(guesses) == 0 {
		c.open--
		c.emit(index, result)
		return
	}
	if c.misses == nil {
		c.misses = map[int]*miss{}
	}
	c.misses[index] = &miss{result: result, open: len(guesses), suggestions: make([]string, len(guesses))}
	for i, id := range guesses {
		c.guesses = append(c.guesses, &lookup{index: index, id: id, guess: i + 1, eager: true})
	}
}

func (c *call) startGuesses(ctx context.Context) {
	guesses := c.guesses
	c.guesses = nil
	if c.start(ctx, guesses) != nil { // a verdict is worth having without its suggestion
		for _, l := range guesses {
			c.receiveGuess(l, "")
		}
	}
}

func (c *call) receiveGuess(l *lookup, suggestion string) {
	m := c.misses[l.index]
	m.suggestions[l.guess-1] = suggestion
	if m.open--; m.open > 0 {
		return
	}
	for _, suggestion := range m.suggestions {
		if suggestion != "" {
			m.result.Suggestion = suggestion
			break
		}
	}
	c.open--
	c.emit(l.index, m.result)
}
