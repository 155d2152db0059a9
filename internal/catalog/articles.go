package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

const (
	maxAuthors     = 5000
	maxArticleText = 2000
)

// article returns what a request says of its article.
func (c Citing) article() (a record.Article, _ error) {
	var f record.Findings
	for _, name := range []string{c.Article, c.Bibcode} {
		switch named, err := record.ParseArticle(name); {
		case strings.TrimSpace(name) == "":
		case err != nil:
			f.Problemf("the article: %v", err)
		case a.DOI != "" && named.DOI != "" && record.Key(a.DOI) != record.Key(named.DOI), a.Bibcode != "" && named.Bibcode != "" && a.Bibcode != named.Bibcode:
			f.Problemf("an article has one DOI and one bibcode, and this has %s and %s", c.Article, c.Bibcode)
		default:
			a.DOI, a.Bibcode = cmp.Or(a.DOI, named.DOI), cmp.Or(a.Bibcode, named.Bibcode)
		}
	}
	if a.Name() == "" && f.Problems == nil {
		f.Problemf("article: give its DOI or its bibcode")
	}
	a.Title, a.Journal = textio.OneLine(c.Title), textio.OneLine(c.Journal)
	for _, author := range c.Authors {
		if author = textio.OneLine(author); author != "" {
			a.Authors = append(a.Authors, author)
		}
	}
	if len(a.Authors) > maxAuthors || slices.ContainsFunc(append([]string{a.Title, a.Journal}, a.Authors...), func(s string) bool { return len(s) > maxArticleText }) {
		f.Problemf("the limits are %d authors, and %d bytes for a name or a title", maxAuthors, maxArticleText)
	}
	if c.Date != "" {
		date, err := textio.Date(c.Date, "")
		if a.Date = day(date); err != nil || strings.Contains(date, "/") || strings.HasPrefix(date, "-") {
			f.Problemf("date: %v", cmp.Or(err, errors.New("it must be one year, month or day")))
		}
	}
	return a, cmp.Or(f.Err(), record.CheckText(&a))
}

// completed returns a with what it lacks taken from other.
func completed(a, other record.Article) record.Article {
	a.DOI, a.Bibcode, a.Title = cmp.Or(a.DOI, other.DOI), cmp.Or(a.Bibcode, other.Bibcode), cmp.Or(a.Title, other.Title)
	if a.Journal = cmp.Or(a.Journal, other.Journal); strings.HasPrefix(other.Date, a.Date) {
		a.Date = other.Date
	}
	if a.Authors == nil {
		a.Authors = other.Authors
	}
	return a
}

// settleArticle returns the stored article that a request names, made, completed or merged as need be, and whether it changed.
func (w *work) settleArticle(ctx context.Context, in Intake, given record.Article, replace bool, f *record.Findings) (_ record.Article, changed bool, _ error) {
	if own, err := w.tx.Records(ctx, given.Keys()...); err != nil || own != nil && (own[0].State != record.Draft || w.actor.keeps(own[0].Repository)) {
		return given, false, cmp.Or(err, record.Invalidf("the article: %s is a record of the catalog, not a paper", given.DOI))
	}
	if given.Year() > strconv.Itoa(w.at.Year()+2) {
		return given, false, record.Invalidf("the article: its year %s is too far ahead", given.Year())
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
		return differ(known.DOI, given.DOI) || differ(known.Bibcode, given.Bibcode)
	}
	if i := slices.IndexFunc(found, corrects); i >= 0 && (!replace || shared != nil || len(found) > 1) {
		return given, false, fmt.Errorf("%w: %s and %s are one article here; if that is wrong, send the right pair with replace, and with a reviewer's token if other repositories cite it",
			ErrConflict, found[i].DOI, found[i].Bibcode)
	}
	stored := completed(found[0], found[len(found)-1])
	switch {
	case differ(stored.DOI, given.DOI): // what is known is about another paper
		stored = record.Article{Bibcode: stored.Bibcode}
	case stored.DOI != "":
		given.DOI = stored.DOI
	}
	next := completed(given, stored)
	if shared != nil { // what other repositories show too can be completed, but not rewritten
		if next = completed(completed(*shared, stored), given); !reflect.DeepEqual(completed(given, next), next) {
			f.Warnf("other repositories cite the article too, so only a reviewer can change its title, authors, journal or date")
		}
	}
	if next.Number = found[0].Number; reflect.DeepEqual(next, found[0]) {
		return next, false, nil
	}
	if shared != nil && !public {
		f.Warnf("other repositories cite the article too, so what a draft says of it is not kept; send it again to publish it")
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
	return next, true, cmp.Or(w.putArticle(ctx, &next), w.followArticle(ctx, next, found...))
}

func differ(name, other string) bool {
	return name != "" && other != "" && record.Key(name) != record.Key(other)
}

// audience returns the first of the articles that a repository out of the actor's
// reach has published a collection for, and whether the request's own collection will be public.
func (w *work) audience(ctx context.Context, in Intake, articles []record.Article) (shared *record.Article, public bool, _ error) {
	for i, article := range slices.Backward(articles) {
		collections, err := w.tx.Collections(ctx, article.Number)
		if err != nil {
			return nil, false, err
		}
		for _, collection := range slices.DeleteFunc(collections, func(s Summary) bool { return s.State == record.Draft }) {
			if public = public || collection.Repository == in.Repository; !w.actor.keeps(collection.Repository) {
				shared = &articles[i]
			}
		}
	}
	return shared, public || in.Publish, nil
}

// putArticle also asks for what the article lacks.
func (w *work) putArticle(ctx context.Context, a *record.Article) error {
	if a.DOI == "" || a.Title != "" && a.Authors != nil && a.Journal != "" && a.Date != "" {
		return w.tx.PutArticle(ctx, a, time.Time{})
	}
	return cmp.Or(w.tx.PutArticle(ctx, a, w.at), w.tx.Wake(ctx, DescribeWork))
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
	s.unchecked, s.detail, s.next.Workings.Article = true, "more is known of its article", a.Keys()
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
		if i := slices.IndexFunc(ours, func(s Summary) bool { return s.Repository == collection.Repository }); i < 0 {
			err = w.tx.SetArticle(ctx, collection.Number, kept.Number)
		} else if !w.actor.keeps(collection.Repository) {
			err = fmt.Errorf("%w: the repository %s has one collection for %s and one for %s, and only its token or a reviewer's can merge them",
				ErrConflict, collection.Repository, kept.Name(), other.Name())
		} else {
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
	if order := []record.State{record.Published, record.Draft, record.Withdrawn}; slices.Index(order, b.State) < slices.Index(order, a.State) {
		a, b = b, a
	}
	kept, keptErr := w.find(ctx, w.tx, gatewayActor, a.Identifier)
	gone, goneErr := w.find(ctx, w.tx, gatewayActor, b.Identifier)
	if err := cmp.Or(keptErr, goneErr, w.tx.SetArticle(ctx, b.Number, 0), w.tx.SetArticle(ctx, a.Number, article)); err != nil {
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
	s.unchecked, s.detail = true, fmt.Sprintf("datasets added from %s: %d", gone.Identifier, addParts(s.next, uses))
	if err := w.take(ctx, s); err != nil {
		return err
	}
	if gone.State == record.Draft {
		return w.tx.Delete(ctx, gone.Number)
	}
	s = w.withdrawal(gone, "It was merged into "+kept.Identifier+", which is the same article's collection.")
	s.next.RelatedIdentifiers = append(s.next.RelatedIdentifiers, datacite.RelatedIdentifier{Text: kept.Identifier, Type: "DOI", Relation: "IsObsoletedBy"})
	return w.take(ctx, s)
}

const articlesPerRound = 50

// DescribeDue completes articles by content negotiation, and reports whether
// more are due. An article in press has no metadata yet, so it is asked again.
func (c *Catalog) DescribeDue(ctx context.Context) (more bool, _ error) {
	if !c.describing.TryLock() {
		return false, nil
	}
	defer c.describing.Unlock()
	due, err := c.options.Store.ArticlesDue(ctx, c.now(), articlesPerRound)
	for started := time.Now(); err == nil && len(due) > 0; due = due[1:] {
		if time.Since(started) > time.Minute {
			return true, nil
		}
		doi, _ := identifier.Parse(due[0].DOI)
		said, failure := c.options.Describe(ctx, doi)
		err = c.transact(ctx, gatewayActor, false, func(w *work) error { return w.described(ctx, doi, said, failure) })
		more = true
	}
	return more && err == nil, err
}

func (w *work) described(ctx context.Context, doi identifier.ID, said *Citing, failure error) error {
	found, err := w.tx.Articles(ctx, doi.Key())
	switch {
	case err != nil || found == nil:
		return err
	case failure == nil && said == nil:
		return w.tx.PutArticle(ctx, &found[0], w.at.Add(7*24*time.Hour))
	case failure != nil:
		return w.tx.PutArticle(ctx, &found[0], w.at.Add(10*time.Minute))
	}
	next := found[0]
	said.Article = doi.String()
	if given, err := said.article(); err == nil {
		next = completed(next, given)
	}
	if err := w.tx.PutArticle(ctx, &next, time.Time{}); err != nil || reflect.DeepEqual(next, found[0]) {
		return err
	}
	return w.followArticle(ctx, next, found[0])
}
