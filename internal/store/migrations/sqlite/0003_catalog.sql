-- +goose Up
ALTER TABLE tokens ADD COLUMN repository TEXT NOT NULL DEFAULT ''; -- empty for a reviewer

CREATE TABLE repositories (
    id       TEXT PRIMARY KEY,
    settings TEXT NOT NULL -- JSON, without credentials
);

CREATE TABLE counters (
    name  TEXT PRIMARY KEY,
    value BIGINT NOT NULL
);

-- Every column but the number is a copy of something in the document.
CREATE TABLE records (
    number       INTEGER PRIMARY KEY,
    identifier   TEXT NOT NULL,
    repository   TEXT NOT NULL,
    class        TEXT NOT NULL,
    state        TEXT NOT NULL,
    registration TEXT NOT NULL,
    title        TEXT NOT NULL,
    url          TEXT NOT NULL,
    entry_url    TEXT NOT NULL,
    updated_at   BIGINT NOT NULL,
    available_at BIGINT NOT NULL,
    release_at   BIGINT NOT NULL,
    probe_at     BIGINT NOT NULL
);
CREATE INDEX records_by_repository ON records (repository, state, number);
CREATE INDEX records_to_release ON records (release_at) WHERE release_at > 0;
CREATE INDEX records_to_probe ON records (probe_at) WHERE probe_at > 0;

CREATE TABLE record_documents (
    record   INTEGER PRIMARY KEY REFERENCES records (number) ON DELETE CASCADE,
    document TEXT NOT NULL -- JSON
);

CREATE TABLE record_names (
    key    TEXT PRIMARY KEY,
    record BIGINT NOT NULL REFERENCES records (number) ON DELETE CASCADE
) WITHOUT ROWID;
CREATE INDEX record_names_by_record ON record_names (record);

-- A relation is stored once, for the record that states it.
CREATE TABLE edges (
    record     BIGINT NOT NULL REFERENCES records (number) ON DELETE CASCADE,
    type       TEXT NOT NULL,
    target     TEXT NOT NULL, -- a key, which record_names may or may not have
    identifier TEXT NOT NULL,
    agreed     TEXT NOT NULL,
    PRIMARY KEY (record, type, target)
) WITHOUT ROWID;
CREATE INDEX edges_by_target ON edges (target);

CREATE TABLE record_history (
    id       INTEGER PRIMARY KEY,
    record   BIGINT NOT NULL REFERENCES records (number) ON DELETE CASCADE,
    at       BIGINT NOT NULL,
    actor    TEXT NOT NULL,
    action   TEXT NOT NULL,
    detail   TEXT NOT NULL,
    version  TEXT NOT NULL,
    replaced TEXT NOT NULL -- JSON
);
CREATE INDEX record_history_by_record ON record_history (record, id);

CREATE TABLE search_entries (
    record INTEGER PRIMARY KEY REFERENCES records (number) ON DELETE CASCADE,
    hit    TEXT NOT NULL, -- JSON
    extent BLOB NOT NULL
);
CREATE VIRTUAL TABLE search_terms USING fts5 (terms, content = '', contentless_delete = 1, detail = none, tokenize = ascii);
