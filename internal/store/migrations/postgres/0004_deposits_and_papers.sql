-- +goose Up
-- What is still to be sent to DataCite. A row says only that a record has
-- changed; the newest version is read when it is sent.
CREATE TABLE deposits (
    record       BIGINT PRIMARY KEY REFERENCES records (number),
    repository   TEXT NOT NULL,
    system       TEXT NOT NULL,   -- DataCite's URL
    wanted       BIGINT NOT NULL, -- counts the changes
    step         TEXT NOT NULL,
    due_at       BIGINT NOT NULL,
    attempts     BIGINT NOT NULL,
    problem      TEXT NOT NULL,
    sent_at      BIGINT NOT NULL,
    unsure_of    BIGINT NOT NULL, -- the oldest change that was sent without an answer
    unsure_until BIGINT NOT NULL  -- and until when it could still arrive
);
CREATE INDEX deposits_due ON deposits (repository, system, due_at, record) WHERE due_at > 0;
CREATE INDEX deposits_by_step ON deposits (repository, system, step);
CREATE INDEX deposits_troubled ON deposits (repository, system, record) WHERE problem <> '';

CREATE TABLE articles (
    number      BIGINT PRIMARY KEY,
    doi         TEXT UNIQUE, -- its key
    bibcode     TEXT UNIQUE,
    published   TEXT NOT NULL,
    describe_at BIGINT NOT NULL,
    document    TEXT NOT NULL -- JSON
);
CREATE INDEX articles_to_describe ON articles (describe_at) WHERE describe_at > 0;

CREATE TABLE collections (
    record     BIGINT PRIMARY KEY REFERENCES records (number) ON DELETE CASCADE,
    article    BIGINT NOT NULL REFERENCES articles (number),
    repository TEXT NOT NULL,
    UNIQUE (article, repository)
);

CREATE TABLE usage (
    record      BIGINT PRIMARY KEY REFERENCES records (number),
    resolutions BIGINT NOT NULL,
    views       BIGINT NOT NULL
);
