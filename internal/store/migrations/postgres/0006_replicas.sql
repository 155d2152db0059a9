-- +goose Up
-- A repository's deposits rest until a time, on every replica.
CREATE TABLE deposit_rests (
    repository TEXT PRIMARY KEY,
    until      BIGINT NOT NULL,
    reason     TEXT NOT NULL -- what the operator must mend, or empty
);
CREATE INDEX deposits_sent ON deposits (system, sent_at);
