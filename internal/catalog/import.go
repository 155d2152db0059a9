package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/datagate/datagate/internal/datacite"
	"github.com/datagate/datagate/internal/record"
)

// MaxBatch is the most submissions in one transaction.
const MaxBatch = 500

// Intake says where submissions go, and what becomes of them.
type Intake struct {
	Repository      string
	Publish, DryRun bool
	// Revision is as in [Target], for a single submission.
	Revision int64
}

// Effect is what a submission did.
type Effect string

// The effects.
const (
	Created   Effect = "created"
	Updated   Effect = "updated"
	Unchanged Effect = "unchanged"
	Refused   Effect = "refused"
)

// Outcome is what became of a submission.
type Outcome struct {
	Place      string       `json:"place,omitempty"`
	Identifier string       `json:"identifier,omitempty"`
	State      record.State `json:"state,omitempty"`
	Revision   int64        `json:"revision,omitempty"`
	Effect     Effect       `json:"effect"`
	Warnings   []string     `json:"warnings,omitempty"`
	// Error says why it was refused, and Cause is the same as an error.
	Error string `json:"error,omitempty"`
	Cause error  `json:"-"`
}

// Refusal returns the outcome of a submission that cannot be taken.
func Refusal(place string, cause error) Outcome {
	return Outcome{Place: place, Effect: Refused, Error: cause.Error(), Cause: cause}
}

func isRefusal(err error) bool {
	_, invalid := errors.AsType[*record.InvalidError](err)
	_, outside := errors.AsType[*record.OutsideError](err)
	return invalid || outside || errors.Is(err, ErrConflict) || errors.Is(err, ErrStale)
}

// Import takes up to [MaxBatch] submissions in one transaction, and returns an
// outcome for each. One that is refused leaves no trace, and stops no other.
func (c *Catalog) Import(ctx context.Context, actor Actor, intake Intake, submissions []record.Submission) ([]Outcome, error) {
	repository, err := c.open(actor, intake.Repository)
	if err != nil {
		return nil, err
	}
	outcomes := make([]Outcome, len(submissions))
	err = c.transact(ctx, actor, intake.DryRun, func(w *work) error {
		for i := range submissions {
			s := &submissions[i]
			r, effect, err := w.submit(ctx, repository, intake, s)
			switch {
			case err == nil:
				outcomes[i] = Outcome{Place: s.Place, Identifier: r.Identifier, State: r.State, Revision: r.Revision, Effect: effect, Warnings: s.Warnings}
			case isRefusal(err):
				outcomes[i] = Refusal(s.Place, err)
				outcomes[i].Identifier = s.Description.Identifier
			default:
				return err
			}
		}
		return nil
	})
	return outcomes, err
}

func (w *work) submit(ctx context.Context, repository *record.Repository, intake Intake, given *record.Submission) (*record.Record, Effect, error) {
	if !slices.Contains([]record.Form{record.Fields, record.XML, record.FITS}, given.Form) {
		given.Problemf("its form must be fields, datacite or fits")
	}
	if given.Description.Tidy(&given.Findings); given.Err() != nil {
		return nil, "", given.Err()
	}
	digest := given.Digest()
	old, origin, err := w.identify(ctx, repository, given, digest)
	if err = cmp.Or(err, Target{Revision: intake.Revision}.matches(old)); err != nil {
		return nil, "", err
	}
	var s step
	switch {
	case old == nil:
		s = step{action: record.Created, findings: &given.Findings, next: &record.Record{
			Description: given.Description, Repository: repository.ID, State: record.Draft, Registration: record.Reserved, CreatedAt: w.at,
			Workings: record.Workings{Origin: origin, Processed: given.Processed},
		}}
		w.rules(s.next).Complete(&s.next.Description, given.Form, w.at, s.findings)
	case old.Workings.Digests[given.Form] == digest:
		// Sending the same again must not undo what has happened to the record since.
		s = begin(old, "")
		s.findings = &given.Findings
	default:
		if s, err = w.revise(ctx, old, given); err != nil {
			return nil, "", err
		}
	}
	if intake.Publish && s.next.State == record.Draft {
		s.next.State = record.Published
	}
	if old != nil && !s.describesAnew() {
		if s.action = ""; s.next.State == old.State && s.next.Workings.Processed == old.Workings.Processed {
			given.Warnings = nil // they were given when it did change
			return old, Unchanged, given.Err()
		}
	}
	if err := wantLiving(old); err != nil {
		return nil, "", err
	}
	s.next.Workings.Digests = maps.Collect(maps.All(s.next.Workings.Digests))
	s.next.Workings.Digests[given.Form] = digest
	return s.next, map[bool]Effect{true: Created, false: Updated}[old == nil], w.take(ctx, s)
}

func wantLiving(r *record.Record) error {
	if r != nil && r.State == record.Withdrawn {
		return fmt.Errorf("%w: %s is withdrawn; reinstate it first", ErrConflict, r.Identifier)
	}
	return nil
}

// identify gives a submission its names, and returns the record that has them
// already. The origin is set if the gateway had to number it.
func (w *work) identify(ctx context.Context, repository *record.Repository, given *record.Submission, digest string) (old *record.Record, origin string, err error) {
	d := &given.Description
	if err := repository.Identify(d, &given.Findings); err != nil {
		return nil, "", err
	}
	explicit := d.Clone()
	likely := map[record.Form]record.Class{record.FITS: record.Observation}[given.Form]
	misplaced := repository.Place(d, likely)
	keys := d.Keys()
	if d.Identifier == "" {
		origin = "origin:" + repository.ID + ":" + digest
		keys[0] = origin
	}
	found, err := w.tx.Records(ctx, keys...)
	switch {
	case err != nil:
		return nil, "", err
	case len(found) > 0:
		// What the record is called stands, and is not guessed at again.
		if *d = explicit; len(found) > 1 {
			return nil, "", fmt.Errorf("%w: its identifiers belong to two records, %s and %s", ErrConflict, found[0].Identifier, found[1].Identifier)
		}
		return found[0], "", w.keepNames(repository, found[0], d)
	case misplaced != nil:
		return nil, "", misplaced
	case d.Class == record.Collection:
		return nil, "", record.Invalidf("a paper's collection is made by citing its datasets; give other collections the class object")
	case d.Identifier == "":
		d.Identifier, err = w.number(ctx, repository, d.Class)
	}
	return nil, origin, err
}

// keepNames gives a description a record's DOI, class and id.
func (w *work) keepNames(repository *record.Repository, old *record.Record, d *record.Description) error {
	switch {
	case old.Repository != repository.ID:
		return fmt.Errorf("%w: one of its aliases belongs to a record of the repository %s", ErrConflict, old.Repository)
	case d.Identifier != "" && record.Key(d.Identifier) != record.Key(old.Identifier):
		return fmt.Errorf("%w: it is given the DOI %s, but its alias or address belongs to %s", ErrConflict, d.Identifier, old.Identifier)
	case d.Class != "" && d.Class != old.Class && (d.Class == record.Collection || old.Class == record.Collection):
		return fmt.Errorf("%w: %s is of the class %s, which cannot become %s", ErrConflict, old.Identifier, old.Class, d.Class)
	}
	d.Identifier, d.Class, d.ID = old.Identifier, cmp.Or(d.Class, old.Class), cmp.Or(d.ID, old.ID)
	return repository.Place(d, "")
}

// number returns the next free DOI of a class.
func (w *work) number(ctx context.Context, repository *record.Repository, class record.Class) (string, error) {
	if example, numbered := repository.Rules(class).Numbered(1); !numbered {
		return "", record.Invalidf("it needs an identifier, or an id to make one such as %s from", example)
	}
	for {
		serial, err := w.tx.Count(ctx, "serial:"+repository.ID+":"+string(class), 1)
		if err != nil {
			return "", err
		}
		doi, _ := repository.Rules(class).Numbered(serial)
		if taken, err := w.tx.Records(ctx, record.Key(doi)); err != nil || taken == nil {
			return doi, err
		}
	}
}

// revise returns the step by which a submission changes a record.
func (w *work) revise(ctx context.Context, old *record.Record, given *record.Submission) (step, error) {
	s, d := begin(old, record.Edited), &given.Description
	s.findings = &given.Findings
	switch given.Form {
	case record.FITS:
		w.takeFITS(&s, given)
	case record.XML:
		if err := w.dropOurOwn(ctx, old, d); err != nil {
			return s, err
		}
		s.next.Metadata = datacite.Metadata{}
		s.next.Description = record.Overlay(&s.next.Description, d)
	default:
		s.next.Description = record.Overlay(&old.Description, d)
		if d.PublicationYear == "" {
			s.next.FollowAvailable(&old.Description)
		}
	}
	w.complete(&s, given.Form)
	return s, nil
}

// complete finishes an edit. A new version of a published record is a reprocessing.
func (w *work) complete(s *step, form record.Form) {
	if old := s.old; old.State == record.Published && old.Version != "" && s.next.Version != "" && old.Version != s.next.Version {
		s.action, s.next.Workings.Reprocessed = record.Reprocessed, true
		if form == record.Fields && s.next.Date("Updated") == old.Date("Updated") {
			addUpdated(s.next, record.Day(w.at))
		}
	}
	if s.old.Class == record.Collection { // only citing changes what it has
		s.next.RelatedIdentifiers = append(slices.DeleteFunc(s.next.RelatedIdentifiers, isPart), parts(s.old)...)
	}
	if s.next.Class != record.Aggregate {
		s.next.Aggregation = ""
	}
	w.rules(s.next).Complete(&s.next.Description, form, w.at, s.findings)
	s.next.Tidy(s.findings) // fields that were fine apart may not be together
	if s.action == record.Edited && s.old.AccessAt(w.at) == record.Proprietary && s.next.AccessAt(w.at) == record.Public {
		s.action = record.MadePublic
	}
}

// dropOurOwn removes what the gateway adds to its XML, which would otherwise
// outlive its cause once that XML is sent back.
func (w *work) dropOurOwn(ctx context.Context, old *record.Record, d *record.Description) error {
	v, err := w.view(ctx, w.tx, old, false)
	added := map[string]bool{}
	for _, related := range v.RelatedIdentifiers()[len(old.RelatedIdentifiers):] {
		added[record.RelatedKey(related)] = true
	}
	d.RelatedIdentifiers = slices.DeleteFunc(d.RelatedIdentifiers, func(r datacite.RelatedIdentifier) bool { return added[record.RelatedKey(r)] })
	if !slices.ContainsFunc(old.AlternateIdentifiers, func(a datacite.AlternateIdentifier) bool { return slices.Contains(old.Aliases, a.Text) }) {
		d.AlternateIdentifiers = slices.DeleteFunc(d.AlternateIdentifiers, func(a datacite.AlternateIdentifier) bool { return slices.Contains(old.Aliases, a.Text) })
	}
	return err
}

// Replace gives a record a whole new description. A published record keeps its aliases.
func (c *Catalog) Replace(ctx context.Context, actor Actor, target Target, given record.Submission) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, old *record.Record) (step, error) {
		s, d := begin(old, record.Edited), &given.Description
		s.findings = &given.Findings
		repository, _ := c.Repository(old.Repository)
		if d.Tidy(s.findings); cmp.Or(wantLiving(old), given.Err()) != nil {
			return s, cmp.Or(wantLiving(old), given.Err())
		}
		if err := repository.Identify(d, s.findings); err != nil {
			return s, err
		}
		if err := w.keepNames(repository, old, d); err != nil {
			return s, err
		}
		owners, err := w.tx.Records(ctx, d.Keys()...)
		if err != nil {
			return s, err
		}
		if i := slices.IndexFunc(owners, func(r *record.Record) bool { return r.Number != old.Number }); i >= 0 {
			return s, fmt.Errorf("%w: one of its aliases belongs to %s", ErrConflict, owners[i].Identifier)
		}
		if s.next.Description = *d; old.State != record.Draft {
			if s.next.Description = record.Overlay(&record.Description{Aliases: old.Aliases}, d); len(s.next.Aliases) > len(d.Aliases) {
				given.Warnf("the aliases of a published record stay, since links to them must go on resolving")
			}
		}
		if w.complete(&s, record.Fields); !s.describesAnew() {
			s.next = nil
		}
		return s, given.Err()
	})
}
