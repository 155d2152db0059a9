package store

import (
	"bytes"
	"testing"

	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/store/backup"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/profiles"
)

func TestABackupIsRestoredWhole(t *testing.T) {
	original := open(t, testenv.SQLite(t))
	fill(t, original)
	check(t, register(t.Context(), original))
	var file bytes.Buffer
	rows := must(original.Backup(t.Context(), &file))

	testenv.EachDatabase(t, func(t *testing.T, database string) {
		ctx := t.Context()
		if restored := must(Restore(ctx, database, bytes.NewReader(file.Bytes()))); restored != rows {
			t.Errorf("%d rows were restored of %d", restored, rows)
		}
		s := open(t, database)
		if again := must(s.Backup(ctx, new(bytes.Buffer))); again != rows {
			t.Errorf("its own backup has %d rows of %d", again, rows)
		}
		want(t, "the search index is made again", searchFor(t, s.Catalog(), "crab"), "[2 1]")
		want(t, "bytes", must(s.Version(ctx, profiles.Center{ID: "CDA"}, 1)).Document, "[0 255]")
		check(t, s.UpdateRegister(ctx, func(current profiles.Snapshot) (profiles.Change, error) {
			want(t, "a boolean", current.Centers[0].Dormant, "true")
			return profiles.Change{}, nil
		}))
		must(s.AddToken(ctx, auth.Token{Name: "ann", Hash: []byte{1}}, "admin"))
		want(t, "the next event's id", must(s.Events(ctx, "", 0, 1))[0].ID, "2")

		_, err := Restore(ctx, database, bytes.NewReader(file.Bytes()))
		wantError(t, err, "the database is not empty")
	})
}

func TestRefusedBackups(t *testing.T) {
	backupOf := func(format int64, table string) []byte {
		var file bytes.Buffer
		w := backup.NewWriter(&file)
		check(t, w.Begin(backup.Header{Format: format}))
		check(t, w.Table(backup.Table{Name: table, Columns: []backup.Column{{Name: "id", Type: backup.Text}}}))
		check(t, w.Row([]any{"a"}))
		check(t, w.Close())
		return file.Bytes()
	}
	whole := backupOf(1, "facilities")
	for _, test := range []struct {
		name string
		file []byte
		want string
	}{
		{"no backup", []byte("SQLite format 3"), "it is not a datagate backup"},
		{"truncated", whole[:len(whole)-20], "truncated or altered"},
		{"a newer format", backupOf(Format()+1, "facilities"), "from a newer datagate"},
		{"an unknown table", backupOf(1, "planets"), `there is no table "planets"`},
	} {
		t.Run(test.name, func(t *testing.T) {
			_, err := Restore(t.Context(), testenv.SQLite(t), bytes.NewReader(test.file))
			wantError(t, err, test.want)
		})
	}
}
