package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/datacite"
	"github.com/datagate/datagate/internal/record"
	"github.com/datagate/datagate/internal/textio"
)

// Publish makes a draft public. Its aliases resolve from then on.
func (c *Catalog) Publish(ctx context.Context, actor Actor, target Target) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		if r.State != record.Draft {
			return step{}, wantLiving(r)
		}
		s := begin(r, record.WasPublished)
		s.next.State = record.Published
		w.rules(r).Complete(&s.next.Description, "", w.at, s.findings)
		return s, nil
	})
}

// Reprocess gives a published record a new version, an Updated date, and whatever else is given.
func (c *Catalog) Reprocess(ctx context.Context, actor Actor, target Target, given record.Submission) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		s, d := begin(r, record.Reprocessed), &given.Description
		s.findings = &given.Findings
		repository, _ := c.Repository(r.Repository)
		d.Tidy(s.findings)
		if err := cmp.Or(wantPublished(r), given.Err(), repository.Identify(d, s.findings)); err != nil {
			return s, err
		}
		for _, key := range d.Keys() {
			if key != "" && !slices.Contains(r.Keys(), key) {
				return s, fmt.Errorf("%w: what was given is about %s, not about %s", ErrConflict, key, r.Identifier)
			}
		}
		date := cmp.Or(d.Date("Updated"), day(given.Processed), record.Day(w.at))
		if given.Form == record.FITS {
			if given.Processed != "" && given.Processed <= r.Workings.Processed {
				return s, fmt.Errorf("%w: the file's DATE is %s, and %s has had a file of %s", ErrConflict, given.Processed, r.Identifier, r.Workings.Processed)
			}
			*d = measured(d)
			if s.next.Workings.Processed = max(r.Workings.Processed, given.Processed); !isLater(d.Version, r.Version) {
				d.Version = ""
			}
		} else if d.Version != "" && d.Version == r.Version || isLater(r.Version, d.Version) {
			return s, fmt.Errorf("%w: %s is at version %s already", ErrConflict, r.Identifier, r.Version)
		}
		d.Identifier, d.ID, d.Class, d.Version = "", "", "", cmp.Or(d.Version, successor(r.Version))
		d.Dates = slices.DeleteFunc(d.Dates, func(date datacite.Date) bool { return date.Type == "Updated" })
		s.next.Description, s.next.Workings.Reprocessed = record.Overlay(&r.Description, d), true
		addUpdated(s.next, date)
		w.complete(&s, "")
		return s, nil
	})
}

func wantPublished(r *record.Record) error {
	if r.State == record.Draft {
		return fmt.Errorf("%w: %s is a draft, which can simply be edited or deleted", ErrConflict, r.Identifier)
	}
	return wantLiving(r)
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

func isLater(version, than string) bool {
	a, errA := strconv.Atoi(version)
	b, errB := strconv.Atoi(than)
	return errA == nil && errB == nil && a > b
}

// measured returns what a new processing of the data can change.
func measured(d *record.Description) record.Description {
	return record.Description{Sky: d.Sky, Metadata: datacite.Metadata{Version: d.Version, Sizes: d.Sizes}}
}

// takeFITS lets a file fill a record's gaps. Only one from a later processing changes what is there.
func (w *work) takeFITS(s *step, given *record.Submission) {
	old, d := s.old, &given.Description
	s.next.Description = record.FillGaps(&old.Description, d)
	was, dated := textio.ParseSpan(old.Workings.Processed)
	now, _ := textio.ParseSpan(given.Processed)
	// The files of one processing are written within hours. A spectrum or an image that is made later has no footprint.
	newer := isLater(d.Version, old.Version)
	if !newer && !isLater(old.Version, d.Version) && d.Sky.Polygons != nil && dated && now.Start.After(was.End.Add(24*time.Hour)) {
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

// Release makes a record's data public today.
func (c *Catalog) Release(ctx context.Context, actor Actor, target Target) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		if r.AccessAt(w.at) == record.Public && r.Workings.ReleaseAt.IsZero() {
			return step{}, wantLiving(r)
		}
		s := begin(r, record.MadePublic)
		if s.unchecked = true; r.AccessAt(w.at) != record.Public {
			s.next.SetDate(datacite.Date{Text: record.Day(w.at), Type: "Available"})
			s.next.FollowAvailable(&r.Description)
		}
		w.rules(r).SettleRights(&s.next.Description, w.at)
		return s, wantLiving(r)
	})
}

// ReleaseDue makes the records public whose Available date has passed.
func (c *Catalog) ReleaseDue(ctx context.Context) error {
	for {
		due, err := c.options.Store.Due(ctx, Release, c.now(), MaxBatch)
		if err != nil || len(due) == 0 {
			return err
		}
		err = c.transact(ctx, gatewayActor, false, func(w *work) error {
			for _, doi := range due {
				if err := w.releaseIfDue(ctx, doi); err != nil && !errors.Is(err, ErrNotFound) {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
}

func (w *work) releaseIfDue(ctx context.Context, doi string) error {
	r, err := w.own(ctx, Target{Name: doi})
	if err != nil || r.Workings.ReleaseAt.IsZero() || r.Workings.ReleaseAt.After(w.at) { // edited meanwhile
		return err
	}
	s := begin(r, record.MadePublic)
	s.unchecked, s.detail = true, "its Available date has passed"
	w.rules(r).SettleRights(&s.next.Description, w.at)
	return w.take(ctx, s)
}

// Aggregate adds records to those that an aggregate is derived from.
func (c *Catalog) Aggregate(ctx context.Context, actor Actor, target Target, sources []string) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		s := begin(r, record.Aggregated)
		if r.Class != record.Aggregate && r.Class != record.Catalog {
			return s, fmt.Errorf("%w: %s is of the class %s, and only an aggregate or a catalog has sources", ErrConflict, r.Identifier, r.Class)
		}
		if len(sources) == 0 || len(sources) > record.MaxEdges {
			return s, record.Invalidf("give from 1 to %d sources", record.MaxEdges)
		}
		edges, err := w.tx.Edges(ctx, r.Number)
		if err = cmp.Or(err, wantLiving(r)); err != nil {
			return s, err
		}
		has := map[int64]bool{}
		for _, edge := range edges {
			has[edge.Number] = has[edge.Number] || edge.Type == record.DerivedFrom
		}
		s.next.Relationships = slices.DeleteFunc(s.next.Relationships, func(r record.Relationship) bool { return r.Type == record.Primary })
		added := 0
		for _, name := range sources {
			switch source, err := c.find(ctx, w.tx, actor, name); {
			case errors.Is(err, ErrNotFound):
				s.findings.Problemf("no record has the identifier %.200s", name)
			case err != nil:
				return s, err
			case !has[source.Number]:
				has[source.Number], added = true, added+1
				s.next.Relationships = append(s.next.Relationships, record.Relationship{Type: record.DerivedFrom, Identifier: source.Identifier})
			}
		}
		if s.detail = fmt.Sprintf("sources added: %d", added); added == 0 {
			return step{}, s.findings.Err()
		}
		s.next.Tidy(s.findings)
		return s, nil
	})
}

const maxReason = 2000

// Withdraw leaves a published record's tombstone, which shows the reason. A second call can change that.
func (c *Catalog) Withdraw(ctx context.Context, actor Actor, target Target, reason string) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		if reason = strings.TrimSpace(reason); len(reason) > maxReason {
			return step{}, record.Invalidf("the reason is longer than the limit of %d bytes", maxReason)
		}
		s := w.withdrawal(r, reason)
		if r.State != record.Withdrawn {
			return s, cmp.Or(wantPublished(r), record.CheckText(&reason))
		}
		if s.action, s.next.WithdrawnAt = record.Edited, r.WithdrawnAt; reason == "" || reason == r.Reason {
			s.next = nil
		}
		return s, record.CheckText(&reason)
	})
}

func (w *work) withdrawal(r *record.Record, reason string) step {
	s := begin(r, record.WasWithdrawn)
	s.unchecked, s.detail = true, reason
	s.next.State, s.next.WithdrawnAt, s.next.Reason = record.Withdrawn, w.at, reason
	return s
}

// Reinstate undoes a withdrawal.
func (c *Catalog) Reinstate(ctx context.Context, actor Actor, target Target) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		if r.State != record.Withdrawn {
			return step{}, wantPublished(r)
		}
		if papers, err := w.tx.Papers(ctx, r.Number); r.Class == record.Collection && papers == nil {
			return step{}, cmp.Or(err, fmt.Errorf("%w: %s was merged into another collection of its paper", ErrConflict, r.Identifier))
		}
		s := begin(r, record.WasPublished)
		s.unchecked, s.detail = true, "reinstated"
		s.next.State, s.next.WithdrawnAt, s.next.Reason = record.Published, time.Time{}, ""
		w.rules(r).SettleRights(&s.next.Description, w.at)
		return s, nil
	})
}

// Delete removes a draft, and frees its DOI.
func (c *Catalog) Delete(ctx context.Context, actor Actor, target Target) error {
	return c.transact(ctx, actor, false, func(w *work) error {
		r, err := w.own(ctx, target)
		if err != nil {
			return err
		}
		if r.State != record.Draft {
			return fmt.Errorf("%w: %s has been published, so it can be withdrawn but never deleted", ErrConflict, r.Identifier)
		}
		return w.tx.Delete(ctx, r.Number)
	})
}

// Register notes that a record's DOI has been seen to resolve, at doi.org or in a test system.
func (c *Catalog) Register(ctx context.Context, doi string, registration record.Registration) error {
	return c.transact(ctx, gatewayActor, false, func(w *work) error {
		r, err := w.own(ctx, Target{Name: doi})
		if err != nil || r.Registration == registration || r.Registration == record.Registered {
			return err
		}
		s := begin(r, record.WasRegistered)
		if s.next.Registration = registration; registration == record.Test {
			s.detail = "in the test system"
		}
		return w.write(ctx, s)
	})
}
