package api

import "github.com/datagate/datagate/internal/auth"

// NewToken asks for a token. Without a repository it is a reviewer's.
type NewToken struct {
	Name       string `json:"name"`
	Repository string `json:"repository,omitempty"`
}

// CreatedToken is the only answer that has a token's secret.
type CreatedToken struct {
	auth.Token
	Secret string `json:"token"`
}

// Tokens lists the tokens, oldest first.
type Tokens struct {
	Tokens []auth.Token `json:"tokens"`
}
