package auth

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"time"
)

// SessionLifetime is how long a sign-in lasts.
const SessionLifetime = 12 * time.Hour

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
