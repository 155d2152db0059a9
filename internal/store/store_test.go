package store

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

func open(t *testing.T, database string) *Store {
	t.Helper()
	s, err := Open(t.Context(), database)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func hour(n int) time.Time { return time.Date(2030, 1, 1, n, 0, 0, 1000, time.UTC) }

func TestAnswersSurviveReopening(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		var want []verifier.Answer
		var keys []string
		for i := range 600 {
			key := fmt.Sprintf("ads/a#%03d'; -- é$1?", i)
			keys = append(keys, key)
			want = append(want, verifier.Answer{
				Key: key, Identifier: key, Source: "CDA", Revision: 3, Status: verifier.Unknown,
				CheckedAt: hour(4), HeldAt: hour(2),
				URLs:      []string{"https://a.example/1", "ftp://b.example/2"},
				LocatedAt: hour(1), Denials: 2, DeniedSince: hour(3),
			})
		}
		first := open(t, database)
		var writers sync.WaitGroup
		for range 3 {
			writers.Go(func() { check(t, first.SaveAnswers(t.Context(), want)) })
		}
		writers.Wait()
		check(t, first.Close())

		got, err := open(t, database).Answers(t.Context(), append(keys, strings.ToUpper(keys[0])))
		slices.SortFunc(got, func(a, b verifier.Answer) int { return strings.Compare(a.Key, b.Key) })
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%v\n%s", err, diff)
		}
	})
}

func TestALinkIsNeverOverwrittenByAWriterWhoMissedIt(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		s := open(t, database)
		want := verifier.Answer{
			Key: "k", Source: "CDA", Status: verifier.Known, CheckedAt: hour(2), HeldAt: hour(2),
			URLs: []string{"u"}, LocatedAt: hour(2),
		}
		check(t, s.SaveAnswers(t.Context(), []verifier.Answer{want}))
		for _, at := range []int{3, 1} {
			denial := verifier.Answer{Key: "k", Source: "CDA", Status: verifier.Unknown, CheckedAt: hour(at)}
			check(t, s.SaveAnswers(t.Context(), []verifier.Answer{denial}))
		}
		want.Status, want.CheckedAt = verifier.Unknown, hour(3)
		if got, err := s.Answers(t.Context(), []string{"k"}); err != nil || !cmp.Equal(got, []verifier.Answer{want}) {
			t.Errorf("%+v, %v", got, err)
		}
	})
}

func TestRegisterUpdatesAreSerialAndWhole(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		s := open(t, database)
		bump := func(version *profiles.Version) error {
			return s.UpdateRegister(t.Context(), func(current profiles.Snapshot) (profiles.Change, error) {
				center, _ := current.Center("CDA")
				center.ID, center.Revision = "CDA", center.Revision+1
				return profiles.Change{Center: &center, Version: version}, nil
			})
		}
		var writers sync.WaitGroup
		for range 10 {
			writers.Go(func() { check(t, bump(nil)) })
		}
		writers.Wait()
		version := &profiles.Version{Number: 1, Document: []byte{0, 0xff}}
		check(t, bump(version))
		if _, ok := errors.AsType[*Error](bump(version)); !ok {
			t.Error("a version was stored twice")
		}
		check(t, s.UpdateRegister(t.Context(), func(current profiles.Snapshot) (profiles.Change, error) {
			if got := current.Centers[0].Revision; got != 11 {
				t.Errorf("revision %d, want 11", got)
			}
			return profiles.Change{}, nil
		}))
	})
}

func TestTokensAndSessions(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		s, ctx := open(t, database), t.Context()
		keeper := auth.New(s)
		made, err := keeper.EnsureAdmin(ctx, "")
		check(t, err)
		if again, _ := keeper.EnsureAdmin(ctx, ""); len(made) < 26 || again != "" {
			t.Errorf("made %q, then %q", made, again)
		}
		if tokens, _ := s.Tokens(ctx); strings.Contains(string(tokens[0].Hash), made) {
			t.Error("the token is stored as it is")
		}
		token, err := keeper.Check(ctx, made)
		check(t, err)
		kept, _ := keeper.SignIn(t.Context(), token.Name)
		ended, _ := keeper.SignIn(ctx, token.Name)
		check(t, keeper.SignOut(ctx, ended))
		check(t, s.AddSession(ctx, []byte("old"), token.Name, time.Now()))
		_, endedErr := keeper.Resume(ctx, ended)
		if expired, _ := s.Session(ctx, []byte("old")); expired != "" || !errors.Is(endedErr, auth.ErrDenied) {
			t.Errorf("an expired session gives %q, an ended one %v", expired, endedErr)
		}
		_, err = keeper.Resume(ctx, kept)
		check(t, err)

		_, err = keeper.EnsureAdmin(ctx, "a new token")
		check(t, err)
		_, tokenErr := keeper.Check(ctx, made)
		_, sessionErr := keeper.Resume(ctx, kept)
		if !errors.Is(tokenErr, auth.ErrDenied) || !errors.Is(sessionErr, auth.ErrDenied) {
			t.Errorf("after a new token: %v, %v", tokenErr, sessionErr)
		}
	})
}

func TestANewerFormatIsRefused(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		_, err := open(t, database).writer.Exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, true)`)
		check(t, err)
		if _, err := Open(t.Context(), database); err == nil || !strings.Contains(err.Error(), "newer datagate") {
			t.Errorf("error %v", err)
		}
	})
}

func TestAnyFileNameWorks(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a b#%41é.db")
	check(t, open(t, path).Close())
	if info, err := os.Stat(path); err != nil || info.Size() == 0 {
		t.Errorf("%v, %v", info, err)
	}
}

func TestABackupLeavesOutOnlyWhatCanBeMadeAgain(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		s := open(t, database)
		names, err := s.tableNames(t.Context(), s.reader)
		check(t, err)
		leftOut := regexp.MustCompile(`^(sessions$|search_|river_|goose_|sqlite_)`)
		for _, name := range names {
			if !slices.Contains(backedUp, name) && !leftOut.MatchString(name) {
				t.Errorf("%s is not backed up", name)
			}
		}
	})
}

// A release's migrations have run on users' databases, so a change to one would reach only new ones.
func TestReleasedMigrationsAreUnchanged(t *testing.T) {
	sums, err := os.ReadFile("testdata/released.sha256")
	check(t, err)
	for line := range strings.Lines(string(sums)) {
		fields := strings.Fields(line)
		if content, _ := migrations.ReadFile(fields[1]); fmt.Sprintf("%x", sha256.Sum256(content)) != fields[0] {
			t.Errorf("%s has changed; add a migration instead", fields[1])
		}
	}
}
