// Package auth checks tokens, and keeps reviewers' sign-in sessions. Only
// hashes of either are stored.
package auth

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"time"
)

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
	// AddToken and DeleteToken report whether they changed anything, and log a change in the audit trail.
	AddToken(ctx context.Context, token Token, actor string) (bool, error)
	DeleteToken(ctx context.Context, name, actor string) (bool, error)
	AddSession(ctx context.Context, hash []byte, tokenName string, expires time.Time) error
	// Session returns the name of the token that opened a live session, or "".
	Session(ctx context.Context, hash []byte) (string, error)
	DeleteSession(ctx context.Context, hash []byte) error
}

// Keeper authenticates reviewers and the keepers of repositories.
type Keeper struct{ store Store }

// New returns a keeper.
func New(store Store) *Keeper { return &Keeper{store} }

// hash needs no salt or stretching for the random secrets that are made here.
func hash(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

// EnsureAdmin makes the configured token the admin's. If none is configured, it keeps the stored
// token. If none is stored either, it generates one and returns it, to be shown once.
func (k *Keeper) EnsureAdmin(ctx context.Context, configured string) (generated string, err error) {
	tokens, err := k.store.Tokens(ctx)
	if err != nil {
		return "", err
	}
	for _, token := range tokens {
		if token.Name != adminName {
			continue
		}
		if configured == "" || hmac.Equal(token.Hash, hash(configured)) {
			return "", nil
		}
	}
	secret := configured
	if secret == "" {
		generated = newSecret()
		secret = generated
	}
	return generated, k.store.PutToken(ctx, Token{Name: adminName, CreatedAt: time.Now(), Hash: hash(secret)})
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
