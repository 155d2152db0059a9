package store

import (
	"context"
	"crypto/sha256"
	"fmt"

	"github.com/datagate/datagate/internal/catalog/record"
)

// ownIDPrefix starts the names under which a repository's records with an own
// id are found. The id is hashed, since it can be longer than an index allows.
func ownIDPrefix(repository, id string) string {
	sum := sha256.Sum256([]byte(record.FoldID(id)))
	return fmt.Sprintf("id:%s:%x:", repository, sum[:12])
}

// ownIDKey ends in the record's number, since records can share an id. It is "" for a
// record without one, and for a collection, whose id is only the gateway's count.
func ownIDKey(r *record.Record) string {
	if r.ID == "" || r.Class == record.Collection {
		return ""
	}
	return fmt.Sprint(ownIDPrefix(r.Repository, r.ID), r.Number)
}

// RecordsWithID implements [catalog.Reader].
func (c *Catalog) RecordsWithID(ctx context.Context, repository, id string) ([]*record.Record, error) {
	prefix := ownIDPrefix(repository, id)
	return read(ctx, c, scanRecord, `SELECT record, document FROM record_documents
		WHERE record IN (SELECT record FROM record_names WHERE key > $1 AND key < $2)
		ORDER BY record`, prefix, prefix+"~")
}

// ownIDsCounter is above zero once the records of earlier releases can be found by their own ids.
const ownIDsCounter = "own ids"

// IndexOwnIDs implements [catalog.Tx].
func (c *Catalog) IndexOwnIDs(ctx context.Context) error {
	if done, err := c.Counter(ctx, ownIDsCounter); err != nil || done > 0 {
		return err
	}
	for after := int64(0); ; {
		records, err := c.RecordsAfter(ctx, after)
		if err != nil {
			return err
		}
		if records == nil {
			_, err := c.Count(ctx, ownIDsCounter, 1)
			return err
		}
		for _, r := range records {
			after = r.Number
			key := ownIDKey(r)
			if key == "" {
				continue
			}
			const insert = `INSERT INTO record_names (key, record) VALUES ($1, $2) ON CONFLICT DO NOTHING`
			if err := c.exec(ctx, insert, key, r.Number); err != nil {
				return err
			}
		}
	}
}
