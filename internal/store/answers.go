package store

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/verifier"
)

const answerColumns = `key, source, identifier, revision, status, checked_at, held_at,
	urls, located_at, denials, denied_since, doi`

func scanAnswer(rows *sql.Rows, a *verifier.Answer) error {
	var urls string
	err := rows.Scan(&a.Key, &a.Source, &a.Identifier, &a.Revision, &a.Status, instant{&a.CheckedAt},
		instant{&a.HeldAt}, &urls, instant{&a.LocatedAt}, &a.Denials, instant{&a.DeniedSince}, &a.DOI)
	if urls != "" {
		a.URLs = strings.Split(urls, "\n")
	}
	return err
}

// Answers implements [verifier.Store].
func (s *Store) Answers(ctx context.Context, keys []string) ([]verifier.Answer, error) {
	answers, err := collectIn(ctx, s, scanAnswer, `SELECT `+answerColumns+` FROM answers WHERE key IN `, keys)
	return answers, failed("reading answers", err)
}

// AnswersAfter returns the answers about the next limit identifiers, in order of their keys.
func (s *Store) AnswersAfter(ctx context.Context, key string, limit int) ([]verifier.Answer, error) {
	answers, err := collect(ctx, s.reader, scanAnswer, `SELECT `+answerColumns+` FROM answers
		WHERE key IN (SELECT DISTINCT key FROM answers WHERE key > $1 ORDER BY key LIMIT $2) ORDER BY key`, key, limit)
	return answers, failed("reading answers", err)
}

// CountDenials counts the datasets that a source held, and began to deny at or after since.
func (s *Store) CountDenials(ctx context.Context, source string, since time.Time) (count int, err error) {
	err = s.reader.QueryRowContext(ctx, `SELECT count(*) FROM answers
		WHERE source = $1 AND denied_since > 0 AND denied_since >= $2`,
		source, micros(since)).Scan(&count)
	return count, failed("counting denials", err)
}

// CountHoldings counts, up to limit, the datasets to which a source's latest reply was yes.
func (s *Store) CountHoldings(ctx context.Context, source string, limit int) (count int, err error) {
	err = s.reader.QueryRowContext(ctx,
		`SELECT count(*) FROM (SELECT 1 FROM answers WHERE source = $1 AND status = 'known' LIMIT $2) AS held`,
		source, limit).Scan(&count)
	return count, failed("counting holdings", err)
}

// keepTheLater keeps the newer of each part of an answer, so that a writer which has not heard
// of a link cannot erase it.
const keepTheLater = ` ON CONFLICT (key, source) DO UPDATE SET
	revision = excluded.revision, status = excluded.status, checked_at = excluded.checked_at,
	denials = excluded.denials, denied_since = excluded.denied_since,
	identifier = CASE WHEN excluded.held_at >= answers.held_at THEN excluded.identifier ELSE answers.identifier END,
	doi        = CASE WHEN excluded.held_at >= answers.held_at THEN excluded.doi ELSE answers.doi END,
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
	rows := make([][]any, len(answers))
	keys := make([]string, len(answers))
	for i, a := range answers {
		keys[i] = a.Key
		rows[i] = []any{a.Key, a.Source, a.Identifier, a.Revision, string(a.Status), micros(a.CheckedAt),
			micros(a.HeldAt), strings.Join(a.URLs, "\n"), micros(a.LocatedAt), a.Denials, micros(a.DeniedSince), a.DOI}
	}
	return s.groupCommit(ctx, func(ctx context.Context, tx *sql.Tx) error {
		if err := s.insert(ctx, tx, `answers (`+answerColumns+`)`, rows, keepTheLater); err != nil {
			return failed("storing answers", err)
		}
		return s.tell(ctx, tx, AnswersChanged, slices.Compact(keys)...)
	})
}
