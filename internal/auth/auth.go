// Package auth checks tokens, and keeps reviewers' sign-in sessions. Only
// hashes of either are stored.
package auth

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"errors"
	"time"
)

// SessionLifetime is how long a sign-in lasts.
const SessionLifetime = 12 * time.Hour

const adminName = "admin"

// ErrDenied reports a token or a session that is not, or no longer, valid.
var ErrDenied = errors.New("the token is not valid")

// Token is a stored token. Its name stands for its holder in the audit trail.
type Token struct {
	Name string `json:"name"`
	// Repository is the only one that the token reaches. A reviewer's has none.
	Repository string    `json:"repository,omitempty"`
	CreatedAt  time.Time `json:"created_at"`
	Hash       []byte    `json:"-"`
}

// Store keeps tokens and sessions.
type Store interface {
	Tokens(ctx context.Context) ([]Token, error)
	// PutToken replaces any token of the same name, and ends that one's sessions.
	PutToken(ctx context.Context, token Token) error
	// AddToken and DeleteToken report whether they did, and enter that in the audit trail.
	AddToken(ctx context.Context, token Token, actor string) (bool, error)
	DeleteToken(ctx context.Context, name, actor string) (bool, error)
	AddSession(ctx context.Context, hash []byte, tokenName string, expires time.Time) error
	// Session returns the name of the token that opened a live session, or "".
	Session(ctx context.Context, hash []byte) (string, error)
	DeleteSession(ctx context.Context, hash []byte) error
}

// Keeper authenticates reviewers.
type Keeper struct{ store Store }

// New returns a keeper.
func New(store Store) *Keeper { return &Keeper{store} }

// hash needs no salt or stretching for the random secrets that are made here.
func hash(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

// EnsureAdmin makes the configured token the admin's. Without one it keeps the
// stored token, or at the first start makes one and returns it to be shown.
func (k *Keeper) EnsureAdmin(ctx context.Context, configured string) (made string, err error) {
	tokens, err := k.store.Tokens(ctx)
	if err != nil {
		return "", err
	}
	for _, token := range tokens {
		if token.Name == adminName && (configured == "" || hmac.Equal(token.Hash, hash(configured))) {
			return "", nil
		}
	}
	if configured == "" {
		made = newSecret()
		configured = made
	}
	return made, k.store.PutToken(ctx, Token{Name: adminName, CreatedAt: time.Now(), Hash: hash(configured)})
}

// Check returns the token with this secret.
func (k *Keeper) Check(ctx context.Context, secret string) (found Token, _ error) {
	tokens, err := k.store.Tokens(ctx)
	if err != nil {
		return found, err
	}
	offered := hash(secret)
	for _, token := range tokens {
		if subtle.ConstantTimeCompare(token.Hash, offered) == 1 {
			found = token
		}
	}
	if found.Name == "" {
		return found, ErrDenied
	}
	return found, nil
}

// Session is the secret that a signed-in browser holds.
type Session string

// SignIn opens a session for a reviewer's token that [Keeper.Check] has accepted.
func (k *Keeper) SignIn(ctx context.Context, tokenName string) (Session, error) {
	secret := rand.Text()
	return Session(secret), k.store.AddSession(ctx, hash(secret), tokenName, time.Now().Add(SessionLifetime))
}

// Resume returns the name of the token that opened the session.
func (k *Keeper) Resume(ctx context.Context, session Session) (string, error) {
	name, err := k.store.Session(ctx, hash(string(session)))
	if err == nil && name == "" {
		err = ErrDenied
	}
	return name, err
}

// SignOut ends the session.
func (k *Keeper) SignOut(ctx context.Context, session Session) error {
	return k.store.DeleteSession(ctx, hash(string(session)))
}

// FormKey returns the value that the session's forms carry. Another site can
// make a browser send its cookie, but cannot know this.
func (s Session) FormKey() string {
	mac := hmac.New(sha256.New, []byte(s))
	mac.Write([]byte("form"))
	return hex.EncodeToString(mac.Sum(nil))
}

// ValidFormKey reports whether key is the session's [Session.FormKey].
func (s Session) ValidFormKey(key string) bool {
	return hmac.Equal([]byte(key), []byte(s.FormKey()))
}
