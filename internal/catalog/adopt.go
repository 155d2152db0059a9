package catalog

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/verifier"
)

// adopt takes over a DOI that DataCite has. The repository's rules are not applied,
// and nothing is deposited, so that the DOI stays exactly as it is.
func (w *work) adopt(
	ctx context.Context, repository *record.Repository, intake Intake, given *record.Submission,
) (Outcome, error) {
	if err := given.Err(); err != nil {
		return Outcome{}, err
	}
	w.adopting = true
	d := &given.Description
	tidyLeniently(given)
	if w.isLandingPage(given.Adoption.URL, d.Identifier) {
		given.Adoption.URL, d.URL = "", ""
	}
	found, err := w.tx.Records(ctx, record.Key(d.Identifier))
	if err != nil {
		return Outcome{}, err
	}
	var s step
	if len(found) == 0 {
		s, err = w.adoptNew(ctx, repository, intake, given)
	} else {
		s, err = w.adoptOver(ctx, intake, found[0], given)
	}
	if err != nil {
		return Outcome{}, err
	}
	outcome := outcomeOf(s.next, Unchanged)
	if s.action != "" {
		if outcome, err = w.takeAdoption(ctx, s, given); err != nil {
			return Outcome{}, err
		}
	}
	if !intake.LandingPages || s.next.Adoption.URL == "" || s.next.State == record.Draft {
		return outcome, nil
	}
	w.adopting = false
	moved := repointing(s.next, "")
	if outcome.Effect == Unchanged {
		outcome.Effect = Updated
		outcome.Changed = []string{"adoption"}
	}
	err = w.take(ctx, moved)
	outcome.Revision = moved.next.Revision
	return outcome, err
}

// tidyLeniently turns the faults of a DOI's metadata into warnings. DataCite has taken
// them once, and a DOI must not be left behind for them.
func tidyLeniently(given *record.Submission) {
	var findings record.Findings
	given.Description.Tidy(&findings)
	for _, warning := range findings.Warnings {
		given.Warnf("%s", warning)
	}
	for _, problem := range findings.Problems {
		given.Warnf("%s; mend that when you next change the record", problem)
	}
}

// adoptNew returns the step that makes a record for a DOI.
func (w *work) adoptNew(
	ctx context.Context, repository *record.Repository, intake Intake, given *record.Submission,
) (step, error) {
	r := &record.Record{
		Description: given.Description.Clone(), Repository: repository.ID, State: record.Draft, CreatedAt: w.at,
	}
	s := step{next: r, action: record.Adopted}
	if err := repository.Identify(&r.Description, &record.Findings{}); err != nil {
		return s, err
	}
	var err error
	if s.article, err = w.linkToArticle(ctx, repository, intake, r); err != nil {
		return s, err
	}
	// A DOI that was minted elsewhere need not follow the repository's patterns.
	placed := r.Clone()
	if err := repository.Place(&placed, ""); err == nil {
		r.Description = placed
	} else if r.Class == "" {
		r.Class = record.Object
	}
	for _, alias := range slices.Clone(r.Aliases) {
		owners, err := w.tx.Records(ctx, record.Key(alias))
		if err != nil {
			return s, err
		}
		if owners != nil {
			given.Warnf("the alias %s is left out, since it belongs to %s", alias, owners[0].Identifier)
			r.Aliases = slices.DeleteFunc(r.Aliases, func(other string) bool { return other == alias })
		}
	}
	if s.article != 0 {
		if err := w.numberCollectionsAfter(ctx, repository, r.ID); err != nil {
			return s, err
		}
	}
	return s, w.warnOfTwin(ctx, repository.ID, given)
}

// linkToArticle makes a record its paper's collection, if it is one, so that no second one
// is minted for the paper. It returns the article's number, or zero for any other record.
func (w *work) linkToArticle(
	ctx context.Context, repository *record.Repository, intake Intake, r *record.Record,
) (int64, error) {
	citing, isCollection := citingOf(repository, &r.Description)
	if !isCollection {
		return 0, nil
	}
	var article record.Article
	err := w.tx.Attempt(ctx, func() error {
		given, err := citing.article()
		if err != nil {
			return err
		}
		intake.InPress = true // the collection's DOI exists, whatever is true of the article's
		if article, _, err = w.settleArticle(ctx, intake, given, false, &record.Findings{}); err != nil {
			return err
		}
		others, err := w.tx.Collections(ctx, article.Number)
		if slices.ContainsFunc(others, func(other Summary) bool { return other.Repository == repository.ID }) {
			return ErrConflict
		}
		return err
	})
	if isRefusal(err) { // it is then an ordinary record, which still says what it said
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	r.Class, r.Workings.Article = record.Collection, article.Keys()
	dropArticle(&r.Description)
	return article.Number, nil
}

// adoptOver returns the step for a DOI that has a record already. The step has no action if the DOI is ours.
func (w *work) adoptOver(
	ctx context.Context, intake Intake, old *record.Record, given *record.Submission,
) (step, error) {
	deposit, err := w.tx.Deposit(ctx, old.Number)
	if err != nil {
		return step{}, err
	}
	wasSent := deposit != nil && !deposit.SentAt.IsZero() && old.Registration == record.Registered
	mintedHere := wasSent && !old.IsAdopted()
	if old.Adoption.System == given.Adoption.System {
		return w.adoptAgain(ctx, intake, old, deposit, given)
	}
	if mintedHere {
		given.Warnings = nil
		return begin(old, ""), nil
	}
	isNamedByChance := old.IsNumbered() || old.Workings.NamedByID
	clashes := isNamedByChance && !isSameData(&old.Description, &given.Description)
	if old.Class.IsManaged() || (clashes && !intake.Insist) {
		advice := "--insist replaces that record; if it is something else, import it again with another id"
		if old.Class.IsManaged() {
			advice = "`records confirm` counts the DOI as that record's, and lets a deposit overwrite it"
		}
		return step{}, fmt.Errorf(
			"%w: the gateway gave the name %s to a record of its own, %.80q, before it knew of this DOI; %s",
			ErrConflict, old.Identifier, old.Title(), advice)
	}
	s := begin(old, record.Adopted)
	theirs := given.Description.Clone()
	theirs.Identifier = old.Identifier
	if clashes {
		s.next.Description = record.Description{Class: old.Class, Aliases: old.Aliases}
		s.next.Workings = record.Workings{}
	}
	if s.next.URL != "" { // the archive has said where the data is, which need not be where the DOI leads
		theirs.URL = ""
	}
	s.next.Metadata = datacite.Metadata{}
	s.next.Description = record.Overlay(&s.next.Description, &theirs)
	// The archive's own file now says something new again, and importing it changes the DOI.
	s.next.Workings.Imported, s.next.Workings.Digests, s.next.Workings.Origin = nil, nil, ""
	if s.describesAnew() {
		given.Warnf("its record now has DataCite's metadata; import your own again to change the DOI")
	}
	return s, nil
}

// adoptAgain returns the step that brings an adopted record up to date with a change that was made at DataCite.
// What the archive has changed here since is given up only if it insists.
func (w *work) adoptAgain(
	ctx context.Context, intake Intake, old *record.Record, deposit *record.Deposit, given *record.Submission,
) (step, error) {
	wasSent := deposit != nil && !deposit.SentAt.IsZero()
	isWaiting := deposit != nil && deposit.Step != record.Deposited
	switch {
	case old.Adoption.Digest == given.Adoption.Digest, old.State == record.Withdrawn:
		given.Warnings = nil
		return begin(old, ""), nil
	case wasSent && !intake.Insist: // the difference is most likely the gateway's own deposit
		given.Warnings = nil
		if !isWaiting && given.Adoption.URL != old.Adoption.URL {
			given.Warnf("DataCite has another URL for it than the gateway deposited; --insist takes DataCite's")
		}
		return begin(old, ""), nil
	case isWaiting && !intake.Insist:
		return step{}, fmt.Errorf("%w: since its adoption it has changed both here and at DataCite; "+
			"--insist takes DataCite's version", ErrConflict)
	}
	theirs := given.Description.Clone()
	theirs.Identifier = old.Identifier
	if err := w.dropGatewayAdditions(ctx, old, &theirs); err != nil {
		return step{}, err
	}
	if old.URL != old.Adoption.URL { // the archive has said where the data is
		theirs.URL = ""
	}
	s := begin(old, record.Adopted)
	s.next.Metadata = datacite.Metadata{}
	s.next.Description = record.Overlay(&s.next.Description, &theirs)
	s.next.Workings.Imported = nil
	return s, nil
}

// takeAdoption stores the step of an adoption, with the DOI's standing at DataCite.
func (w *work) takeAdoption(ctx context.Context, s step, given *record.Submission) (Outcome, error) {
	r := s.next
	r.Adoption = given.Adoption
	r.Registration = given.Registration
	r.Adoption.At = w.at
	if r.State == record.Draft && !r.IsKeptUnlisted() {
		r.State = record.Published
	}
	if r.State == record.Published && r.IsKeptUnlisted() {
		given.Warnf("its DOI is not public at DataCite, but its record was published here, " +
			"and its page shows DataCite's metadata")
	}
	r.Workings = withImport(r.Workings, record.XML, nil, given.Digest())
	s.unchecked = true
	s.findings = &given.Findings
	s.detail = "it was " + r.Adoption.State + " at DataCite"
	if err := w.take(ctx, s); err != nil {
		return Outcome{}, err
	}
	if err := w.tx.NoteAdopted(ctx, r.Number, r.Repository, r.Adoption.System); err != nil {
		return Outcome{}, err
	}
	if s.old == nil {
		return outcomeOf(r, Created), nil
	}
	outcome := outcomeOf(r, Updated)
	outcome.Changed = s.changedFields()
	return outcome, nil
}

// repointing returns the step that makes an adopted DOI lead to an address, or with "" to its landing page.
func repointing(r *record.Record, address string) step {
	s := begin(r, record.Edited)
	s.next.Adoption.URL = address
	s.unchecked = true
	s.detail = "its DOI now leads to " + address
	if address == "" {
		s.detail = "its DOI now leads to its landing page"
	}
	return s
}

// Repoint makes an adopted DOI lead to another address, or with "" to its landing page here.
func (c *Catalog) Repoint(ctx context.Context, actor Actor, target Target, address string) (Changed, error) {
	if address != "" {
		var err error
		if address, err = verifier.CleanLocation(address); err != nil {
			return Changed{}, record.Invalidf("url: it is no address for readers: %v", err)
		}
	}
	return c.change(ctx, actor, target, func(_ *work, r *record.Record) (step, error) {
		var refusal error
		switch {
		case !r.IsAdopted():
			refusal = errors.New("was not adopted, so it always leads to its landing page")
		case address == "" && r.State == record.Draft:
			refusal = errors.New("has no public landing page while it is a draft; publish it first")
		case address == r.Adoption.URL:
			return step{}, nil
		default:
			return repointing(r, address), nil
		}
		return step{}, fmt.Errorf("%w: %s %w", ErrConflict, r.Identifier, refusal)
	})
}

// ViewToDeposit returns a record as DataCite gets it. That can be a draft, if its DOI was adopted.
func (c *Catalog) ViewToDeposit(ctx context.Context, doi string) (record.View, error) {
	r, err := c.find(ctx, c.options.Store, gatewayActor, doi)
	if err != nil {
		return record.View{}, err
	}
	return c.view(ctx, c.options.Store, r, false)
}
