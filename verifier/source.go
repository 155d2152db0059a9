package verifier

import (
	"context"

	"github.com/datagate/datagate/identifier"
)

// Source answers one question: which of these identifiers do you hold, and where?
type Source interface {
	// Ask returns replies in any order. An identifier without a reply is
	// [Unavailable], and so is every one when Ask returns an error, whose text
	// should be advice for a person. Ask must return when ctx ends.
	//
	// Ask is called from several goroutines at once. A panic in it counts as an
	// error, but Ask must itself recover in any goroutine that it starts.
	Ask(ctx context.Context, ids []identifier.ID) ([]Reply, error)
}

// Reply is what a source says about one identifier.
type Reply struct {
	// Input is the identifier that the reply is about.
	Input  string
	Status Status
	URLs   []string
	// DOI is the registered DOI that the URLs are from, if they are.
	DOI  string
	Note string

	// unconfirmed is why a yes may lack some of the source's locations.
	unconfirmed string
}

type refreshKey struct{}

// IsRefresh reports whether the caller of [Source.Ask] wants caches bypassed,
// upstream ones too.
func IsRefresh(ctx context.Context) bool { return ctx.Value(refreshKey{}) == true }
