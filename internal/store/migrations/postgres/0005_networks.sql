-- +goose Up
CREATE TABLE networks (
    id       TEXT PRIMARY KEY, -- GE or XQ_2007
    document TEXT NOT NULL     -- JSON: what is in force, and what waits for review
);

-- A copy of what each network's station service last said.
CREATE TABLE network_stations (
    network    TEXT PRIMARY KEY,
    query      TEXT NOT NULL,
    fetched_at BIGINT NOT NULL,
    due_at     BIGINT NOT NULL,
    problem    TEXT NOT NULL,
    stations   TEXT NOT NULL -- JSON
);
