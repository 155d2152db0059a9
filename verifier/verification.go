package verifier

import (
	"context"
	"time"

	"github.com/datagate/datagate/identifier"
)

// grace is how long a reader waits for further mirrors after the first yes.
const grace = 250 * time.Millisecond

// verification is one request while it runs. A single goroutine runs it, however many
// identifiers it has: sources report to its mailbox and never block on it.
type verification struct {
	*Verifier
	request Request
	emit    func(index int, result Result)
	// eager is for a reader's one identifier, where a quick result is better than a complete one.
	eager bool

	remaining int                  // inputs without a result
	misses    map[int]*pendingMiss // by the input's index
	guesses   []*lookup            // not yet started
	mailbox   mailbox
}

func (job *verification) run(ctx context.Context) error {
	if job.request.Refresh {
		ctx = context.WithValue(ctx, refreshKey{}, true)
	}
	job.remaining = len(job.request.Inputs)
	now := time.Now()
	var (
		unparsed []int
		cached   []progress
		uncached []*lookup
	)
	for i, input := range job.request.Inputs {
		id, err := identifier.Parse(input)
		if err != nil {
			unparsed = append(unparsed, i)
			continue
		}
		l := &lookup{index: i, id: id, refresh: job.request.Refresh, eager: job.eager}
		if set := job.freshAnswers(l, now); set != nil {
			l.cached = true
			cached = append(cached, progress{lookup: l, answers: set, final: true})
		} else {
			uncached = append(uncached, l)
		}
	}
	// Nothing has been emitted yet, so a request that is refused gets no result at all.
	if err := job.start(ctx, uncached); err != nil {
		return err
	}
	for _, i := range unparsed {
		job.conclude(i, invalidResult(job.request.Inputs[i]), true)
	}
	for _, p := range cached {
		job.finishLookup(p.lookup, p.answers)
	}
	return job.wait(ctx)
}

// currentDirectory returns the directory as it is now, for this request.
func (job *verification) currentDirectory() *directory {
	d := job.directory.Load()
	if len(job.request.Via) == 0 {
		return d
	}
	own := *d
	own.via = job.request.Via
	return &own
}

func invalidResult(input string) Result {
	_, err := identifier.Parse(input)
	return Result{
		Input:     input,
		Status:    Invalid,
		Locations: []Location{},
		CheckedAt: time.Now().UTC().Truncate(time.Second),
		Notes:     []string{"Not an identifier: " + err.Error() + "."},
	}
}

// freshAnswers returns a lookup's cached answers, or nil if the store or a source has to be asked.
func (job *verification) freshAnswers(l *lookup, now time.Time) *answerSet {
	entry, found := job.cache.Get(keyOf(l.id))
	if !found || l.refresh || job.needsRereading(entry) {
		return nil
	}
	d := job.currentDirectory()
	set := entry.answers.Load()
	if job.mostUrgent(set, job.weigh(d, set), d.route(l.id), now) != notNeeded {
		return nil
	}
	return set
}

// start loads the lookups' answers, and asks the sources for what is missing from them.
func (job *verification) start(ctx context.Context, lookups []*lookup) error {
	if len(lookups) == 0 {
		return nil
	}
	if err := job.beginWork(); err != nil {
		return err
	}
	defer job.work.Done()
	entries := job.pin(ctx, lookups)
	defer job.unpin(entries)

	if job.mailbox.ready == nil {
		job.mailbox.ready = make(chan struct{}, 1)
	}
	d := job.currentDirectory()
	now := time.Now()
	uncached := 0
	for _, l := range lookups {
		l.mailbox = &job.mailbox
		if job.needsAdmission(d, l, now) {
			uncached++
		}
	}
	if uncached > 0 && job.request.Admit != nil {
		if err := job.request.Admit(uncached); err != nil {
			return err
		}
	}
	job.ask(ctx, d, lookups)
	return nil
}

// needsAdmission reports whether a lookup counts for [Request.Admit]. A known identifier counts only
// in a refresh, so that no limit stops a link from resolving.
func (job *verification) needsAdmission(d *directory, l *lookup, now time.Time) bool {
	if l.refresh {
		return true
	}
	set := l.entry.answers.Load()
	evidence := job.weigh(d, set)
	return !evidence.known && job.mostUrgent(set, evidence, d.route(l.id), now) != notNeeded
}

// wait reads the mailbox until every input has its result.
func (job *verification) wait(ctx context.Context) error {
	var (
		inGrace   *lookup // has its first yes, and waits a little for more
		graceOver <-chan time.Time
	)
	for {
		job.startGuesses(ctx)
		if job.remaining == 0 {
			return nil
		}
		if job.request.Idle != nil {
			job.request.Idle()
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-graceOver:
			job.finishLookup(inGrace, inGrace.entry.answers.Load())
		case <-job.mailbox.ready:
			for _, p := range job.mailbox.take() {
				if p.final || p.lookup.isGuess() {
					job.finishLookup(p.lookup, p.answers)
				} else if inGrace == nil {
					inGrace = p.lookup
					graceOver = time.After(grace)
				}
			}
		}
	}
}

// finishLookup works out a lookup's verdict. An eager lookup can arrive here twice, and the first time counts.
func (job *verification) finishLookup(l *lookup, set *answerSet) {
	if l.done {
		return
	}
	l.done = true
	result := job.merge(job.currentDirectory(), job.request.Inputs[l.index], l.id, set)
	switch {
	case !l.isGuess():
		job.conclude(l.index, result, l.cached)
	case result.Status == Known:
		job.finishGuess(l, result.Identifier)
	default:
		job.finishGuess(l, "")
	}
}

// conclude emits a result, unless it is a miss with guesses to try first.
func (job *verification) conclude(index int, result Result, cached bool) {
	job.options.Observer.Concluded(result.Status, cached)
	if result.Status == Unknown || result.Status == Invalid {
		guesses := identifier.Guesses(result.Input, job.currentDirectory().facilities)
		if len(guesses) > 0 {
			job.queueGuesses(index, result, guesses)
			return
		}
	}
	job.remaining--
	job.emit(index, result)
}
