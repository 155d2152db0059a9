package catalog

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/sky"
)

// revise returns the step by which a submission changes a record.
func (w *work) revise(ctx context.Context, old *record.Record, given *record.Submission) (step, error) {
	s := begin(old, record.Edited)
	d := &given.Description
	s.findings = &given.Findings
	switch given.Form {
	case record.FITS:
		w.takeFITS(&s, given)
		w.complete(&s, given.Form)
	case record.XML:
		if err := w.dropGatewayAdditions(ctx, old, d); err != nil {
			return s, err
		}
		s.next.Metadata = datacite.Metadata{}
		s.next.Description = record.Overlay(&s.next.Description, d)
		w.complete(&s, given.Form)
	default:
		// An export gives a collection its article, which is not to become a part of its description.
		if old.Class == record.Collection {
			if err := w.dropGatewayAdditions(ctx, old, d); err != nil {
				return s, err
			}
		}
		// The repository's rules must not be what changes an adopted record.
		if merged := record.Overlay(&old.Description, d); old.IsAdopted() && merged.Equal(&old.Description) {
			return s, nil
		}
		w.takeChangedFields(&s, d)
	}
	changesVersion := old.Version != "" && s.next.Version != old.Version
	if old.State == record.Published && old.Class == record.Catalog && changesVersion {
		return s, refuseNewVersion(old)
	}
	if old.State == record.Published && isLater(old.Version, s.next.Version) {
		return s, fmt.Errorf("%w: it has version %s, and %s is at version %s; only an edit goes back",
			ErrConflict, s.next.Version, old.Identifier, old.Version)
	}
	return s, nil
}

// takeChangedFields takes the fields that differ from the last import. The others must
// not undo what has happened to the record since.
func (w *work) takeChangedFields(s *step, d *record.Description) {
	// This step is never taken. It shows what all the fields would have done, for the warning.
	whole := begin(s.old, record.Edited)
	w.takeFields(&whole, d, d.Clone())
	w.takeFields(s, d, d.Only(d.Parts().Differing(s.old.Workings.Imported)))
	given := d.Parts()
	differing := whole.next.Parts().Differing(s.next.Parts())
	stale := slices.DeleteFunc(differing, func(part string) bool { return given[part] == "" })
	if len(stale) > 0 {
		s.findings.Warnf("the record has changed since its last import, and keeps its own %s; "+
			"an edit would change that", strings.Join(stale, ", "))
	}
}

func (w *work) takeFields(s *step, given *record.Description, taken record.Description) {
	rules := w.rules(s.old)
	if taken.Titles != nil {
		rules.Retitle(&taken)
	}
	if s.old.IsAdopted() { // its details came from DataCite, where no table could give them again
		taken.Creators = withKnownDetails(taken.Creators, s.old.Creators)
	}
	s.next.Description = record.Overlay(&s.old.Description, &taken)
	if taken.Date("Available") == "" && (taken.RightsList != nil || taken.Date("Collected") != "") {
		rightsWereGiven := taken.RightsList != nil || s.old.Workings.Imported["rights_list"] != ""
		rules.DropEstimate(&s.next.Description, rightsWereGiven)
	}
	w.complete(s, record.Fields)
	if given.PublicationYear == "" {
		s.next.FollowAvailable(&s.old.Description)
	}
}

// complete finishes an edit. A new version of a published record is a reprocessing.
func (w *work) complete(s *step, form record.Form) {
	changesVersion := s.old.Version != "" && s.next.Version != "" && s.old.Version != s.next.Version
	if s.old.State == record.Published && changesVersion {
		s.action = record.Reprocessed
		s.next.Workings.Reprocessed = true
		if form == record.Fields && s.next.Date("Updated") == s.old.Date("Updated") {
			addUpdated(s.next, record.Day(w.at))
		}
	}
	if s.old.Class == record.Collection && !slices.Equal(parts(s.next), parts(s.old)) {
		s.next.RelatedIdentifiers = append(slices.DeleteFunc(s.next.RelatedIdentifiers, isPart), parts(s.old)...)
		s.findings.Warnf("a collection keeps its datasets; " +
			"to change them, cite its article again, with replace to remove any")
	}
	if s.old.State != record.Draft && s.old.EntryURL != "" && s.next.EntryURL == "" {
		s.findings.Problemf("entry_url: a published catalog can change it but not lose it, " +
			"since links to its entries must go on resolving")
	}
	if s.next.Class != record.Aggregate {
		s.next.Aggregation = ""
	}
	w.rules(s.next).Complete(&s.next.Description, form, w.at, s.findings)
	s.next.Tidy(s.findings) // fields that were fine apart may not be together
	was, now := s.old.AccessAt(w.at), s.next.AccessAt(w.at)
	switch {
	case was == record.Proprietary && now == record.Public && s.action == record.Edited:
		s.action = record.MadePublic
	case was == record.Public && now == record.Proprietary && s.old.State != record.Draft:
		s.findings.Warnf("its data was public, and is now proprietary")
	}
	warnOfLeftovers(s)
}

// warnOfLeftovers names the fields that no longer agree with a changed one.
func warnOfLeftovers(s *step) {
	old, next := s.old, s.next
	if own := next.Adoption.URL; own != "" && next.URL != old.URL && next.URL != own {
		s.findings.Warnf("its url has changed, but its DOI keeps leading where it did; `records repoint` changes that")
	}
	if next.Sky.Position != nil && next.Sky.Polygons != nil && !reflect.DeepEqual(old.Sky, next.Sky) {
		surroundings := sky.Cone{Center: *next.Sky.Position, Radius: 1}
		if !surroundings.Touches(sky.Region{Polygons: next.Sky.Polygons}) {
			s.findings.Warnf("its position is now more than a degree from its footprint")
		}
	}
	collected, dated := next.Span("Collected")
	covered, _ := next.Time()
	changed := next.Date("Collected") != old.Date("Collected") ||
		next.VO.StartTime != old.VO.StartTime || next.VO.StopTime != old.VO.StopTime
	if dated && changed && !collected.Overlaps(covered) {
		s.findings.Warnf("its Collected date is now outside its time coverage, which searches go by; " +
			"give start_time and stop_time with it")
	}
}

// dropGatewayAdditions removes what the gateway adds to its XML, which would otherwise
// outlive its cause once that XML is sent back.
func (w *work) dropGatewayAdditions(ctx context.Context, old *record.Record, d *record.Description) error {
	v, err := w.view(ctx, w.tx, old, false)
	if reflect.DeepEqual(d.Sky, record.ThroughXML(old.Sky)) {
		d.Sky = sky.Region{}
	}
	old.DropKeywordFields(&d.Metadata)
	if old.Class == record.Collection {
		d.RelatedItems = slices.DeleteFunc(d.RelatedItems, isCiting)
	}
	added := map[string]bool{}
	for _, related := range v.RelatedIdentifiers()[len(old.RelatedIdentifiers):] {
		added[record.RelatedKey(related)] = true
	}
	wasAdded := func(r datacite.RelatedIdentifier) bool { return added[record.RelatedKey(r)] }
	d.RelatedIdentifiers = slices.DeleteFunc(d.RelatedIdentifiers, wasAdded)
	isAlias := func(a datacite.AlternateIdentifier) bool { return slices.Contains(old.Aliases, a.Text) }
	if !slices.ContainsFunc(old.AlternateIdentifiers, isAlias) {
		d.AlternateIdentifiers = slices.DeleteFunc(d.AlternateIdentifiers, isAlias)
	}
	return err
}

// Replace gives a record a whole new description. A published record keeps its aliases.
func (c *Catalog) Replace(ctx context.Context, actor Actor, target Target, given record.Submission) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, old *record.Record) (step, error) {
		s := begin(old, record.Edited)
		d := &given.Description
		s.findings = &given.Findings
		repository, _ := c.Repository(old.Repository)
		if err := refuseIfWithdrawn(old); err != nil {
			return s, err
		}
		if err := w.tidy(ctx, old.Repository, &given); err != nil {
			return s, err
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
		s.next.Description = *d
		if old.State != record.Draft {
			s.next.Description = record.Overlay(&record.Description{Aliases: old.Aliases}, d)
			if len(s.next.Aliases) > len(d.Aliases) {
				given.Warnf("the aliases of a published record stay, since links to them must go on resolving")
			}
		}
		w.complete(&s, record.Fields)
		if !s.describesAnew() {
			s.next = nil
		}
		return s, given.Err()
	})
}
