package redirectcache

import (
	"context"

	"github.com/datagate/datagate/verifier"
)

// pageSize is how many identifiers are read from the store at a time.
const pageSize = 500

// Store has the answers about every identifier that was ever known.
type Store interface {
	// AnswersAfter returns those about the next limit identifiers, in order of their keys.
	AnswersAfter(ctx context.Context, key string, limit int) ([]verifier.Answer, error)
}

// Fill enters the stored links as the gateway prints them, until the table is full, and returns how many.
func (c *Cache) Fill(ctx context.Context, store Store, v *verifier.Verifier) (count int, _ error) {
	lastKey := ""
	for {
		before := c.Now()
		page, err := store.AnswersAfter(ctx, lastKey, pageSize)
		if err != nil || len(page) == 0 {
			return count, err
		}
		lastKey = page[len(page)-1].Key
		for _, answers := range groupByKey(page) {
			result, _ := v.Recall(answers) // without a verdict, the result has no redirect
			redirect, ok := c.RedirectFor(&result)
			if !ok {
				continue
			}
			added := c.table.put(linkTo(result.Identifier), redirect, c.validityOf(&result, before), refuseIfFull)
			if !added {
				return count, nil
			}
			count++
		}
	}
}

// groupByKey splits answers that are sorted by key into those about each identifier.
func groupByKey(answers []verifier.Answer) [][]verifier.Answer {
	var groups [][]verifier.Answer
	for len(answers) > 0 {
		end := 1
		for end < len(answers) && answers[end].Key == answers[0].Key {
			end++
		}
		groups = append(groups, answers[:end])
		answers = answers[end:]
	}
	return groups
}
