package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/datacite"
	"github.com/datagate/datagate/internal/record"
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
	// Datasets are DOIs, aliases, or observations' own ids.
	Datasets []string `json:"datasets"`
	// Replace removes the datasets that are not given.
	Replace bool `json:"replace,omitempty"`
}

// Cited is what became of a [Citing].
type Cited struct {
	Outcome
	Datasets int `json:"datasets"`
	Added    int `json:"added"`
	Removed  int `json:"removed"`
}

func isPart(r datacite.RelatedIdentifier) bool { return r.Relation == record.HasPart }

func parts(collection *record.Record) []datacite.RelatedIdentifier {
	return slices.DeleteFunc(slices.Clone(collection.RelatedIdentifiers), func(r datacite.RelatedIdentifier) bool { return !isPart(r) })
}

// addParts returns how many of the DOIs were new to the collection.
func addParts(collection *record.Record, dois []string) (added int) {
	has := map[string]bool{}
	for _, part := range parts(collection) {
		has[record.Key(part.Text)] = true
	}
	for _, doi := range dois {
		if key := record.Key(doi); !has[key] {
			has[key], added = true, added+1
			collection.RelatedIdentifiers = append(collection.RelatedIdentifiers, datacite.RelatedIdentifier{Text: doi, Type: "DOI", Relation: record.HasPart})
		}
	}
	return added
}

// Cite adds datasets to an article's collection in a repository, which it makes if there is none.
func (c *Catalog) Cite(ctx context.Context, actor Actor, intake Intake, citing Citing) (cited Cited, _ error) {
	repository, err := c.open(actor, intake.Repository)
	if err != nil {
		return cited, err
	}
	given, err := citing.article()
	if err != nil {
		return cited, err
	}
	err = c.transact(ctx, actor, intake.DryRun, func(w *work) error {
		var f record.Findings
		dois, err := w.datasets(ctx, repository, citing.Datasets, &f)
		if err != nil {
			return err
		}
		article, changed, err := w.settleArticle(ctx, intake, given, citing.Replace, &f)
		if err == nil && intake.DryRun {
			_, err = w.tx.Count(ctx, serialCounter(repository, record.Collection), intake.Ahead)
		}
		if err != nil {
			return err
		}
		s, err := w.collectionOf(ctx, repository, article, &f)
		if err = cmp.Or(err, wantLiving(s.old), Target{Revision: intake.Revision}.matches(s.old)); err != nil {
			return err
		}
		if intake.Publish {
			s.next.State = record.Published
		}
		if cited, err = w.fill(ctx, s, dois, citing.Replace); changed && cited.Effect == Unchanged {
			cited.Effect = Updated
		}
		return err
	})
	return cited, err
}

// datasets returns the DOIs of the named datasets, or refuses all that are none of the repository's.
func (w *work) datasets(ctx context.Context, repository *record.Repository, names []string, f *record.Findings) (dois []string, _ error) {
	if len(names) > record.MaxEdges {
		return nil, record.Invalidf("a collection can have up to the limit of %d datasets", record.MaxEdges)
	}
	for _, name := range names {
		r, err := w.dataset(ctx, repository, name)
		switch {
		case errors.Is(err, ErrNotFound):
			f.Problemf("no dataset has the identifier %.200s", name)
		case err != nil:
			return nil, err
		case r.Repository != repository.ID:
			f.Problemf("%s is a dataset of the repository %s, which has a collection of its own for the article", name, r.Repository)
		case r.State == record.Draft:
			f.Problemf("%s is a draft; publish it first", name)
		case r.Class == record.Collection:
			f.Warnf("%s is itself a paper's collection, and is left out", name)
		default:
			if dois = append(dois, r.Identifier); r.State == record.Withdrawn {
				f.Warnf("%s is withdrawn", name)
			}
		}
	}
	if dois == nil && f.Problems == nil {
		f.Problemf("datasets: name at least one; to take back a whole collection, withdraw it")
	}
	return dois, f.Err()
}

func (w *work) dataset(ctx context.Context, repository *record.Repository, name string) (*record.Record, error) {
	id, err := identifier.Parse(name)
	if err != nil {
		return w.find(ctx, w.tx, w.actor, repository.Named(strings.TrimSpace(name)))
	}
	r, err := w.find(ctx, w.tx, w.actor, name)
	if doi, entry := splitEntry(id); entry != "" && errors.Is(err, ErrNotFound) {
		if whole, wholeErr := w.find(ctx, w.tx, w.actor, doi.String()); wholeErr == nil && whole.EntryURL != "" {
			return whole, nil
		}
	}
	return r, err
}

// collectionOf returns the step that starts from an article's collection, or makes it.
func (w *work) collectionOf(ctx context.Context, repository *record.Repository, article record.Article, f *record.Findings) (step, error) {
	collections, err := w.tx.Collections(ctx, article.Number)
	if err != nil {
		return step{}, err
	}
	if i := slices.IndexFunc(collections, func(s Summary) bool { return s.Repository == repository.ID }); i >= 0 {
		old, err := w.find(ctx, w.tx, gatewayActor, collections[i].Identifier)
		if err != nil {
			return step{}, err
		}
		s := begin(old, record.Cited)
		s.findings = f
		return s, nil
	}
	r := &record.Record{Repository: repository.ID, State: record.Draft, Registration: record.Reserved, CreatedAt: w.at}
	r.Class, r.Titles = record.Collection, []datacite.Title{{Text: titleFor(article)}}
	r.Descriptions = []datacite.Description{{Text: abstractFor(repository, article), Type: "Abstract"}}
	r.Dates = []datacite.Date{{Text: record.Day(w.at), Type: "Created"}, {Text: record.Day(w.at), Type: "Available"}}
	if r.Identifier, err = w.number(ctx, repository, record.Collection); err == nil {
		err = repository.Place(&r.Description, "")
	}
	w.rules(r).Complete(&r.Description, "", w.at, f)
	return step{next: r, action: record.Created, findings: f, article: article.Number}, err
}

func titleFor(a record.Article) string { return "Datasets used in: " + cmp.Or(a.Title, a.Name()) }

func abstractFor(repository *record.Repository, a record.Article) string {
	about := slices.DeleteFunc([]string{a.Title, a.Line(), a.Name()}, func(part string) bool { return part == "" })
	return fmt.Sprintf("The datasets of %s that this article uses: %s", repository.Name, strings.Join(about, "; "))
}

func (w *work) fill(ctx context.Context, s step, dois []string, replace bool) (Cited, error) {
	before := len(parts(s.next))
	if replace {
		kept := map[string]bool{}
		for _, doi := range dois {
			kept[record.Key(doi)] = true
		}
		s.next.RelatedIdentifiers = slices.DeleteFunc(s.next.RelatedIdentifiers, func(r datacite.RelatedIdentifier) bool { return isPart(r) && !kept[record.Key(r.Text)] })
	}
	cited := Cited{Added: addParts(s.next, dois), Datasets: len(parts(s.next))}
	cited.Removed, cited.Effect = before+cited.Added-cited.Datasets, Updated
	s.detail = fmt.Sprintf("datasets added: %d, removed: %d", cited.Added, cited.Removed)
	switch {
	case cited.Datasets > record.MaxEdges:
		return cited, record.Invalidf("a collection can have up to the limit of %d datasets", record.MaxEdges)
	case s.old == nil:
		cited.Effect = Created
	case s.describesAnew() && s.old.State == record.Published:
		s.next.SetDate(datacite.Date{Text: record.Day(w.at), Type: "Updated"})
	case !s.describesAnew():
		if s.action = ""; s.old.State == s.next.State {
			cited.Effect = Unchanged
		}
	}
	var err error
	if cited.Effect != Unchanged {
		err = w.take(ctx, s)
	}
	cited.Identifier, cited.State, cited.Revision, cited.Warnings = s.next.Identifier, s.next.State, s.next.Revision, s.findings.Warnings
	return cited, err
}

// redepositParts is for a change of what a collection's datasets say of its article.
func (w *work) redepositParts(ctx context.Context, collection int64) error {
	edges, err := w.tx.Edges(ctx, collection)
	for _, edge := range edges {
		if err == nil && edge.Stated && edge.Type == record.HasPart {
			err = w.redeposit(ctx, edge.Number)
		}
	}
	return err
}
