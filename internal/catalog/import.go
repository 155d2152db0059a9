package catalog

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
)

// MaxBatch is the most submissions in one transaction.
const MaxBatch = 500

// Intake says where submissions go, and what becomes of them.
type Intake struct {
	Repository      string
	Publish, DryRun bool
	// Revision is as in [Target], for a single submission.
	Revision int64
	// Ahead is how many collections the dry runs before this one would have made.
	Ahead int64
	// InPress lets collections be published though their articles' DOIs are not registered yet.
	InPress bool
	// Insist makes a new record of a submission that looks like a duplicate.
	Insist bool
	// LandingPages makes the DOIs of an adoption lead to their landing pages.
	LandingPages bool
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
	// Changed names the fields of an updated record that differ now.
	Changed  []string `json:"changed,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// Error says why it was refused, and Cause is the same as an error.
	Error string `json:"error,omitempty"`
	Cause error  `json:"-"`
}

// Refusal returns the outcome of a submission that cannot be taken.
func Refusal(place string, cause error) Outcome {
	return Outcome{Place: place, Effect: Refused, Error: cause.Error(), Cause: cause}
}

func outcomeOf(r *record.Record, effect Effect) Outcome {
	return Outcome{Identifier: r.Identifier, State: r.State, Revision: r.Revision, Effect: effect}
}

func isRefusal(err error) bool {
	_, invalid := errors.AsType[*record.InvalidError](err)
	_, outside := errors.AsType[*record.OutsideError](err)
	return invalid || outside || errors.Is(err, ErrConflict) || errors.Is(err, ErrStale)
}

// Import takes up to [MaxBatch] submissions in one transaction, and returns an
// outcome for each. One that is refused leaves no trace, and stops no other.
func (c *Catalog) Import(
	ctx context.Context, actor Actor, intake Intake, submissions []record.Submission,
) ([]Outcome, error) {
	repository, err := c.writable(actor, intake.Repository)
	if err != nil {
		return nil, err
	}
	outcomes := make([]Outcome, len(submissions))
	importAll := func(isolated bool) error {
		return c.transact(ctx, actor, intake.DryRun, func(w *work) error {
			take := w.importOne
			if isolated {
				take = w.importIsolated
			}
			for i, given := range submissions {
				outcome, err := take(ctx, repository, intake, given)
				// Going on finds all the articles that the batch needs verified.
				if err != nil && !errors.Is(err, errAnswerWanted) {
					return err
				}
				outcomes[i] = outcome
			}
			return nil
		})
	}
	// A savepoint for each record is slow, so they are set only once a record has spoilt the transaction.
	err = importAll(false)
	if isRecordsFault(err) {
		err = importAll(true)
	}
	return outcomes, err
}

// submit takes one submission: it adopts a DOI, makes a collection, or creates or revises a record.
func (w *work) submit(
	ctx context.Context, repository *record.Repository, intake Intake, given *record.Submission,
) (Outcome, error) {
	if !slices.Contains([]record.Form{record.Fields, record.XML, record.FITS}, given.Form) {
		given.Problemf("its form must be fields, datacite or fits")
	}
	if given.Adoption.System != "" {
		return w.adopt(ctx, repository, intake, given)
	}
	if err := w.tidy(ctx, repository.ID, given); err != nil {
		return Outcome{}, err
	}
	// DataCite has our own landing page as the URL of a DOI that we minted, and that is not where the data is.
	d := &given.Description
	if given.Form == record.XML && w.isLandingPage(d.URL, d.Identifier) {
		d.URL = ""
	}
	collection, err := w.importCollection(ctx, repository, intake, given)
	if err != nil {
		return Outcome{}, err
	}
	if collection != nil {
		return outcomeOf(collection, Created), nil
	}
	digest := given.Digest()
	deniesID := given.DeniesID() && d.Identifier != ""
	givenAliases := len(d.Aliases)
	hasOnlyID := d.Identifier == "" && d.ID != ""
	old, origin, err := w.identify(ctx, repository, intake, given, digest)
	if err != nil {
		return Outcome{}, err
	}
	if err := (Target{Revision: intake.Revision}).matches(old); err != nil {
		return Outcome{}, err
	}
	if deniesID && (old == nil || old.ID == "") {
		// The alias that the patterns made of the id goes with it.
		d.ID = ""
		d.Aliases = d.Aliases[:min(len(d.Aliases), givenAliases)]
	}
	imported := d.Parts()
	var s step
	switch {
	case old == nil:
		s = step{action: record.Created, findings: &given.Findings, next: &record.Record{
			Description:  given.Description,
			Repository:   repository.ID,
			State:        record.Draft,
			Registration: record.Reserved,
			CreatedAt:    w.at,
			Workings:     record.Workings{Origin: origin, NamedByID: hasOnlyID, Processed: given.Processed},
		}}
		w.rules(s.next).Complete(&s.next.Description, given.Form, w.at, s.findings)
	case isRepeat(old, given, digest):
		// Sending the same again must not undo what has happened to the record since.
		s = begin(old, "")
		s.findings = &given.Findings
		given.Warnings = nil // they were given the first time
	default:
		s, err = w.revise(ctx, old, given)
		if err != nil {
			return Outcome{}, err
		}
	}
	if intake.Publish {
		publishUnlessUnlisted(s)
	}
	if err := w.checkOwnArticle(ctx, s, intake.InPress); err != nil {
		return Outcome{}, err
	}
	if old != nil {
		w.warnOfEmptied(given, s.next)
	}
	s.next.Workings = withImport(s.next.Workings, given.Form, imported, digest)
	return w.takeImport(ctx, s)
}

// takeImport stores the step of a submission, and says what it did.
func (w *work) takeImport(ctx context.Context, s step) (Outcome, error) {
	old := s.old
	if old != nil && !s.describesAnew() {
		s.action = ""
		if s.next.State == old.State {
			err := s.findings.Err()
			if err == nil && !reflect.DeepEqual(s.next.Workings, old.Workings) {
				err = w.tx.Put(ctx, s.next) // only the notes of what was imported have changed
			}
			return outcomeOf(old, Unchanged), err
		}
	}
	if err := refuseIfWithdrawn(old); err != nil {
		return Outcome{}, err
	}
	if err := w.take(ctx, s); err != nil {
		return Outcome{}, err
	}
	if old == nil {
		return outcomeOf(s.next, Created), nil
	}
	outcome := outcomeOf(s.next, Updated)
	outcome.Changed = s.changedFields()
	return outcome, nil
}

// publishUnlessUnlisted publishes a draft. One whose DOI was adopted hidden
// is published only by name, and never by a file.
func publishUnlessUnlisted(s step) {
	switch {
	case s.next.State != record.Draft:
	case s.next.IsKeptUnlisted():
		s.findings.Warnf("it stays a draft, since its DOI is not public at DataCite; `records publish` makes it so")
	default:
		s.next.State = record.Published
	}
}

func (c *Catalog) isLandingPage(address, doi string) bool {
	return strings.EqualFold(address, c.options.BaseURL+record.Path(doi))
}

// withImport notes what [isRepeat] needs of a submission.
func withImport(notes record.Workings, form record.Form, imported record.Parts, digest string) record.Workings {
	if form == record.Fields {
		notes.Imported = notes.Imported.With(imported)
	} else {
		notes.Digests = maps.Collect(maps.All(notes.Digests))
		notes.Digests[form] = digest
	}
	return notes
}

// isRepeat reports whether a submission says nothing that an earlier one, or the record itself, did not.
func isRepeat(old *record.Record, given *record.Submission, digest string) bool {
	d := &given.Description
	if given.Form != record.Fields {
		return old.Workings.Digests[given.Form] == digest
	}
	if strings.HasSuffix(old.Workings.Origin, digest) || d.Equal(&old.Description) {
		return true
	}
	isNew := func(key string) bool { return !slices.Contains(old.Keys(), key) }
	sameFields := len(d.Parts().Differing(old.Workings.Imported)) == 0
	sameNames := d.Class == old.Class && d.ID == old.ID && !slices.ContainsFunc(d.Keys(), isNew)
	return sameFields && sameNames
}

// refuseIfWithdrawn takes nil for a record that does not exist yet.
func refuseIfWithdrawn(r *record.Record) error {
	if r != nil && r.State == record.Withdrawn {
		return fmt.Errorf("%w: %s is withdrawn; reinstate it first", ErrConflict, r.Identifier)
	}
	return nil
}
