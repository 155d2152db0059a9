package record

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/format/datacite"
)

// Access says who can get the data. It is empty if the record does not say.
type Access string

// The kinds of access.
const (
	Public      Access = "public"
	Proprietary Access = "proprietary"
)

// The statements of rights that are understood in every repository.
const (
	publicRights      = "Public Data"
	proprietaryRights = "Proprietary Data"
)

// AccessAt says who can get the data at a time. It goes by the Available date, and without one by the rights.
func (d *Description) AccessAt(now time.Time) Access {
	available, dated := d.Span("Available")
	switch {
	case dated && available.Start.After(now):
		return Proprietary
	case dated:
		return Public
	case d.hasRights(proprietaryRights):
		return Proprietary
	case d.hasRights(publicRights):
		return Public
	}
	return ""
}

func (d *Description) hasRights(statement string) bool {
	return slices.ContainsFunc(d.RightsList, func(r datacite.Rights) bool { return strings.EqualFold(r.Text, statement) })
}

// SettleRights makes the statement of rights agree with the Available date. It
// reports whether it replaced one that did not.
func (c *Rules) SettleRights(d *Description, now time.Time) (replaced bool) {
	if _, dated := d.Span("Available"); !dated {
		return false
	}
	correct := rightsWording{own: c.PublicRights, standard: publicRights}
	wrong := rightsWording{own: c.ProprietaryRights, standard: proprietaryRights}
	if d.AccessAt(now) == Proprietary {
		correct, wrong = wrong, correct
	}
	count := len(d.RightsList)
	d.RightsList = slices.DeleteFunc(d.RightsList, wrong.matches)
	replaced = len(d.RightsList) < count

	// A repository without a wording of its own gets a statement only in place of a wrong one.
	needsStatement := replaced || correct.own != ""
	statement := cmp.Or(correct.own, correct.standard)
	if needsStatement && !d.hasRights(statement) {
		d.RightsList = slices.Insert(d.RightsList, 0, datacite.Rights{Text: statement})
	}
	return replaced
}

// rightsWording has the two ways to state one kind of access. The repository's own may be empty.
type rightsWording struct{ own, standard string }

func (w rightsWording) matches(r datacite.Rights) bool {
	return r.Text != "" && (strings.EqualFold(r.Text, w.own) || strings.EqualFold(r.Text, w.standard))
}

// FollowAvailable moves a publication year that was taken from the Available
// date, if that date has changed since before.
func (d *Description) FollowAvailable(before *Description) {
	oldYear := yearOf(before.Date("Available"))
	cameFromDate := oldYear != "" && before.PublicationYear == oldYear
	if cameFromDate && d.PublicationYear == oldYear {
		d.PublicationYear = cmp.Or(yearOf(d.Date("Available")), oldYear)
	}
}

func yearOf(date string) string {
	if len(date) < 4 || strings.Trim(date[:4], "0123456789") != "" {
		return ""
	}
	return date[:4]
}
