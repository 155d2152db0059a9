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

// The VO's validation levels. Above reached, only a reviewer awards them.
const (
	stored = iota
	conforming
	reached
	inspected
	excellent
)

const probesPerRound = 100

// grade sets a record's level. A reviewer's lasts until the description is edited.
func (w *work) grade(s step) {
	r := s.next
	changed := s.describesAnew() && s.action != record.MadePublic
	if r.Validation.Level > reached && !changed {
		return
	}
	if r.Validation.Level > reached {
		s.findings.Warnf("its description has changed since a reviewer gave it level %d, so it loses that", r.Validation.Level)
	}
	sameURL := s.old != nil && s.old.DataURL() == r.DataURL()
	probeAt, note := r.Workings.ProbeAt, r.Validation.Note
	r.Validation, r.Workings.ProbeAt = record.Validation{Level: conforming, By: w.options.BaseURL + "/"}, time.Time{}
	switch missing := r.MissingKeywords(); {
	case missing != nil:
		r.Validation = record.Validation{Level: stored, Note: "it lacks the required keywords " + strings.Join(missing, ", ")}
	case r.DataURL() == "":
		r.Validation.Note = "it gives no URL for its data"
	case r.DataURL() == r.Workings.Reached:
		r.Validation.Level = reached
	case sameURL && !probeAt.IsZero() && r.State == record.Published:
		r.Validation.Note, r.Workings.ProbeAt = note, probeAt
	default:
		if r.Validation.Note = "its data has not been looked for yet"; r.State == record.Published {
			r.Workings.ProbeAt = w.at
		}
	}
}

// sighting is what a probe of a record's data showed.
type sighting struct {
	url, problem string
	state        resolver.State
}

func (c *Catalog) lookFor(ctx context.Context, r *record.Record) sighting {
	seen := sighting{url: r.DataURL(), state: resolver.NotCheckable, problem: "only http and https addresses are probed"}
	if _, err := fetch.ParseURL(seen.url); err == nil {
		response, err := c.options.Sites.Probe(ctx, fetch.Probe{URL: seen.url})
		seen.state, seen.problem = health.Judge(response, err)
	}
	return seen
}

// sighted returns the step that notes a probe, unless the URL has changed since.
func (w *work) sighted(r *record.Record, seen sighting) step {
	s := begin(r, "")
	s.unchecked = true
	switch {
	case seen.url != r.DataURL() || seen.url == "":
	case seen.state == resolver.Up:
		if s.next.Workings.Reached = seen.url; r.Validation.Level == conforming {
			s.action, s.detail = record.Validated, "level 2: its data answers"
		}
	case r.Validation.Level == conforming:
		s.next.Validation.Note, s.next.Workings.ProbeAt = "its data could not be reached: "+seen.problem, w.at.Add(w.options.ProbeAgain)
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
	case level != 0 && (level < reached || level > excellent):
		return Changed{}, record.Invalidf("a reviewer awards level 3 or 4, or 2 to take that back; the gateway awards the others")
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
	seen := c.lookFor(ctx, r)
	changed, err := c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		s := w.sighted(r, seen)
		// Where only a browser gets through, the reviewer's word shows that the data is there.
		there := seen.url != "" && seen.url == r.DataURL() && seen.state != resolver.Down
		switch {
		case level == 0:
			return s, nil
		case level > reached && r.Validation.Level == stored:
			return s, fmt.Errorf("%w: level %d includes level 1, and %s", ErrConflict, level, r.Validation.Note)
		case level > reached && !there:
			return s, fmt.Errorf("%w: level %d includes level 2, which needs the record's url to answer (%s)", ErrConflict, level, map[bool]string{true: "it has none", false: seen.problem}[seen.url == ""])
		}
		s.action, s.detail = record.Validated, fmt.Sprint("level ", level)
		s.next.Validation, s.next.Workings.ProbeAt = record.Validation{Level: level, By: cmp.Or(by, c.options.BaseURL+"/#reviewer-"+url.PathEscape(actor.Name))}, time.Time{}
		return s, nil
	})
	if err == nil && seen.url != "" && seen.state != resolver.Up {
		changed.Unreachable = seen.state == resolver.Down
		changed.Warnings = append(changed.Warnings, fmt.Sprintf("its data at %s could not be reached: %s", seen.url, seen.problem))
	}
	return changed, err
}
