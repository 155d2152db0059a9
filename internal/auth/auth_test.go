package auth_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func newKeeper(t *testing.T) (*auth.Keeper, *store.Store) {
	t.Helper()
	db, err := store.Open(t.Context(), testenv.SQLite(t))
	check(t, err)
	t.Cleanup(func() { db.Close() })
	return auth.New(db), db
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, what string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("%s: error %v, want %v", what, got, want)
	}
}

func TestEnsureAdmin(t *testing.T) {
	keeper, _ := newKeeper(t)
	ctx := t.Context()
	generated, err := keeper.EnsureAdmin(ctx, "")
	check(t, err)
	if !strings.HasPrefix(generated, "dg_") || len(generated) < 26 {
		t.Fatalf("the first start generated %q", generated)
	}
	for _, start := range []struct {
		name, configured, valid, invalid string
		sessionError                     error
	}{
		{"no setting keeps the generated token", "", generated, "", nil},
		{"a setting replaces it", "first", "first", generated, auth.ErrDenied},
		{"the same setting changes nothing", "first", "first", generated, nil},
		{"removing the setting keeps its token", "", "first", generated, nil},
	} {
		t.Run(start.name, func(t *testing.T) {
			session, err := keeper.SignIn(ctx, "admin")
			check(t, err)
			if shown, err := keeper.EnsureAdmin(ctx, start.configured); shown != "" || err != nil {
				t.Errorf("it shows %q, %v", shown, err)
			}
			if token, err := keeper.Check(ctx, start.valid); token.Name != "admin" || err != nil {
				t.Errorf("the valid token gives %+v, %v", token, err)
			}
			_, err = keeper.Check(ctx, start.invalid)
			wantError(t, "the other token", err, auth.ErrDenied)
			_, err = keeper.Resume(ctx, session)
			wantError(t, "an earlier session", err, start.sessionError)
		})
	}
}

func TestCreate(t *testing.T) {
	keeper, _ := newKeeper(t)
	for _, test := range []struct {
		name, tokenName, repository string
		want                        error
	}{
		{"a reviewer's", "ann", "", nil},
		{"a repository's", "pipeline_2.x-y", "cda", nil},
		{"the longest name", strings.Repeat("a", 64), "", nil},
		{"a name too long", strings.Repeat("a", 65), "", auth.ErrBadName},
		{"no name", "", "", auth.ErrBadName},
		{"a space", "a b", "", auth.ErrBadName},
		{"a leading dot", ".a", "", auth.ErrBadName},
		{"the gateway's own name", "datagate", "", auth.ErrConflict},
		{"a name that is taken", "ann", "cda", auth.ErrConflict},
	} {
		t.Run(test.name, func(t *testing.T) {
			_, secret, err := keeper.Create(t.Context(), test.tokenName, test.repository, "admin")
			wantError(t, "creating", err, test.want)
			found, err := keeper.Check(t.Context(), secret)
			if test.want != nil {
				wantError(t, "the secret of a refused token", err, auth.ErrDenied)
			} else if err != nil || found.Name != test.tokenName || found.Repository != test.repository {
				t.Errorf("its secret finds %+v, %v", found, err)
			}
		})
	}
	if tokens, err := keeper.Tokens(t.Context()); err != nil || len(tokens) != 3 || tokens[0].Name != "ann" {
		t.Errorf("tokens: %+v, %v", tokens, err)
	}
}

// fullStore lists as many tokens as there may be.
type fullStore struct{ auth.Store }

func (fullStore) Tokens(context.Context) ([]auth.Token, error) { return make([]auth.Token, 1000), nil }

func TestTheNumberOfTokensIsLimited(t *testing.T) {
	_, _, err := auth.New(fullStore{}).Create(t.Context(), "ann", "", "admin")
	wantError(t, "creating", err, auth.ErrTooMany)
}

func TestRevoke(t *testing.T) {
	keeper, db := newKeeper(t)
	ctx := t.Context()
	_, secret, err := keeper.Create(ctx, "ann", "", "admin")
	check(t, err)
	session, err := keeper.SignIn(ctx, "ann")
	check(t, err)

	wantError(t, "revoking", keeper.Revoke(ctx, "ann", "bob"), nil)
	wantError(t, "revoking again", keeper.Revoke(ctx, "ann", "bob"), auth.ErrNoToken)
	wantError(t, "revoking the admin's", keeper.Revoke(ctx, "admin", "bob"), auth.ErrConflict)
	_, err = keeper.Check(ctx, secret)
	wantError(t, "its secret", err, auth.ErrDenied)
	_, err = keeper.Resume(ctx, session)
	wantError(t, "its session", err, auth.ErrDenied)

	events, err := db.Events(ctx, "", 0, 10)
	check(t, err)
	var trail []string
	for _, e := range events {
		trail = append(trail, e.Actor+": "+e.Action+": "+e.Detail)
	}
	const want = "bob: token revoked: ann; admin: token created: ann, for a reviewer"
	if got := strings.Join(trail, "; "); got != want {
		t.Errorf("the audit trail is %q, want %q", got, want)
	}
}

func TestSigningOutEndsOnlyThatSession(t *testing.T) {
	keeper, _ := newKeeper(t)
	ctx := t.Context()
	_, _, err := keeper.Create(ctx, "ann", "", "admin")
	check(t, err)
	ended, err := keeper.SignIn(ctx, "ann")
	check(t, err)
	kept, err := keeper.SignIn(ctx, "ann")
	check(t, err)
	check(t, keeper.SignOut(ctx, ended))
	_, err = keeper.Resume(ctx, ended)
	wantError(t, "the ended session", err, auth.ErrDenied)
	if name, err := keeper.Resume(ctx, kept); name != "ann" || err != nil {
		t.Errorf("the other session gives %q, %v", name, err)
	}
}

func TestValidFormKey(t *testing.T) {
	session := auth.Session("one")
	for _, test := range []struct {
		name, key string
		want      bool
	}{
		{"its own", session.FormKey(), true},
		{"another session's", auth.Session("two").FormKey(), false},
		{"the start of its own", session.FormKey()[:32], false},
		{"the session's secret", "one", false},
		{"none", "", false},
	} {
		t.Run(test.name, func(t *testing.T) {
			if got := session.ValidFormKey(test.key); got != test.want {
				t.Errorf("got %v, want %v", got, test.want)
			}
		})
	}
}

// A reviewer must not be told that a token is wrong when the database is down.
func TestADatabaseFailureIsNoDenial(t *testing.T) {
	keeper, db := newKeeper(t)
	check(t, db.Close())
	failures := map[string]error{}
	_, failures["Check"] = keeper.Check(t.Context(), "secret")
	_, failures["Resume"] = keeper.Resume(t.Context(), "session")
	_, failures["EnsureAdmin"] = keeper.EnsureAdmin(t.Context(), "")
	_, _, failures["Create"] = keeper.Create(t.Context(), "ann", "", "admin")
	for method, err := range failures {
		if _, fromDatabase := errors.AsType[*store.Error](err); !fromDatabase {
			t.Errorf("%s: error %v, want the database's", method, err)
		}
	}
}
