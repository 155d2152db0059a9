-- +goose Up
ALTER TABLE answers ADD COLUMN doi TEXT NOT NULL DEFAULT '';
CREATE INDEX answers_denied ON answers (source, denied_since) WHERE denied_since > 0;

ALTER TABLE centers ADD COLUMN doubt TEXT NOT NULL DEFAULT '{}';     -- JSON
ALTER TABLE centers ADD COLUMN refused TEXT NOT NULL DEFAULT 'null'; -- JSON

CREATE TABLE links (
    hash       TEXT PRIMARY KEY, -- of the URL, which may be too long for an index
    url        TEXT NOT NULL,
    key        TEXT NOT NULL,    -- of one identifier that leads there
    state      TEXT NOT NULL,
    failures   BIGINT NOT NULL,
    problem    TEXT NOT NULL,
    checked_at BIGINT NOT NULL,
    up_at      BIGINT NOT NULL,
    due_at     BIGINT NOT NULL
);
CREATE INDEX links_due ON links (due_at);
CREATE INDEX links_failing ON links (due_at) WHERE failures > 0;

CREATE TABLE source_states (
    source   TEXT PRIMARY KEY,
    state    TEXT NOT NULL,
    since    BIGINT NOT NULL,
    failures BIGINT NOT NULL,
    error    TEXT NOT NULL,
    error_at BIGINT NOT NULL
);

CREATE TABLE source_samples (
    source  TEXT NOT NULL,
    at      BIGINT NOT NULL,
    ok      BIGINT NOT NULL, -- 1 or 0
    latency BIGINT,          -- microseconds
    PRIMARY KEY (at, source)
);

CREATE TABLE sweeps (
    name       TEXT PRIMARY KEY,
    position   TEXT NOT NULL,
    started_at BIGINT NOT NULL
);
