-- Times are microseconds since 1970 in UTC, and 0 means never.

-- +goose Up
CREATE TABLE centers (
    key           TEXT PRIMARY KEY, -- the id in lower case
    id            TEXT NOT NULL,
    state         TEXT NOT NULL,
    profile_url   TEXT NOT NULL,
    profile       TEXT NOT NULL,    -- JSON
    offered       TEXT NOT NULL,    -- JSON
    version       BIGINT NOT NULL,
    revision      BIGINT NOT NULL,
    waiting       TEXT NOT NULL,    -- JSON
    dormant       BOOLEAN NOT NULL,
    flag          TEXT NOT NULL,
    harvest       TEXT NOT NULL,    -- JSON
    registered_at BIGINT NOT NULL,
    approved_at   BIGINT NOT NULL
);

CREATE TABLE profile_versions (
    center       TEXT NOT NULL REFERENCES centers (key),
    version      BIGINT NOT NULL,
    fetched_at   BIGINT NOT NULL,
    content_type TEXT NOT NULL,
    document     BLOB NOT NULL,
    PRIMARY KEY (center, version)
);

CREATE TABLE facilities (
    key         TEXT PRIMARY KEY,
    id          TEXT NOT NULL,
    description TEXT NOT NULL
);

CREATE TABLE events (
    id     INTEGER PRIMARY KEY,
    at     BIGINT NOT NULL,
    actor  TEXT NOT NULL,
    action TEXT NOT NULL,
    center TEXT NOT NULL,
    detail TEXT NOT NULL
);
CREATE INDEX events_by_center ON events (lower(center), id);

CREATE TABLE answers (
    key          TEXT NOT NULL,
    source       TEXT NOT NULL,
    identifier   TEXT NOT NULL,
    revision     BIGINT NOT NULL,
    status       TEXT NOT NULL,
    checked_at   BIGINT NOT NULL,
    held_at      BIGINT NOT NULL,
    urls         TEXT NOT NULL, -- one a line
    located_at   BIGINT NOT NULL,
    denials      BIGINT NOT NULL,
    denied_since BIGINT NOT NULL,
    PRIMARY KEY (key, source)
) WITHOUT ROWID;

CREATE TABLE tokens (
    name       TEXT PRIMARY KEY,
    hash       BLOB NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE sessions (
    hash       BLOB PRIMARY KEY,
    token      TEXT NOT NULL REFERENCES tokens (name) ON DELETE CASCADE,
    expires_at BIGINT NOT NULL
);
