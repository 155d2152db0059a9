package verifier

import (
	"time"

	"github.com/datagate/datagate/identifier"
)

// Role says what a provider is asked about.
type Role int

// The roles.
const (
	// Holder is asked about its claims.
	Holder Role = iota
	// Authority is asked about every identifier of its kind, and alone decides
	// whether one exists. Holders can only add locations after its own.
	Authority
	// Fallback is asked about the identifiers of its kind that nobody claims.
	Fallback
	// Owner is a holder that issues its identifiers itself. Its locations come
	// before other holders', and its yes or its withdrawal stands whatever the
	// authority says.
	Owner
)

// Provider is a source with its name and responsibilities.
type Provider struct {
	// Name is stored with the provider's answers, so it must never change.
	Name        string
	Title       string
	Description string
	Source      Source

	Role Role
	// Kind is for an [Authority] or a [Fallback], and Claims for the others.
	Kind   identifier.Kind
	Claims []identifier.Scope
	// Steps is zero for a source that answers a batch in one request. Otherwise
	// the source is asked one identifier at a time, and a call may take Steps times
	// [Options.Timeout].
	Steps int
	// Example, if set, is a dataset that the provider must hold. If the provider says
	// that it lacks the example, it is treated as broken, and its other noes are ignored.
	Example identifier.ID

	// Gateway is the provider's name in [Request.Via], if it is a gateway.
	//
	// Deprecated: This is plumbing for datagate itself, which uses it to end loops between gateways.
	Gateway string

	// Revision must grow whenever Source, Steps or Example change, or earlier
	// answers may no longer hold. The provider is then asked again, and they
	// remain only as a fallback.
	Revision int64
	// Suspended providers are not asked, and their locations are withheld.
	Suspended bool
	// DoubtedSince, if set, keeps the provider's noes from that time on from
	// making anything unknown or withdrawn.
	//
	// Deprecated: This is plumbing for datagate itself, whose reviewers look into sudden denials.
	DoubtedSince time.Time
}
