package catalog

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

const (
	maxAuthors     = 5000
	maxArticleText = 2000
)

// article returns what a request says of its article.
func (c Citing) article() (record.Article, error) {
	var f record.Findings
	a := c.articleNames(&f)
	a.Title = textio.OneLine(c.Title)
	a.Journal = textio.OneLine(c.Journal)
	for _, given := range c.Authors {
		if author := textio.OneLine(given); author != "" {
			a.Authors = append(a.Authors, author)
		}
	}
	texts := append([]string{a.Title, a.Journal}, a.Authors...)
	isTooLong := func(text string) bool { return len(text) > maxArticleText }
	if len(a.Authors) > maxAuthors || slices.ContainsFunc(texts, isTooLong) {
		f.Problemf("the limits are %d authors, and %d bytes for a name or a title", maxAuthors, maxArticleText)
	}
	if c.Date != "" {
		date, err := textio.Date(c.Date, "")
		a.Date = day(date)
		if err != nil {
			f.Problemf("date: %v", err)
		} else if strings.Contains(date, "/") || strings.HasPrefix(date, "-") {
			f.Problemf("date: it must be one year, month or day")
		}
	}
	textErr := record.CheckText(&a)
	return a, cmp.Or(f.Err(), textErr)
}

// articleNames returns an article with only its DOI and its bibcode. Either field of the request may hold either.
func (c Citing) articleNames(f *record.Findings) (a record.Article) {
	for _, name := range []string{c.Article, c.Bibcode} {
		if strings.TrimSpace(name) == "" {
			continue
		}
		named, err := record.ParseArticle(name)
		twoBibcodes := a.Bibcode != "" && named.Bibcode != "" && a.Bibcode != named.Bibcode
		switch {
		case err != nil:
			f.Problemf("the article: %v", err)
		case namesDiffer(a.DOI, named.DOI) || twoBibcodes:
			f.Problemf("an article has one DOI and one bibcode, and this has %s and %s", c.Article, c.Bibcode)
		default:
			a.DOI = cmp.Or(a.DOI, named.DOI)
			a.Bibcode = cmp.Or(a.Bibcode, named.Bibcode)
		}
	}
	if a.Name() == "" && f.Problems == nil {
		f.Problemf("article: give its DOI or its bibcode")
	}
	return a
}

// completed returns a with what it lacks taken from other.
func completed(a, other record.Article) record.Article {
	a.DOI = cmp.Or(a.DOI, other.DOI)
	a.Bibcode = cmp.Or(a.Bibcode, other.Bibcode)
	a.Title = cmp.Or(a.Title, other.Title)
	a.Journal = cmp.Or(a.Journal, other.Journal)
	if strings.HasPrefix(other.Date, a.Date) { // the other date is the same, or more precise
		a.Date = other.Date
	}
	if a.Authors == nil {
		a.Authors = other.Authors
	}
	return a
}

// checkIsPaper refuses an article that is one of the catalog's own records, or dated far in the future.
func (w *work) checkIsPaper(ctx context.Context, given record.Article) error {
	records, err := w.tx.Records(ctx, given.Keys()...)
	if err != nil {
		return err
	}
	// Another repository's draft must not be revealed.
	if records != nil && (records[0].State != record.Draft || w.actor.keeps(records[0].Repository)) {
		return record.Invalidf("the article: %s is a record of the catalog, not a paper", given.DOI)
	}
	if given.Year() > strconv.Itoa(w.at.Year()+2) {
		return record.Invalidf("the article: its year %s is too far ahead", given.Year())
	}
	return nil
}

// settleArticle returns the stored article that a request names, and whether the request changed it.
// It creates the article, completes it, or merges two that turn out to be one.
func (w *work) settleArticle(
	ctx context.Context, in Intake, given record.Article, replace bool, f *record.Findings,
) (_ record.Article, changed bool, _ error) {
	if err := w.checkIsPaper(ctx, given); err != nil {
		return given, false, err
	}
	found, err := w.tx.Articles(ctx, given.Keys()...)
	if err != nil {
		return given, false, err
	}
	if len(found) == 0 {
		err := w.putArticle(ctx, &given)
		return given, false, err
	}
	shared, public, err := w.audience(ctx, in, found)
	if err != nil {
		return given, false, err
	}
	corrects := func(known record.Article) bool {
		return namesDiffer(known.DOI, given.DOI) || namesDiffer(known.Bibcode, given.Bibcode)
	}
	mayCorrect := replace && shared == nil && len(found) == 1
	if i := slices.IndexFunc(found, corrects); i >= 0 && !mayCorrect {
		return given, false, fmt.Errorf("%w: %s and %s are one article here; if that is wrong, "+
			"send the right pair with replace, and with a reviewer's token if other repositories cite it",
			ErrConflict, found[i].DOI, found[i].Bibcode)
	}
	stored := completed(found[0], found[len(found)-1])
	switch {
	case namesDiffer(stored.DOI, given.DOI): // what is known is about another paper
		stored = record.Article{Bibcode: stored.Bibcode}
	case stored.DOI != "":
		given.DOI = stored.DOI
	}
	next := completed(given, stored)
	if shared != nil { // what other repositories show too can be completed, but not rewritten
		next = completed(completed(*shared, stored), given)
		if !reflect.DeepEqual(completed(given, next), next) {
			f.Warnf("other repositories cite the article too, " +
				"so only a reviewer can change its title, authors, journal or date")
		}
	}
	next.Number = found[0].Number
	if reflect.DeepEqual(next, found[0]) {
		return next, false, nil
	}
	if shared != nil && !public {
		f.Warnf("other repositories cite the article too, so what a draft says of it is not kept; " +
			"send it again to publish it")
		return found[0], false, nil
	}
	if err := w.checkNewDOI(ctx, next, found, in.InPress); err != nil {
		return given, false, err
	}
	if len(found) > 1 {
		if err := w.merge(ctx, found[0], found[1], f); err != nil {
			return given, false, err
		}
	}
	if err := w.putArticle(ctx, &next); err != nil {
		return next, true, err
	}
	return next, true, w.followArticle(ctx, next, found...)
}

// namesDiffer reports whether two names are both given, and name different things.
func namesDiffer(name, other string) bool {
	return name != "" && other != "" && record.Key(name) != record.Key(other)
}

// audience returns the first of the articles that a repository out of the actor's
// reach has published a collection for, and whether the request's own collection will be public.
func (w *work) audience(
	ctx context.Context, in Intake, articles []record.Article,
) (shared *record.Article, public bool, _ error) {
	for i, article := range slices.Backward(articles) {
		collections, err := w.tx.Collections(ctx, article.Number)
		if err != nil {
			return nil, false, err
		}
		for _, collection := range collections {
			if collection.State == record.Draft {
				continue
			}
			if collection.Repository == in.Repository {
				public = true
			}
			if !w.actor.keeps(collection.Repository) {
				shared = &articles[i]
			}
		}
	}
	return shared, public || in.Publish, nil
}

// putArticle stores an article. If it has a DOI and lacks some metadata, that is fetched in the background.
func (w *work) putArticle(ctx context.Context, a *record.Article) error {
	isComplete := a.Title != "" && a.Authors != nil && a.Journal != "" && a.Date != ""
	if a.DOI == "" || isComplete {
		return w.tx.PutArticle(ctx, a, time.Time{})
	}
	if err := w.tx.PutArticle(ctx, a, w.at); err != nil {
		return err
	}
	return w.tx.Wake(ctx, DescribeWork)
}

// followArticle brings an article's collections in line with it, but for what an archive has reworded.
func (w *work) followArticle(ctx context.Context, a record.Article, before ...record.Article) error {
	collections, err := w.tx.Collections(ctx, a.Number)
	if err != nil {
		return err
	}
	renamed := slices.ContainsFunc(before, func(b record.Article) bool { return !slices.Equal(b.Keys(), a.Keys()) })
	for _, summary := range collections {
		r, err := w.find(ctx, w.tx, gatewayActor, summary.Identifier)
		if err != nil {
			return err
		}
		if err := w.takeFollowing(ctx, w.following(r, a, before...), renamed); err != nil {
			return err
		}
	}
	return nil
}

// following returns the step that brings one collection in line with its article.
func (w *work) following(r *record.Record, a record.Article, before ...record.Article) step {
	s := begin(r, record.Edited)
	s.unchecked = true
	s.detail = "more is known of its article"
	s.next.Workings.Article = a.Keys()
	repository, _ := w.Repository(r.Repository)
	for _, b := range before {
		for i, title := range r.Titles {
			if title.Text == titleFor(b) {
				s.next.Titles[i].Text = titleFor(a)
			}
		}
		for i, description := range r.Descriptions {
			if description.Text == abstractFor(repository, b) {
				s.next.Descriptions[i].Text = abstractFor(repository, a)
			}
		}
	}
	return s
}

// takeFollowing stores such a step, and has the collection deposited again. Its datasets
// name the article too, so they are deposited again if the article's names have changed.
func (w *work) takeFollowing(ctx context.Context, s step, renamed bool) error {
	if err := w.take(ctx, s); err != nil {
		return err
	}
	if err := w.redeposit(ctx, s.next.Number); err != nil || !renamed {
		return err
	}
	return w.redepositParts(ctx, s.next.Number)
}

// merge joins an article that was known by its DOI and one known by its bibcode.
func (w *work) merge(ctx context.Context, kept, other record.Article, f *record.Findings) error {
	ours, err := w.tx.Collections(ctx, kept.Number)
	if err != nil {
		return err
	}
	theirs, err := w.tx.Collections(ctx, other.Number)
	if err != nil {
		return err
	}
	for _, collection := range theirs {
		i := slices.IndexFunc(ours, func(s Summary) bool { return s.Repository == collection.Repository })
		switch {
		case i < 0:
			err = w.tx.SetArticle(ctx, collection.Number, kept.Number)
		case !w.actor.keeps(collection.Repository):
			err = fmt.Errorf("%w: the repository %s has one collection for %s and one for %s, "+
				"and only its token or a reviewer's can merge them",
				ErrConflict, collection.Repository, kept.Name(), other.Name())
		default:
			err = w.mergeCollections(ctx, ours[i], collection, kept.Number, f)
		}
		if err != nil {
			return err
		}
	}
	return w.tx.DeleteArticle(ctx, other.Number)
}

// mergeCollections keeps the one that is further along. The other's DOI, which
// may be in print, stays as a tombstone that leads to it.
func (w *work) mergeCollections(ctx context.Context, a, b Summary, article int64, f *record.Findings) error {
	order := []record.State{record.Published, record.Draft, record.Withdrawn}
	if slices.Index(order, b.State) < slices.Index(order, a.State) {
		a, b = b, a
	}
	kept, err := w.find(ctx, w.tx, gatewayActor, a.Identifier)
	if err != nil {
		return err
	}
	gone, err := w.find(ctx, w.tx, gatewayActor, b.Identifier)
	if err != nil {
		return err
	}
	if err := w.tx.SetArticle(ctx, b.Number, 0); err != nil {
		return err
	}
	if err := w.tx.SetArticle(ctx, a.Number, article); err != nil {
		return err
	}
	f.Warnf("%s was a second collection of the same article, and is merged into %s", b.Identifier, a.Identifier)
	if gone.State == record.Withdrawn {
		return w.redeposit(ctx, gone.Number)
	}
	var uses []use
	for _, part := range parts(gone) {
		uses = append(uses, use{part.Text, record.CitedEntries(part)})
	}
	s := begin(kept, record.Cited)
	added := addParts(s.next, uses)
	s.unchecked = true
	s.detail = fmt.Sprintf("datasets added from %s: %d", gone.Identifier, added)
	if err := w.take(ctx, s); err != nil {
		return err
	}
	if gone.State == record.Draft {
		return w.tx.Delete(ctx, gone.Number)
	}
	s = w.withdrawal(gone, "It was merged into "+kept.Identifier+", which is the same article's collection.")
	s.next.RelatedIdentifiers = append(s.next.RelatedIdentifiers,
		datacite.RelatedIdentifier{Text: kept.Identifier, Type: "DOI", Relation: "IsObsoletedBy"})
	return w.take(ctx, s)
}
