-- +goose Up
-- Where an adopted DOI leads, or empty for the record's landing page.
ALTER TABLE records ADD COLUMN target TEXT NOT NULL DEFAULT '';

-- An import looks for a record with the same data before it mints a DOI.
CREATE INDEX records_by_url ON records (url) WHERE url <> '';

-- The page of DataCite's list at which an adoption that was cut off goes on.
CREATE TABLE adoptions (
    repository TEXT PRIMARY KEY,
    system     TEXT NOT NULL,
    next_page  TEXT NOT NULL
);
