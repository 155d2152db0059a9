package store

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"strings"

	"github.com/datagate/datagate/verifier"
)

const answerColumns = `key, source, identifier, revision, status, checked_at, held_at, urls, located_at, denials, denied_since`

func scanAnswer(rows *sql.Rows, a *verifier.Answer) error {
	var urls string
	err := rows.Scan(&a.Key, &a.Source, &a.Identifier, &a.Revision, &a.Status, instant{&a.CheckedAt},
		instant{&a.HeldAt}, &urls, instant{&a.LocatedAt}, &a.Denials, instant{&a.DeniedSince})
	if urls != "" {
		a.URLs = strings.Split(urls, "\n")
	}
	return err
}

// Answers implements [verifier.Store].
func (s *Store) Answers(ctx context.Context, keys []string) ([]verifier.Answer, error) {
	var all []verifier.Answer
	for chunk := range slices.Chunk(keys, 250) {
		arguments := make([]any, len(chunk))
		for i, key := range chunk {
			arguments[i] = key
		}
		query := `SELECT ` + answerColumns + ` FROM answers WHERE key IN ` + s.placeholders(1, len(chunk))
		answers, err := collect(ctx, s.reader, scanAnswer, query, arguments...)
		if err != nil {
			return nil, failed("reading answers", err)
		}
		all = append(all, answers...)
	}
	return all, nil
}

// keepTheLater protects a link from a writer that has not heard of it.
const keepTheLater = ` ON CONFLICT (key, source) DO UPDATE SET
	revision = excluded.revision, status = excluded.status, checked_at = excluded.checked_at,
	denials = excluded.denials, denied_since = excluded.denied_since,
	identifier = CASE WHEN excluded.held_at >= answers.held_at THEN excluded.identifier ELSE answers.identifier END,
	held_at    = CASE WHEN excluded.held_at >= answers.held_at THEN excluded.held_at ELSE answers.held_at END,
	urls       = CASE WHEN excluded.located_at >= answers.located_at THEN excluded.urls ELSE answers.urls END,
	located_at = CASE WHEN excluded.located_at >= answers.located_at THEN excluded.located_at ELSE answers.located_at END
	WHERE excluded.checked_at >= answers.checked_at OR excluded.held_at > answers.held_at`

// SaveAnswers implements [verifier.Store].
func (s *Store) SaveAnswers(ctx context.Context, answers []verifier.Answer) error {
	// One order for all writers keeps PostgreSQL's row locks from deadlocking.
	answers = slices.SortedFunc(slices.Values(answers), func(a, b verifier.Answer) int {
		return cmp.Or(cmp.Compare(a.Key, b.Key), cmp.Compare(a.Source, b.Source))
	})
	return s.transact(ctx, func(tx *sql.Tx) error {
		for chunk := range slices.Chunk(answers, 50) {
			var arguments []any
			for _, a := range chunk {
				arguments = append(arguments, a.Key, a.Source, a.Identifier, a.Revision, string(a.Status), micros(a.CheckedAt),
					micros(a.HeldAt), strings.Join(a.URLs, "\n"), micros(a.LocatedAt), a.Denials, micros(a.DeniedSince))
			}
			//nolint:gosec // only constants and placeholders
			statement := `INSERT INTO answers (` + answerColumns + `) VALUES ` + s.placeholders(len(chunk), len(arguments)/len(chunk)) + keepTheLater
			if _, err := tx.ExecContext(ctx, statement, arguments...); err != nil {
				return failed("storing answers", err)
			}
		}
		return nil
	})
}
