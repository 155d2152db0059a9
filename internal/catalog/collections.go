package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
)

// Citing says that an article cites datasets of one repository.
type Citing struct {
	// Article is its DOI or its bibcode. The other fields about it are optional.
	Article string   `json:"article,omitempty"`
	Bibcode string   `json:"bibcode,omitempty"`
	Title   string   `json:"title,omitempty"`
	Authors []string `json:"authors,omitempty"`
	Journal string   `json:"journal,omitempty"`
	Date    string   `json:"date,omitempty"`
	// Identifier is the collection's DOI, if it has one already. Otherwise the gateway numbers it.
	Identifier string `json:"identifier,omitempty"`
	// Datasets are DOIs, aliases, or the archive's own ids.
	Datasets []string `json:"datasets"`
	// Replace removes the datasets that are not given.
	Replace bool `json:"replace,omitempty"`
	// Remove names datasets to take out of the collection, which keeps its others.
	Remove []string `json:"remove,omitempty"`
	// InPress allows an article whose DOI is not registered yet.
	InPress bool `json:"in_press,omitempty"`
}

// Cited is what became of a [Citing].
type Cited struct {
	Outcome
	Datasets int `json:"datasets"`
	Added    int `json:"added"`
	Removed  int `json:"removed"`
}

func isPart(r datacite.RelatedIdentifier) bool { return r.Relation == record.HasPart }

// parts returns the relations by which a collection has its datasets.
func parts(collection *record.Record) []datacite.RelatedIdentifier {
	all := slices.Clone(collection.RelatedIdentifiers)
	return slices.DeleteFunc(all, func(r datacite.RelatedIdentifier) bool { return !isPart(r) })
}

// use is a paper's use of a dataset, or of some entries of a catalog.
type use struct {
	doi     string
	entries []string
}

// addParts adds datasets to a collection, and returns how many of them were new to it.
func addParts(collection *record.Record, uses []use) (added int) {
	place := map[string]int{}     // the index of each dataset's relation, by its key
	entries := map[int][]string{} // the entries to add, by that index
	for i, related := range collection.RelatedIdentifiers {
		if isPart(related) {
			place[record.Key(related.Text)] = i
		}
	}
	for _, u := range uses {
		key := record.Key(u.doi)
		if _, has := place[key]; !has {
			added++
			place[key] = len(collection.RelatedIdentifiers)
			collection.RelatedIdentifiers = append(collection.RelatedIdentifiers,
				datacite.RelatedIdentifier{Text: u.doi, Type: "DOI", Relation: record.HasPart})
		}
		if u.entries != nil {
			entries[place[key]] = append(entries[place[key]], u.entries...)
		}
	}
	for i, more := range entries {
		part := &collection.RelatedIdentifiers[i]
		part.Information = record.EntriesInformation(append(record.CitedEntries(*part), more...))
	}
	return added
}

// Cite adds datasets to an article's collection in a repository, which it makes if there is none.
func (c *Catalog) Cite(ctx context.Context, actor Actor, intake Intake, citing Citing) (cited Cited, _ error) {
	repository, err := c.writable(actor, intake.Repository)
	if err != nil {
		return cited, err
	}
	err = c.transact(ctx, actor, intake.DryRun, func(w *work) (err error) {
		cited, err = w.cite(ctx, repository, intake, citing, &record.Record{}, &record.Findings{})
		return err
	})
	return cited, err
}

// cite is [Catalog.Cite] inside a transaction. A missing collection is made from seed,
// which has what the archive says of it.
func (w *work) cite(
	ctx context.Context, repository *record.Repository, intake Intake, citing Citing,
	seed *record.Record, f *record.Findings,
) (cited Cited, _ error) {
	given, err := citing.article()
	if err != nil {
		return cited, err
	}
	seed.Identifier = strings.TrimSpace(citing.Identifier)
	if seed.Identifier != "" {
		if id, _ := identifier.Parse(seed.Identifier); id.Kind() != identifier.DOI {
			return cited, record.Invalidf("identifier: it is the collection's DOI, and %.80q is none", seed.Identifier)
		}
		if err := repository.Identify(&seed.Description, f); err != nil {
			return cited, err
		}
	}
	intake.InPress = intake.InPress || citing.InPress
	uses, err := w.datasets(ctx, repository, citing.Datasets, f)
	if err != nil {
		return cited, err
	}
	onlyRemoves := len(citing.Datasets) == 0 && len(citing.Remove) > 0 && !citing.Replace
	if uses == nil && !onlyRemoves {
		return cited, record.Invalidf("datasets: name at least one; to take back a whole collection, withdraw it")
	}
	removed, err := w.removals(ctx, repository, citing.Remove, uses, f)
	if err != nil {
		return cited, err
	}
	article, changed, err := w.settleArticle(ctx, intake, given, citing.Replace, f)
	if err == nil && intake.DryRun {
		_, err = w.tx.Count(ctx, serialCounter(repository, record.Collection), intake.Ahead)
	}
	if err != nil {
		return cited, err
	}
	s, err := w.collectionOf(ctx, repository, article, seed, f)
	if err != nil {
		return cited, err
	}
	if err := refuseIfWithdrawn(s.old); err != nil {
		return cited, err
	}
	if err := (Target{Revision: intake.Revision}).matches(s.old); err != nil {
		return cited, err
	}
	if s.old == nil && onlyRemoves {
		return cited, fmt.Errorf("%w: %s has no collection in %s to remove datasets from", ErrConflict, article.Name(),
			repository.ID)
	}
	if intake.Publish && !onlyRemoves {
		publishUnlessUnlisted(s)
	}
	if err := w.checkArticle(s, article, intake.InPress); err != nil {
		return cited, err
	}
	cited, err = w.changeDatasets(ctx, s, uses, removed, citing.Replace)
	if changed && s.old != nil {
		cited.Effect = Updated
		cited.Changed = append(cited.Changed, "article")
	}
	return cited, err
}

// datasets returns the named datasets, or refuses all that are none of the repository's.
func (w *work) datasets(
	ctx context.Context, repository *record.Repository, names []string, f *record.Findings,
) (uses []use, _ error) {
	if len(names) > record.MaxEdges {
		return nil, record.Invalidf("a collection can have up to the limit of %d datasets", record.MaxEdges)
	}
	for _, name := range names {
		r, entry, err := w.dataset(ctx, repository, name, f)
		ambiguous, isAmbiguous := errors.AsType[*ambiguousError](err)
		switch {
		case isAmbiguous:
			f.Problemf("%v", ambiguous)
		case errors.Is(err, ErrNotFound):
			f.Problemf("no dataset has the identifier %.200s", name)
		case err != nil:
			return nil, err
		case r.Repository != repository.ID:
			f.Problemf("%s is a dataset of the repository %s, which has a collection of its own for the article",
				name, r.Repository)
		case r.State == record.Draft:
			f.Problemf("%s is a draft; publish it first", name)
		case r.Class == record.Collection:
			f.Warnf("%s is itself a paper's collection, and is left out", name)
		default:
			u := use{doi: r.Identifier}
			if entry != "" {
				u.entries = []string{entry}
			}
			uses = append(uses, u)
			if r.State == record.Withdrawn {
				f.Warnf("%s is withdrawn", name)
			}
		}
	}
	return uses, f.Err()
}

// collectionOf returns the step that starts from an article's collection, or makes it from seed.
func (w *work) collectionOf(
	ctx context.Context, repository *record.Repository, article record.Article, seed *record.Record, f *record.Findings,
) (step, error) {
	collections, err := w.tx.Collections(ctx, article.Number)
	if err != nil {
		return step{}, err
	}
	if i := slices.IndexFunc(collections, func(s Summary) bool { return s.Repository == repository.ID }); i >= 0 {
		if namesDiffer(seed.Identifier, collections[i].Identifier) {
			return step{}, fmt.Errorf("%w: %s has the collection %s already, and cannot have %s too",
				ErrConflict, article.Name(), collections[i].Identifier, seed.Identifier)
		}
		old, err := w.find(ctx, w.tx, gatewayActor, collections[i].Identifier)
		if err != nil {
			return step{}, err
		}
		s := begin(old, record.Cited)
		s.findings = f
		return s, nil
	}
	r := seed
	r.Class = record.Collection
	r.Repository = repository.ID
	r.State = record.Draft
	r.Registration = record.Reserved
	r.CreatedAt = w.at
	r.Workings.Article = article.Keys()
	made := cmp.Or(r.Date("Created"), r.Date("Issued"), r.Date("Available"), r.PublicationYear, record.Day(w.at))
	r.Description = record.FillGaps(&r.Description, &record.Description{Metadata: datacite.Metadata{
		Titles:       []datacite.Title{{Text: titleFor(article)}},
		Descriptions: []datacite.Description{{Text: abstractFor(repository, article), Type: "Abstract"}},
		Dates:        []datacite.Date{{Text: made, Type: "Created"}, {Text: made, Type: "Available"}},
	}})
	err = w.nameCollection(ctx, repository, &r.Description, f)
	w.rules(r).Complete(&r.Description, "", w.at, f)
	return step{next: r, action: record.Created, findings: f, article: article.Number}, err
}

// nameCollection numbers a new collection, unless it brings a DOI. Numbering then
// goes on after that one, since the archive has given out those below it.
func (w *work) nameCollection(
	ctx context.Context, repository *record.Repository, d *record.Description, f *record.Findings,
) (err error) {
	if d.Identifier == "" {
		d.Identifier, err = w.number(ctx, repository, record.Collection, f)
		if err != nil {
			return err
		}
		return repository.Place(d, "")
	}
	if err := repository.Place(d, ""); err != nil {
		return err
	}
	taken, err := w.tx.Records(ctx, d.Keys()...)
	if err != nil {
		return err
	}
	if taken != nil {
		return fmt.Errorf("%w: %s names another record, so it cannot be this article's collection; "+
			"`records correct-article` gives a collection another article", ErrConflict, d.Identifier)
	}
	return w.numberCollectionsAfter(ctx, repository, d.ID)
}

func titleFor(a record.Article) string { return "Datasets used in: " + cmp.Or(a.Title, a.Name()) }

func abstractFor(repository *record.Repository, a record.Article) string {
	about := slices.DeleteFunc([]string{a.Title, a.Line(), a.Name()}, func(part string) bool { return part == "" })
	return fmt.Sprintf("The datasets of %s that this article uses: %s", repository.Name, strings.Join(about, "; "))
}

// keepOnlyParts takes the datasets out of a collection that are not among some, and all cited entries too.
func keepOnlyParts(collection *record.Record, uses []use) {
	kept := map[string]bool{}
	for _, u := range uses {
		kept[record.Key(u.doi)] = true
	}
	isDropped := func(r datacite.RelatedIdentifier) bool { return isPart(r) && !kept[record.Key(r.Text)] }
	collection.RelatedIdentifiers = slices.DeleteFunc(collection.RelatedIdentifiers, isDropped)
	for i, related := range collection.RelatedIdentifiers {
		if isPart(related) {
			collection.RelatedIdentifiers[i].Information = ""
		}
	}
}

// changeDatasets adds and removes a collection's datasets, and takes the step if anything has changed.
func (w *work) changeDatasets(ctx context.Context, s step, uses, removed []use, replace bool) (Cited, error) {
	before := len(parts(s.next))
	if replace {
		keepOnlyParts(s.next, uses)
	}
	var cited Cited
	cited.Added = addParts(s.next, uses)
	removeParts(s.next, removed, s.findings)
	cited.Datasets = len(parts(s.next))
	cited.Removed = before + cited.Added - cited.Datasets
	cited.Effect = Updated
	s.detail = fmt.Sprintf("datasets added: %d, removed: %d", cited.Added, cited.Removed)
	if s.old != nil {
		s.detail += nameChangedParts(s.old, s.next)
	}
	switch {
	case cited.Datasets == 0:
		return cited, record.Invalidf("remove: no dataset would be left; withdraw the collection, or delete its draft")
	case cited.Datasets > record.MaxEdges:
		return cited, record.Invalidf("a collection can have up to the limit of %d datasets", record.MaxEdges)
	case s.old == nil:
		cited.Effect = Created
	case s.describesAnew() && s.old.State == record.Published:
		s.next.SetDate(datacite.Date{Text: record.Day(w.at), Type: "Updated"})
	case !s.describesAnew():
		s.action = ""
		if s.old.State == s.next.State {
			cited.Effect = Unchanged
		}
	}
	var err error
	if cited.Effect != Unchanged {
		err = w.take(ctx, s)
		cited.Changed = s.changedFields()
	}
	cited.Identifier = s.next.Identifier
	cited.State = s.next.State
	cited.Revision = s.next.Revision
	cited.Warnings = s.findings.Warnings
	return cited, err
}

// redepositParts queues a collection's datasets again, after a change of what they say of its article.
func (w *work) redepositParts(ctx context.Context, collection int64) error {
	edges, err := w.tx.Edges(ctx, collection)
	if err != nil {
		return err
	}
	for _, edge := range edges {
		if !edge.Stated || edge.Type != record.HasPart {
			continue
		}
		if err := w.redeposit(ctx, edge.Number); err != nil {
			return err
		}
	}
	return nil
}
