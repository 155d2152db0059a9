package profiles

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
)

// Snapshot is the whole register at one moment. Its slices are shared, and
// must not be changed.
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
type Snapshot struct {
	// Centers are in order of first approval, and the unapproved come last.
	Centers    []Center
	Facilities []Facility
	// Residents are as in [Options].
	Residents []Resident
}

// Resident is a source inside the gateway that serves claims as a center does.
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
type Resident struct {
	Name   string
	Claims []identifier.Scope
}

// Center finds a center by its id, in any letter case.
func (s Snapshot) Center(id string) (Center, bool) {
	if i := s.index(id); i >= 0 {
		return s.Centers[i], true
	}
	return Center{}, false
}

func (s Snapshot) index(id string) int {
	return slices.IndexFunc(s.Centers, func(c Center) bool { return strings.EqualFold(c.ID, id) })
}

// Serving returns the ids of the listed centers and the residents that claim a scope, or part of it.
func (s Snapshot) Serving(scope identifier.Scope) []string {
	var ids []string
	for _, c := range s.Centers {
		if c.Listed() && c.Profile.overlaps(scope) {
			ids = append(ids, c.ID)
		}
	}
	for _, resident := range s.Residents {
		if (Profile{Claims: resident.Claims}).overlaps(scope) {
			ids = append(ids, resident.Name)
		}
	}
	return ids
}

// withResidents adds the residents, and their facilities to the table. Neither is ever stored.
func (s Snapshot) withResidents(residents []Resident) Snapshot {
	s.Residents = residents
	for _, resident := range residents {
		for _, claim := range resident.Claims {
			if claim.Kind() == identifier.ADS && !s.hasFacility(claim) {
				s.Facilities = append(s.Facilities, Facility{ID: claim})
			}
		}
	}
	return s
}

func (s Snapshot) hasFacility(scope identifier.Scope) bool {
	return slices.ContainsFunc(s.Facilities, func(f Facility) bool { return f.ID.Key() == scope.Key() })
}

// with returns the snapshot after a change, sorted.
func (s Snapshot) with(change Change) Snapshot {
	next := Snapshot{Centers: slices.Clone(s.Centers), Facilities: slices.Clone(s.Facilities), Residents: s.Residents}
	if change.Center != nil {
		next.Centers = slices.DeleteFunc(next.Centers, func(c Center) bool { return c.Key() == change.Center.Key() })
		next.Centers = append(next.Centers, *change.Center)
	}
	for _, facility := range change.Facilities {
		isReplaced := func(f Facility) bool { return f.ID.Key() == facility.ID.Key() }
		next.Facilities = append(slices.DeleteFunc(next.Facilities, isReplaced), facility)
	}
	// A time in the far future sorts the unapproved centers last.
	approvedAt := func(c Center) time.Time { return cmp.Or(c.ApprovedAt, time.Unix(1<<40, 0)) }
	slices.SortFunc(next.Centers, func(a, b Center) int {
		return cmp.Or(approvedAt(a).Compare(approvedAt(b)), cmp.Compare(a.Key(), b.Key()))
	})
	slices.SortFunc(next.Facilities, func(a, b Facility) int { return cmp.Compare(a.ID.Key(), b.ID.Key()) })
	return next
}

// Change is what one step writes to the register. Any part may be absent.
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
type Change struct {
	Center *Center
	// Version is a new version of Center's profile.
	Version    *Version
	Facilities []Facility
	Events     []Event
}

// Store keeps the register.
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
type Store interface {
	// UpdateRegister passes the register to decide and writes the change that
	// it returns, all or nothing, while no other update runs.
	UpdateRegister(ctx context.Context, decide func(Snapshot) (Change, error)) error
}
