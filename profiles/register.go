package profiles

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/audit"
)

const (
	maxPending = 500
	// maxPendingVersions bounds what a stranger can store under one id.
	maxPendingVersions = 50
)

// Register fetches and checks a profile, and enters its center as pending.
// Submitting a pending center's URL again updates it. The reviewer is who
// submits, and empty for a stranger. A bad profile gives an [*UnusableError].
func (r *Registry) Register(ctx context.Context, profileURL, reviewer string) (Center, error) {
	d := r.download(ctx, strings.TrimSpace(profileURL), Harvest{})
	if reviewer == "" {
		d = d.redacted()
	}
	return r.register(ctx, d, reviewer)
}

// RegisterDocument is [Registry.Register] for a profile that a reviewer has as
// a file. Such a center is never harvested: submitting again updates it, also
// once it is approved.
func (r *Registry) RegisterDocument(ctx context.Context, document []byte, reviewer string) (Center, error) {
	d := download{startedAt: r.now()}
	r.read(ctx, &d, document, "")
	return r.register(ctx, d, reviewer)
}

func (r *Registry) register(ctx context.Context, d download, reviewer string) (Center, error) {
	if d.failure != nil {
		return Center{}, d.failure
	}
	if slices.ContainsFunc(r.options.Reserved, func(id string) bool { return strings.EqualFold(id, d.profile.ID) }) {
		return Center{}, fmt.Errorf("%w: the id %s is the gateway's own; choose another <id>", ErrConflict, d.profile.ID)
	}
	center := Center{ID: d.profile.ID, State: Pending, ProfileURL: d.url, RegisteredAt: d.startedAt}
	err := r.update(ctx, func(s Snapshot) (Change, error) {
		old, exists := s.Center(center.ID)
		switch {
		case !exists || old.State == Rejected:
			if s.countPending() >= maxPending && reviewer == "" {
				return Change{}, fmt.Errorf("%w: the limit is %d", ErrFull, maxPending)
			}
			center.Version, center.Revision = old.Version, old.Revision
		case old.ProfileURL != d.url:
			return Change{}, fmt.Errorf("%w: the id %s belongs to another registration; choose another <id>, "+
				"or ask the gateway's operator to move it if it is yours", ErrConflict, old.ID)
		case old.State != Pending && d.url != "":
			return Change{}, fmt.Errorf(
				"%w: %s is already registered, and changes to its profile are picked up by themselves",
				ErrConflict, old.ID)
		case old.Version >= maxPendingVersions && reviewer == "":
			return Change{}, fmt.Errorf("%w: %s has reached the limit of %d versions before review",
				ErrInvalid, old.ID, maxPendingVersions)
		default:
			center = old
			d = d.forCenter(old)
		}
		e := &edit{Change: Change{Center: &center}, register: s, actor: cmp.Or(reviewer, audit.Anonymous)}
		if center.Offered.ID == "" {
			e.log(ActionRegistered, cmp.Or(d.url, FromAFile))
		}
		e.applyDownload(d)
		return e.Change, nil
	})
	return center, err
}

func (s Snapshot) countPending() int {
	count := 0
	for _, c := range s.Centers {
		if c.State == Pending {
			count++
		}
	}
	return count
}
