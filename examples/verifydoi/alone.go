package main

import (
	"context"

	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/sources"
)

// verifyAlone asks doi.org, and our own shelf, without any gateway.
func verifyAlone(ctx context.Context, options sources.Options, inputs ...string) ([]verifier.Result, error) {
	set := sources.New(options)
	defer set.Close()
	v, err := verifier.New(verifier.Options{Elsewhere: "This program knows only DOIs and its shelf."})
	if err != nil {
		return nil, err
	}
	defer v.Close()
	v.SetDirectory([]verifier.Provider{set.DOI(), shelfProvider()}, nil)
	return v.Verify(ctx, verifier.Request{Inputs: inputs})
}
