package verifier

import (
	"cmp"
	"context"

	"github.com/datagate/datagate/identifier"
)

// pendingMiss is a result that is held back while guesses at what the input meant are verified.
type pendingMiss struct {
	result      Result
	remaining   int      // guesses without a verdict
	suggestions []string // the likeliest first; "" where the guess is not known
}

func (job *verification) queueGuesses(index int, miss Result, guesses []identifier.ID) {
	if job.misses == nil {
		job.misses = map[int]*pendingMiss{}
	}
	job.misses[index] = &pendingMiss{result: miss, remaining: len(guesses), suggestions: make([]string, len(guesses))}
	for i, id := range guesses {
		job.guesses = append(job.guesses, &lookup{index: index, id: id, guessRank: i + 1, eager: true})
	}
}

func (job *verification) startGuesses(ctx context.Context) {
	guesses := job.guesses
	job.guesses = nil
	if err := job.start(ctx, guesses); err != nil {
		// The verdicts are still worth having without their suggestions.
		for _, l := range guesses {
			job.finishGuess(l, "")
		}
	}
}

// finishGuess notes what a guess came to. After a miss's last guess, it emits the miss with the
// likeliest suggestion.
func (job *verification) finishGuess(l *lookup, suggestion string) {
	miss := job.misses[l.index]
	miss.suggestions[l.guessRank-1] = suggestion
	miss.remaining--
	if miss.remaining > 0 {
		return
	}
	miss.result.Suggestion = cmp.Or(miss.suggestions...)
	job.remaining--
	job.emit(l.index, miss.result)
}
