package auth

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"regexp"
	"time"
)

const maxTokens = 1000

// Refusals of a change to the tokens.
var (
	ErrNoToken  = errors.New("no such token")
	ErrConflict = errors.New("not possible")
	ErrTooMany  = errors.New("there are too many tokens")
	ErrBadName  = errors.New("a token's name is up to 64 letters, digits, dots, hyphens and underscores")
)

var tokenName = regexp.MustCompile(`^[A-Za-z0-9][\w.-]{0,63}$`)

func newSecret() string { return "dg_" + rand.Text() }

// Tokens lists all tokens, oldest first.
func (k *Keeper) Tokens(ctx context.Context) ([]Token, error) { return k.store.Tokens(ctx) }

// Create returns a new token and its secret, which is not stored and so cannot be shown again.
func (k *Keeper) Create(ctx context.Context, name, repository, actor string) (_ Token, secret string, _ error) {
	existing, err := k.store.Tokens(ctx)
	switch {
	case err != nil:
		return Token{}, "", err
	case !tokenName.MatchString(name):
		return Token{}, "", ErrBadName
	case name == "datagate":
		return Token{}, "", fmt.Errorf("%w: that name stands for the gateway itself in histories", ErrConflict)
	case len(existing) >= maxTokens:
		return Token{}, "", fmt.Errorf("%w: the limit is %d tokens; revoke one", ErrTooMany, maxTokens)
	}
	secret = newSecret()
	now := time.Now().UTC().Truncate(time.Microsecond) // as precise as the store
	token := Token{Name: name, Repository: repository, CreatedAt: now, Hash: hash(secret)}
	added, err := k.store.AddToken(ctx, token, actor)
	if err == nil && !added {
		err = fmt.Errorf("%w: there is a token named %s already", ErrConflict, name)
	}
	return token, secret, err
}

// Revoke ends a token and its sessions at once.
func (k *Keeper) Revoke(ctx context.Context, name, actor string) error {
	if name == adminName {
		return fmt.Errorf("%w: the admin token can only be replaced, by starting with a new admin_token", ErrConflict)
	}
	deleted, err := k.store.DeleteToken(ctx, name, actor)
	if err == nil && !deleted {
		err = fmt.Errorf("%w: %.64q", ErrNoToken, name)
	}
	return err
}
