package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/datagate/datagate/internal/links/health"
)

// SourceStates implements [health.Store].
func (s *Store) SourceStates(ctx context.Context) ([]health.SourceState, error) {
	scan := func(rows *sql.Rows, state *health.SourceState) error {
		return rows.Scan(&state.Source, &state.State, instant{&state.Since}, &state.Failures,
			&state.Error, instant{&state.ErrorAt})
	}
	states, err := collect(ctx, s.reader, scan,
		`SELECT source, state, since, failures, error, error_at FROM source_states`)
	return states, failed("reading the sources' states", err)
}

// SaveRound implements [health.Store].
func (s *Store) SaveRound(ctx context.Context, round health.Round) error {
	var states, samples [][]any
	for _, state := range round.States {
		states = append(states, []any{state.Source, string(state.State), micros(state.Since), state.Failures,
			storable(state.Error), micros(state.ErrorAt)})
	}
	for _, sample := range round.Samples {
		ok := 0
		if sample.OK {
			ok = 1
		}
		latency := sql.NullInt64{Int64: sample.Latency.Microseconds(), Valid: sample.Latency > 0}
		samples = append(samples, []any{sample.Source, micros(sample.At), ok, latency})
	}
	write := func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `DELETE FROM source_samples WHERE at < $1`, micros(round.KeepFrom))
		if err != nil {
			return err
		}
		err = s.insert(ctx, tx, `source_states (source, state, since, failures, error, error_at)`, states,
			` ON CONFLICT (source) DO UPDATE SET state = excluded.state, since = excluded.since,
			failures = excluded.failures, error = excluded.error, error_at = excluded.error_at`)
		if err != nil {
			return err
		}
		if err := s.insert(ctx, tx, `source_samples (source, at, ok, latency)`, samples, ``); err != nil {
			return err
		}
		return s.addEvents(ctx, tx, round.Events)
	}
	return s.transact(ctx, func(tx *sql.Tx) error { return failed("storing a round", write(tx)) })
}

// Periods implements [health.Store].
func (s *Store) Periods(ctx context.Context, from time.Time, width time.Duration) ([]health.Period, error) {
	scan := func(rows *sql.Rows, p *health.Period) error {
		var index, latency int64
		err := rows.Scan(&p.Source, &index, &p.Rounds, &p.Good, &latency)
		p.Start = from.Add(time.Duration(index) * width)
		p.LatencyMS = float64(latency) / 1000
		return err
	}
	periods, err := collect(ctx, s.reader, scan, `SELECT source, (at - $1) / $2, count(*),
		CAST(sum(ok) AS BIGINT), CAST(coalesce(avg(latency), 0) AS BIGINT)
		FROM source_samples WHERE at >= $1 GROUP BY 1, 2 ORDER BY 1, 2`, micros(from), width.Microseconds())
	return periods, failed("reading samples", err)
}

// Sweep implements [health.Store].
func (s *Store) Sweep(ctx context.Context) (sweep health.Sweep, err error) {
	row := s.reader.QueryRowContext(ctx, `SELECT position, started_at FROM sweeps WHERE name = 'answers'`)
	err = row.Scan(&sweep.Position, instant{&sweep.StartedAt})
	if errors.Is(err, sql.ErrNoRows) {
		return sweep, nil
	}
	return sweep, failed("reading the sweep", err)
}

// SaveSweep implements [health.Store].
func (s *Store) SaveSweep(ctx context.Context, sweep health.Sweep) error {
	_, err := s.writer.ExecContext(ctx, `INSERT INTO sweeps (name, position, started_at) VALUES ('answers', $1, $2)
		ON CONFLICT (name) DO UPDATE SET position = $1, started_at = $2`, sweep.Position, micros(sweep.StartedAt))
	return failed("storing the sweep", err)
}
