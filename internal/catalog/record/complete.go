package record

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/format/datacite"
)

// Complete adds what the rules and the description's other fields imply. It
// changes nothing when it is done again. The form is that of the submission, if any.
func (c *Rules) Complete(d *Description, form Form, now time.Time, f *Findings) {
	if form == XML && d.Types.General == "" {
		f.Warnf("it has no resourceType, which kernel 4 needs, so it gets the usual one")
	}
	d.mendParties(f)
	*d = FillGaps(d, &c.defaults)
	d.impose(&c.fixed, f)
	c.applyPatterns(d)
	usualType := "Dataset"
	if d.Class == Collection {
		usualType = "Collection"
	}
	d.Types.General = cmp.Or(d.Types.General, usualType)
	if d.Class == Aggregate {
		d.Aggregation = cmp.Or(d.Aggregation, aggregations[0])
	}
	if d.EntryURL != "" && d.Class != Catalog {
		f.Problemf("entry_url: it is for catalogs, and this is of the class %s", d.Class)
	}
	c.completeDates(d, now, f)
	// Neither a FITS file nor a collection names a publisher or a creator, so the repository stands in.
	if form == FITS || d.Class == Collection {
		d.Publisher.Text = cmp.Or(d.Publisher.Text, c.repository.Name)
		if d.Creators == nil {
			d.Creators = datacite.Parties(c.repository.Name)
		}
	}
}

// mendParties is no part of [Description.Tidy], because a submission's digest is taken after
// that. The digest finds a numbered record again, so it must stay what earlier releases made it.
func (d *Description) mendParties(f *Findings) {
	f.Warnings = appendFindings(f.Warnings, d.MendParties()...)
}

func (c *Rules) applyPatterns(d *Description) {
	if d.ID == "" {
		return
	}
	if c.url != nil && d.URL == "" {
		d.URL = c.url.fill(escape(d.ID))
	}
	c.Retitle(d)
}

// Retitle puts the pattern's title first, and makes a subtitle of the description's own.
func (c *Rules) Retitle(d *Description) {
	if c.title == nil || d.ID == "" || d.Title() == c.title.fill(d.ID) {
		return
	}
	titles := []datacite.Title{{Text: c.title.fill(d.ID)}}
	for _, title := range d.Titles {
		title.Type = cmp.Or(title.Type, "Subtitle")
		if title.Text != titles[0].Text {
			titles = append(titles, title)
		}
	}
	d.Titles = titles
}

// Estimated marks an Available date that nobody has confirmed.
const Estimated = "Estimated from the proprietary period"

// DropEstimate removes an estimated Available date, so that [Rules.Complete]
// works it out again, and unless the archive stated them the rights that followed from it.
func (c *Rules) DropEstimate(d *Description, rightsStated bool) {
	count := len(d.Dates)
	d.Dates = slices.DeleteFunc(d.Dates, func(date datacite.Date) bool {
		return date.Type == "Available" && date.Information == Estimated
	})
	if len(d.Dates) < count && !rightsStated {
		d.RightsList = slices.DeleteFunc(d.RightsList, func(r datacite.Rights) bool {
			return r.Text != "" && (r.Text == c.PublicRights || r.Text == c.ProprietaryRights)
		})
	}
}

func (c *Rules) completeDates(d *Description, now time.Time, f *Findings) {
	d.completeCollected()
	c.estimateAvailable(d, now, f)
	if c.SettleRights(d, now) {
		f.Warnf("its Available date makes it %s, so its rights now say so", d.AccessAt(now))
	}
	for _, date := range []string{d.Date("Available"), d.Date("Issued"), d.VO.Date, d.Date("Created")} {
		d.PublicationYear = cmp.Or(d.PublicationYear, yearOf(date))
	}
}

// completeCollected takes a missing Collected date from the VO's start and stop times.
func (d *Description) completeCollected() {
	days, _, _ := strings.Cut(d.VO.StartTime, "T")
	if days == "" || d.Date("Collected") != "" {
		return
	}
	if lastDay, _, _ := strings.Cut(d.VO.StopTime, "T"); lastDay != "" && lastDay != days {
		days += "/" + lastDay
	}
	d.SetDate(datacite.Date{Text: days, Type: "Collected"})
}

// estimateAvailable works out a missing Available date from the Collected one and the proprietary period.
func (c *Rules) estimateAvailable(d *Description, now time.Time, f *Findings) {
	if c.ProprietaryDays <= 0 || d.Date("Available") != "" {
		return
	}
	collected, dated := d.Span("Collected")
	if !dated || collected.End.IsZero() {
		return
	}
	estimate := collected.End.AddDate(0, 0, c.ProprietaryDays-1)
	// An estimate must not contradict what the archive says of its rights.
	if estimate.After(now) && d.hasRights(cmp.Or(c.PublicRights, publicRights)) {
		estimate = now
	}
	if !estimate.After(now) && d.hasRights(cmp.Or(c.ProprietaryRights, proprietaryRights)) {
		return
	}
	d.SetDate(datacite.Date{Text: Day(estimate), Type: "Available", Information: Estimated})
	f.Warnf("it has no Available date, so one is estimated from the proprietary period of %d days", c.ProprietaryDays)
}

// Subtitles returns the titles other than the main one.
func (d *Description) Subtitles() []string {
	main := d.Title()
	titles := texts(d.Titles, func(t datacite.Title) string { return t.Text })
	return slices.DeleteFunc(titles, func(title string) bool { return title == main })
}
