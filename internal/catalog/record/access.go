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

// AccessAt goes by the Available date, and without one by the rights.
func (d *Description) AccessAt(now time.Time) Access {
	available, dated := d.Span("Available")
	switch {
	case dated && available.Start.After(now), !dated && d.hasRights(proprietaryRights):
		return Proprietary
	case dated || d.hasRights(publicRights):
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
	right, wrong := []string{c.PublicRights, publicRights}, []string{c.ProprietaryRights, proprietaryRights}
	if d.AccessAt(now) == Proprietary {
		right, wrong = wrong, right
	}
	d.RightsList = slices.DeleteFunc(d.RightsList, func(r datacite.Rights) bool {
		isWrong := r.Text != "" && (strings.EqualFold(r.Text, wrong[0]) || strings.EqualFold(r.Text, wrong[1]))
		replaced = replaced || isWrong
		return isWrong
	})
	if statement := cmp.Or(right...); (replaced || right[0] != "") && !d.hasRights(statement) {
		d.RightsList = slices.Insert(d.RightsList, 0, datacite.Rights{Text: statement})
	}
	return replaced
}

// FollowAvailable moves a publication year that was taken from the Available
// date, if that date has changed since before.
func (d *Description) FollowAvailable(before *Description) {
	if was := yearOf(before.Date("Available")); was != "" && d.PublicationYear == was && before.PublicationYear == was {
		d.PublicationYear = cmp.Or(yearOf(d.Date("Available")), was)
	}
}

func yearOf(date string) string {
	if len(date) < 4 || strings.Trim(date[:4], "0123456789") != "" {
		return ""
	}
	return date[:4]
}
