package catalog

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// Reprocess gives a published record a new version, an Updated date, and whatever else is given.
func (c *Catalog) Reprocess(ctx context.Context, actor Actor, target Target, given record.Submission) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		s := begin(r, record.Reprocessed)
		d := &given.Description
		s.findings = &given.Findings
		repository, _ := c.Repository(r.Repository)
		if err := requirePublished(r); err != nil {
			return s, err
		}
		if err := w.tidy(ctx, r.Repository, &given); err != nil {
			return s, err
		}
		if err := repository.Identify(d, s.findings); err != nil {
			return s, err
		}
		if r.Class == record.Catalog {
			return s, refuseNewVersion(r)
		}
		for _, key := range d.Keys() {
			if key != "" && !slices.Contains(r.Keys(), key) {
				return s, fmt.Errorf("%w: what was given is about %s, not about %s", ErrConflict, key, r.Identifier)
			}
		}
		date := cmp.Or(d.Date("Updated"), day(given.Processed), record.Day(w.at))
		if given.Form == record.FITS {
			if given.Processed != "" && given.Processed <= r.Workings.Processed {
				return s, fmt.Errorf("%w: the file's DATE is %s, and %s has had a file of %s",
					ErrConflict, given.Processed, r.Identifier, r.Workings.Processed)
			}
			*d = measured(d)
			s.next.Workings.Processed = max(r.Workings.Processed, given.Processed)
			if !isLater(d.Version, r.Version) {
				d.Version = ""
			}
		} else if (d.Version != "" && d.Version == r.Version) || isLater(r.Version, d.Version) {
			return s, fmt.Errorf("%w: %s is at version %s already", ErrConflict, r.Identifier, r.Version)
		}
		d.Identifier, d.ID, d.Class = "", "", "" // the record keeps its names
		d.Version = cmp.Or(d.Version, successor(r.Version))
		d.Dates = slices.DeleteFunc(d.Dates, func(date datacite.Date) bool { return date.Type == "Updated" })
		s.next.Description = record.Overlay(&r.Description, d)
		s.next.Workings.Reprocessed = true
		addUpdated(s.next, date)
		w.complete(&s, "")
		return s, nil
	})
}

func day(instant string) string {
	date, _, _ := strings.Cut(instant, "T")
	return date
}

func addUpdated(r *record.Record, date string) {
	if r.Date("Updated") != date {
		r.Dates = append(r.Dates, datacite.Date{Text: date, Type: "Updated"})
	}
}

var lastNumber = regexp.MustCompile(`^(.*?)(\d{1,9})$`)

// successor returns 2 for 1 and for none, 2.1 for 2.0, and N004 for N003.
func successor(version string) string {
	match := lastNumber.FindStringSubmatch(cmp.Or(version, "1"))
	if match == nil {
		return version + ".2"
	}
	number, _ := strconv.Atoi(match[2])
	return fmt.Sprintf("%s%0*d", match[1], len(match[2]), number+1)
}

var (
	versionRuns = regexp.MustCompile(`\d+|\D+`)
	furtherPart = regexp.MustCompile(`^(\.\d+)*\.0*[1-9]\d*(\.\d+)*$`)
)

// isLater compares runs of digits as numbers, as long as the text between them matches.
// So 2.10 is later than 2.9 and 2.1 than 2, and neither of DR3 and N004 is.
func isLater(version, than string) bool {
	ours, theirs := versionRuns.FindAllString(version, -1), versionRuns.FindAllString(than, -1)
	shared := min(len(ours), len(theirs))
	for i := range shared {
		a, b := strings.TrimLeft(ours[i], "0"), strings.TrimLeft(theirs[i], "0")
		if !strings.EqualFold(a, b) {
			areNumbers := !strings.ContainsFunc(a+b, func(r rune) bool { return r < '0' || r > '9' })
			return areNumbers && cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b)) > 0
		}
	}
	return shared > 0 && furtherPart.MatchString(strings.Join(ours[shared:], ""))
}

// refuseNewVersion is the refusal to move a published catalog's DOI to another version.
func refuseNewVersion(r *record.Record) error {
	return fmt.Errorf("%w: %s is one version of a catalog, and stays that; "+
		"give the next a record of its own, with IsNewVersionOf %[2]s", ErrConflict, r.Identifier)
}

// measured returns what a new processing of the data can change.
func measured(d *record.Description) record.Description {
	return record.Description{Sky: d.Sky, Metadata: datacite.Metadata{Version: d.Version, Sizes: d.Sizes}}
}

// takeFITS lets a file fill a record's gaps. Only one from a later processing changes what is there.
func (w *work) takeFITS(s *step, given *record.Submission) {
	old := s.old
	d := &given.Description
	s.next.Description = record.FillGaps(&old.Description, d)
	was, dated := textio.ParseSpan(old.Workings.Processed)
	now, _ := textio.ParseSpan(given.Processed)
	// The files of one processing are written within hours.
	// A spectrum or an image that is made later has no footprint.
	writtenLater := dated && now.Start.After(was.End.Add(24*time.Hour))
	hasFootprint := d.Sky.Polygons != nil
	newer := isLater(d.Version, old.Version)
	older := isLater(old.Version, d.Version)
	if !newer && !older && hasFootprint && writtenLater {
		newer = true
		given.Warnf("its REVISION is no higher, but it counts as a reprocessing by its later DATE")
	}
	if newer || !dated {
		s.next.Workings.Processed = max(old.Workings.Processed, given.Processed)
	}
	if !newer {
		return
	}
	update := measured(d)
	if old.State != record.Draft {
		if !isLater(d.Version, old.Version) {
			update.Version = successor(old.Version)
		}
		addUpdated(s.next, cmp.Or(day(given.Processed), record.Day(w.at)))
	}
	s.next.Description = record.Overlay(&s.next.Description, &update)
}
