package catalog

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
)

// identify gives a submission its names, and returns the record that has them already, if any.
// If the gateway had to number the submission, origin is the key by which the same content finds it again.
func (w *work) identify(
	ctx context.Context, repository *record.Repository, intake Intake, given *record.Submission, digest string,
) (old *record.Record, origin string, err error) {
	d := &given.Description
	if err := repository.Identify(d, &given.Findings); err != nil {
		return nil, "", err
	}
	named := d.Clone()
	var likely record.Class
	if given.Form == record.FITS {
		likely = record.Observation
	}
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
	case len(found) > 1:
		*d = named
		return nil, "", fmt.Errorf("%w: its identifiers belong to two records, %s and %s",
			ErrConflict, found[0].Identifier, found[1].Identifier)
	case len(found) == 1:
		*d = named // what the record is called stands, and is not guessed at again
		if err := refuseIfNumbered(found[0], d); err != nil {
			return nil, "", err
		}
		if err := w.refuseIfAdoptedStranger(found[0], d); err != nil && !intake.Insist {
			return nil, "", err
		}
		return found[0], "", w.keepNames(repository, found[0], d)
	case misplaced != nil:
		return nil, "", misplaced
	case d.Class.IsManaged():
		return nil, "", record.Invalidf("a paper's collection is made by citing its datasets, " +
			"or imported with its DOI, its HasPart and one article as IsCitedBy, " +
			"and a network is made by its submission; give anything else the class object")
	}
	if !intake.Insist {
		if old, err := w.findDuplicate(ctx, repository, given, &named); old != nil || err != nil {
			return old, "", err
		}
	}
	return nil, origin, w.nameNew(ctx, repository, given)
}

// findDuplicate returns the record that a submission describes under another spelling of its id.
// It refuses one that is likely to describe the same thing as another record.
func (w *work) findDuplicate(
	ctx context.Context, repository *record.Repository, given *record.Submission, named *record.Description,
) (*record.Record, error) {
	d := &given.Description
	if named.Identifier == "" && d.ID != "" {
		old, err := w.withSameID(ctx, repository.ID, d)
		if err != nil {
			return nil, err
		}
		if old != nil {
			*d = *named
			d.ID = old.ID
			return old, w.keepNames(repository, old, d)
		}
	}
	return nil, w.refuseIfSameURL(ctx, repository.ID, given, named.Identifier != "")
}

// nameNew numbers a new record that has no DOI yet, and warns of a name that the archive may not want for ever.
func (w *work) nameNew(ctx context.Context, repository *record.Repository, given *record.Submission) (err error) {
	d := &given.Description
	if d.Identifier != "" {
		if d.Class != record.Catalog && strings.HasSuffix(d.ID, ".0") && record.FoldID(d.ID) != d.ID {
			given.Warnf("its id ends in .0, as a spreadsheet writes a whole number, and so does its DOI")
		}
		return nil
	}
	if d.Identifier, err = w.number(ctx, repository, d.Class, &given.Findings); err != nil {
		return err
	}
	if d.Aliases == nil {
		given.Warnf("it has no id, so it was numbered; a correction must name %s, or it makes another record",
			d.Identifier)
	}
	return nil
}

// keepNames gives a description a record's DOI, class and id.
func (w *work) keepNames(repository *record.Repository, old *record.Record, d *record.Description) error {
	changesClass := d.Class != "" && d.Class != old.Class
	switch {
	case old.Repository != repository.ID:
		return fmt.Errorf("%w: one of its aliases belongs to a record of the repository %s",
			ErrConflict, old.Repository)
	case d.Identifier != "" && record.Key(d.Identifier) != record.Key(old.Identifier):
		return fmt.Errorf("%w: it is given the DOI %s, but its alias or address belongs to %s",
			ErrConflict, d.Identifier, old.Identifier)
	case old.Class == record.Network:
		return fmt.Errorf("%w: %s is made from the network %s; submit the change to that",
			ErrConflict, old.Identifier, old.ID)
	case changesClass && (d.Class.IsManaged() || old.Class.IsManaged()):
		return fmt.Errorf("%w: %s is of the class %s, which cannot become %s",
			ErrConflict, old.Identifier, old.Class, d.Class)
	}
	d.Identifier = old.Identifier
	d.Class = cmp.Or(d.Class, old.Class)
	d.ID = cmp.Or(d.ID, old.ID)
	return repository.Place(d, "")
}
