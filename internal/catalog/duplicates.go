package catalog

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
)

const insistAdvice = "give that DOI as the identifier to change it, or import with --insist if this is something else"

// hasSameTitle reports whether a record has the title of a description. Any of the record's titles
// counts, since a repository's title pattern turns the given title into a subtitle.
func hasSameTitle(old, given *record.Description) bool {
	return slices.ContainsFunc(old.Titles, func(t datacite.Title) bool {
		return strings.EqualFold(t.Text, given.Title())
	})
}

// isSameData reports whether two descriptions share their title or the address of their data.
func isSameData(old, given *record.Description) bool {
	return hasSameTitle(old, given) || slices.Contains(addressForms(given.DataURL()), old.DataURL())
}

// addressForms returns the spellings of an address that lead to the same place:
// with either scheme, and with or without a final slash.
func addressForms(address string) []string {
	if address == "" {
		return nil
	}
	scheme, rest, _ := strings.Cut(address, "://")
	if scheme != "http" && scheme != "https" {
		return []string{address}
	}
	rest = strings.TrimSuffix(rest, "/")
	return []string{"https://" + rest, "https://" + rest + "/", "http://" + rest, "http://" + rest + "/"}
}

// refuseIfNumbered keeps an archive's own id from changing a record that only happens to have that
// number from the gateway. Named is the submission with only the names that it gave itself.
func refuseIfNumbered(old *record.Record, named *record.Description) error {
	if !old.IsNumbered() || named.Identifier != "" || named.ID == "" {
		return nil
	}
	sharesAlias := slices.ContainsFunc(named.Aliases, func(alias string) bool {
		return slices.Contains(old.Keys(), record.Key(alias))
	})
	// An earlier release may have let this very row take the record over.
	wasImported := old.ID == named.ID && len(named.Parts().Differing(old.Workings.Imported)) == 0
	if sharesAlias || wasImported {
		return nil
	}
	return fmt.Errorf("%w: the id %.60q would make %s, which the gateway gave to %.80q; "+
		"use another id, or give that DOI as the identifier to change that record",
		ErrConflict, named.ID, old.Identifier, old.Title())
}

// refuseIfAdoptedStranger keeps an archive's own id from turning an adopted DOI into something else,
// when the id only happens to make that DOI. Named is as for [refuseIfNumbered].
func (w *work) refuseIfAdoptedStranger(old *record.Record, named *record.Description) error {
	wasImported := len(old.Workings.Imported) > 0
	if !old.IsAdopted() || wasImported || named.Identifier != "" || named.ID == "" || named.Title() == "" {
		return nil
	}
	retitled := named.Clone()
	w.rules(old).Retitle(&retitled)
	if isSameData(&old.Description, named) || hasSameTitle(&old.Description, &retitled) {
		return nil
	}
	sharesCreator := slices.ContainsFunc(named.Creators, func(creator datacite.Party) bool {
		return indexOfParty(old.Creators, creator.Text) >= 0
	})
	onlyCorrectsTitle := named.DataURL() == "" && (named.Creators == nil || sharesCreator)
	if onlyCorrectsTitle {
		return nil
	}
	return fmt.Errorf("%w: the id %.60q would make %s, which was adopted as %.80q; "+
		"use another id, or to change that record give its DOI as the identifier or import with --insist",
		ErrConflict, named.ID, old.Identifier, old.Title())
}

// warnOfTwin names a record that has the title and the URL of a DOI that is being adopted.
func (w *work) warnOfTwin(ctx context.Context, repository string, given *record.Submission) error {
	d := &given.Description
	if d.DataURL() == "" {
		return nil
	}
	others, err := w.tx.RecordsWithURL(ctx, repository, addressForms(d.DataURL()))
	for _, other := range others {
		if hasSameTitle(&other.Description, d) && !isToldApart(other, d) {
			given.Warnf("it has the title and the url of %s; if they are one thing, withdraw one", other.Identifier)
			break
		}
	}
	return err
}

// withSameID returns the record that has a submission's own id in another spelling, such as 928 for 00928.
// It refuses an id that a record of another class has, or one that describes something else.
func (w *work) withSameID(ctx context.Context, repository string, d *record.Description) (*record.Record, error) {
	candidates, err := w.tx.RecordsWithID(ctx, repository, d.ID)
	if err != nil {
		return nil, err
	}
	candidates = slices.DeleteFunc(candidates, func(r *record.Record) bool {
		return r.IsNumbered() || isToldApart(r, d)
	})
	alike := slices.DeleteFunc(slices.Clone(candidates), func(r *record.Record) bool { return r.Class != d.Class })
	switch {
	case len(candidates) == 0:
		return nil, nil
	case len(alike) == 1 && (d.Title() == "" || isSameData(&alike[0].Description, d)):
		return alike[0], nil
	}
	return nil, fmt.Errorf("%w: it is likely a duplicate of %s, which has the same id; %s",
		ErrConflict, listRecords(candidates), insistAdvice)
}

// isToldApart reports whether a description itself says that it is something other than a record:
// it states a relation to the record, or it is another version of a catalog.
func isToldApart(r *record.Record, d *record.Description) bool {
	isRelated := slices.ContainsFunc(d.Edges(), func(edge record.Edge) bool {
		return slices.Contains(r.Keys(), edge.Key)
	})
	versionsDiffer := d.Version != "" && r.Version != "" && d.Version != r.Version
	return isRelated || (r.Class == record.Catalog && versionsDiffer)
}

// refuseIfSameURL keeps a second DOI from being minted for the data of another record. An
// archive that names the DOI itself is only warned, unless the title is the same too.
func (w *work) refuseIfSameURL(ctx context.Context, repository string, given *record.Submission, namesDOI bool) error {
	d := &given.Description
	if d.DataURL() == "" {
		return nil
	}
	others, err := w.tx.RecordsWithURL(ctx, repository, addressForms(d.DataURL()))
	if err != nil {
		return err
	}
	others = slices.DeleteFunc(others, func(r *record.Record) bool { return isToldApart(r, d) })
	if len(others) == 0 {
		return nil
	}
	isCopy := func(r *record.Record) bool { return hasSameTitle(&r.Description, d) && r.Version == d.Version }
	at := slices.IndexFunc(others, isCopy)
	if namesDOI && at < 0 {
		given.Warnf("its url is also that of %s", others[0].Identifier)
		return nil
	}
	return fmt.Errorf("%w: it is likely a duplicate of %s, which has the same url; %s",
		ErrConflict, others[max(0, at)].Identifier, insistAdvice)
}
