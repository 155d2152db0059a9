package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/links/health"
	"github.com/datagate/datagate/resolver"
)

// The VO's validation levels. Above levelReached, only a reviewer awards them.
const (
	levelStored = iota
	levelConforming
	levelReached
	levelInspected
	levelExcellent
)

const probesPerRound = 100

// grade sets a record's level. A reviewer's lasts until the description is edited.
func (w *work) grade(s step) {
	r := s.next
	if r.Validation.Level > levelReached {
		if !s.describesAnew() || s.action == record.MadePublic {
			return
		}
		s.findings.Warnf("its description has changed since a reviewer gave it level %d, so it loses that",
			r.Validation.Level)
	}
	sameURL := s.old != nil && s.old.DataURL() == r.DataURL()
	oldProbeAt := r.Workings.ProbeAt
	oldNote := r.Validation.Note
	r.Validation = record.Validation{Level: levelConforming, By: w.options.BaseURL + "/"}
	r.Workings.ProbeAt = time.Time{}
	missing := r.MissingKeywords()
	switch {
	case missing != nil:
		r.Validation = record.Validation{
			Level: levelStored, Note: "it lacks the required keywords " + strings.Join(missing, ", "),
		}
	case r.DataURL() == "":
		r.Validation.Note = "it gives no URL for its data"
	case r.DataURL() == r.Workings.Reached:
		r.Validation.Level = levelReached
	case sameURL && !oldProbeAt.IsZero() && r.State == record.Published:
		r.Validation.Note = oldNote
		r.Workings.ProbeAt = oldProbeAt
	default:
		r.Validation.Note = "its data has not been looked for yet"
		if r.State == record.Published {
			r.Workings.ProbeAt = w.at
		}
	}
}

// noteProbe returns the step that notes a probe of an address, unless the record's URL has changed since.
func (w *work) noteProbe(r *record.Record, address string, probe health.Outcome) step {
	s := begin(r, "")
	s.unchecked = true
	if address == "" || address != r.DataURL() {
		return s
	}
	switch {
	case probe.State == resolver.Up:
		s.next.Workings.Reached = address
		if r.Validation.Level == levelConforming {
			s.action = record.Validated
			s.detail = "level 2: its data answers"
		}
	case r.Validation.Level == levelConforming:
		s.next.Validation.Note = "its data could not be reached: " + probe.Problem
		s.next.Workings.ProbeAt = w.at.Add(w.options.ProbeAgain)
	}
	return s
}

// ProbeDue looks for the data of some of the published records that have level 1.
func (c *Catalog) ProbeDue(ctx context.Context) error {
	due, err := c.options.Store.Due(ctx, Probe, c.now(), probesPerRound)
	var probes errgroup.Group
	probes.SetLimit(4)
	for _, doi := range due {
		probes.Go(func() error {
			_, err := c.Validate(ctx, gatewayActor, Target{Name: doi}, 0, "")
			return err
		})
	}
	return errors.Join(err, probes.Wait())
}

// Validate looks for a record's data now. With a level of 3 or 4 a reviewer also
// awards that, in the name of the URI by, and with 2 takes an award back.
func (c *Catalog) Validate(ctx context.Context, actor Actor, target Target, level int, by string) (Changed, error) {
	switch {
	case level != 0 && actor.Repository != "":
		return Changed{}, fmt.Errorf("%w: only a reviewer awards a level, and this token is a repository's", ErrForbidden)
	case level != 0 && (level < levelReached || level > levelExcellent):
		return Changed{}, record.Invalidf("a reviewer awards level 3 or 4, or 2 to take that back; " +
			"the gateway awards the others")
	case by != "" && (!record.IsAbsoluteURI(by) || len(by) > maxReason || record.CheckText(&by) != nil):
		return Changed{}, record.Invalidf("%.80q is not a URI such as ivo://archive.example", by)
	}
	r, err := c.find(ctx, c.options.Store, actor, target.Name)
	if err == nil {
		_, err = c.writable(actor, r.Repository)
	}
	if err != nil {
		return Changed{}, err
	}
	address := r.DataURL()
	probe := health.Probe(ctx, c.options.Sites, fetch.Probe{URL: address})
	changed, err := c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		s := w.noteProbe(r, address, probe)
		if level == 0 {
			return s, nil
		}
		if err := checkLowerLevels(r, level, address, probe); err != nil {
			return s, err
		}
		s.action = record.Validated
		s.detail = fmt.Sprint("level ", level)
		reviewerURI := c.options.BaseURL + "/#reviewer-" + url.PathEscape(actor.Name)
		s.next.Validation = record.Validation{Level: level, By: cmp.Or(by, reviewerURI)}
		s.next.Workings.ProbeAt = time.Time{}
		return s, nil
	})
	if err == nil && address != "" && probe.State != resolver.Up {
		changed.Unreachable = probe.State == resolver.Down
		changed.Warnings = append(changed.Warnings,
			fmt.Sprintf("its data at %s could not be reached: %s", address, probe.Problem))
	}
	return changed, err
}

// checkLowerLevels refuses level 3 or 4 to a record that lacks level 1, or whose data is not there.
func checkLowerLevels(r *record.Record, level int, address string, probe health.Outcome) error {
	if level <= levelReached {
		return nil
	}
	if r.Validation.Level == levelStored {
		return fmt.Errorf("%w: level %d includes level 1, and %s", ErrConflict, level, r.Validation.Note)
	}
	// Where only a browser gets through, the reviewer's word shows that the data is there.
	if address != "" && address == r.DataURL() && probe.State != resolver.Down {
		return nil
	}
	problem := probe.Problem
	if address == "" {
		problem = "it has none"
	}
	return fmt.Errorf("%w: level %d includes level 2, which needs the record's url to answer (%s)",
		ErrConflict, level, problem)
}
