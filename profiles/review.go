package profiles

import (
	"context"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/textio"
)

// Review is a reviewer's part in a decision.
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
type Review struct {
	Reviewer string
	// Reason goes into the audit trail, and may be empty.
	Reason string
	// Version, unless zero, is the version of the profile that the reviewer
	// saw. An approval is refused if there is a later one.
	Version int
}

// review runs a decision on a center. If decide returns an action, that enters the audit trail.
func (r *Registry) review(
	ctx context.Context, id string, review Review, decide func(*edit) (action string, err error),
) (Center, error) {
	if utf8.RuneCountInString(review.Reason) > maxDescription {
		return Center{}, fmt.Errorf("%w: the reason is longer than the limit of %d characters",
			ErrInvalid, maxDescription)
	}
	return r.updateCenter(ctx, id, review.Reviewer, func(e *edit) error {
		action, err := decide(e)
		if action == "" {
			return err
		}
		detail := fmt.Sprint("version ", e.Center.Version)
		if reason := textio.OneLine(review.Reason); reason != "" {
			detail += ": " + reason
		}
		e.log(action, detail)
		return err
	})
}

// Approve admits a pending center, or reinstates a suspended one. For an
// approved center it grants the changes and denials that wait, and clears the flag.
// Granted facilities enter the facility table.
func (r *Registry) Approve(ctx context.Context, id string, review Review) (Center, error) {
	return r.review(ctx, id, review, func(e *edit) (string, error) {
		c := e.Center
		if review.Version != 0 && review.Version != c.Version {
			return "", fmt.Errorf("%w: the profile of %s is now at version %d, not %d; look at it again",
				ErrConflict, c.ID, c.Version, review.Version)
		}
		switch {
		case c.State == Rejected:
			return "", fmt.Errorf("%w: %s was rejected, and must register again", ErrConflict, c.ID)
		case c.State == Pending:
			c.State = Approved
			c.ApprovedAt = r.now()
			c.Revision++
			e.grant()
			return ActionApproved, nil
		case c.State == Suspended:
			c.State = Approved
			if !c.Dormant {
				// The claims that it dropped while it was suspended were kept until now.
				isDropped := func(claim identifier.Scope) bool { return !c.Offered.claims(claim) }
				c.Profile.Claims = slices.DeleteFunc(slices.Clone(c.Profile.Claims), isDropped)
			}
			c.Revision++ // what it said before it was suspended is not to be trusted
			return ActionReinstated, nil
		case len(c.Waiting) > 0 || c.Doubt.Reason != "":
			if len(c.Waiting) > 0 {
				e.grant()
			}
			if c.Doubt.Reason != "" {
				c.Doubt = Doubt{AcceptedAt: r.now()}
			}
			return "changes approved", nil
		case c.Flag != "":
			c.Flag = ""
			return "flag cleared", nil
		}
		return "", nil
	})
}

// grant puts the whole offered profile in force, and adds its new facilities to the table.
func (e *edit) grant() {
	c := e.Center
	c.putInForce(c.Offered)
	c.Waiting = nil
	c.Refused = nil
	c.Dormant = false
	c.Flag = ""
	for _, claim := range c.Profile.Claims {
		if claim.Kind() == identifier.ADS && !e.register.hasFacility(claim) {
			e.Facilities = append(e.Facilities, Facility{ID: claim})
			e.log("facility added", claim.String())
		}
	}
}

// Reject turns down a pending center, which frees its id. For a listed center
// it turns down the changes that wait, until the profile changes again.
func (r *Registry) Reject(ctx context.Context, id string, review Review) (Center, error) {
	return r.review(ctx, id, review, func(e *edit) (string, error) {
		c := e.Center
		switch {
		case c.State == Rejected:
			return "", nil
		case c.State == Pending:
			c.State = Rejected
			return "rejected", nil
		case len(c.Waiting) > 0:
			c.Refused = c.Waiting
			c.Waiting = nil
			return "changes rejected", nil
		case c.Doubt.Reason != "":
			return "", fmt.Errorf(
				"%w: the denials of %s already do not count, until it takes them back or they are approved",
				ErrConflict, c.ID)
		default:
			return "", fmt.Errorf("%w: %s has nothing that waits for review; to stop using it, suspend it",
				ErrConflict, c.ID)
		}
	})
}

// Suspend stops asking a center and withholds its locations, until it is approved again.
func (r *Registry) Suspend(ctx context.Context, id string, review Review) (Center, error) {
	return r.review(ctx, id, review, func(e *edit) (string, error) {
		c := e.Center
		switch c.State {
		case Suspended:
			return "", nil
		case Approved:
			c.State = Suspended
			return ActionSuspended, nil
		default:
			return "", fmt.Errorf("%w: %s is %s, and only an approved center can be suspended",
				ErrConflict, c.ID, c.State)
		}
	})
}

// SetFacility enters a facility in the table, or changes its description. The
// first center to list it then needs no review for it.
func (r *Registry) SetFacility(ctx context.Context, id, description, reviewer string) (Facility, error) {
	scope, err := identifier.ParseScope(id)
	facility := Facility{ID: scope, Description: textio.OneLine(description)}
	switch {
	case err != nil:
		return Facility{}, fmt.Errorf("%w: %.80q is no facility: %w", ErrInvalid, id, err)
	case scope.Kind() != identifier.ADS:
		return Facility{}, fmt.Errorf("%w: the table holds ADS facilities such as Sa.CXO, and %s is none",
			ErrInvalid, scope)
	case utf8.RuneCountInString(facility.Description) > maxShortText:
		return Facility{}, fmt.Errorf("%w: the description is longer than the limit of %d characters",
			ErrInvalid, maxShortText)
	}
	err = r.update(ctx, func(s Snapshot) (Change, error) {
		action := "facility added"
		if i := slices.IndexFunc(s.Facilities, func(f Facility) bool { return f.ID.Key() == scope.Key() }); i >= 0 {
			action = "facility described"
			facility.ID = s.Facilities[i].ID // links in print have this spelling
		}
		event := Event{Actor: reviewer, Action: action, Detail: facility.ID.String()}
		return Change{Facilities: []Facility{facility}, Events: []Event{event}}, nil
	})
	return facility, err
}
