package catalog

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/verifier"
)

// articleVerdicts are the verdicts on the DOIs of articles, by their keys. Nobody is asked inside a
// transaction: one that lacks a verdict notes the DOI, is rolled back, and runs again with the answer.
type articleVerdicts struct {
	known  map[string]verifier.Result
	wanted map[string]bool
}

// errAnswerWanted ends the part of a transaction that needs an answer from outside which is not there yet.
var errAnswerWanted = errors.New("an answer from outside is yet to come")

// verifyWanted asks for the verdicts that a transaction lacked.
func (c *Catalog) verifyWanted(ctx context.Context, verdicts *articleVerdicts) error {
	if verdicts.wanted == nil {
		return nil
	}
	dois := slices.Sorted(maps.Keys(verdicts.wanted))
	results, err := c.options.Verify(ctx, verifier.Request{Inputs: dois})
	if err != nil {
		return fmt.Errorf("verifying the DOIs of articles: %w", err)
	}
	if verdicts.known == nil {
		verdicts.known = map[string]verifier.Result{}
	}
	for i, doi := range dois {
		verdicts.known[record.Key(doi)] = results[i]
	}
	verdicts.wanted = nil
	return nil
}

// verdictOn returns that on an article's DOI. A bibcode cannot be verified, and so counts as known.
func (w *work) verdictOn(article record.Article, inPress bool) (verifier.Result, error) {
	if article.DOI == "" || inPress || w.options.Verify == nil {
		return verifier.Result{Status: verifier.Known}, nil
	}
	if result, found := w.verdicts.known[record.Key(article.DOI)]; found {
		return result, nil
	}
	if w.verdicts.wanted == nil {
		w.verdicts.wanted = map[string]bool{}
	}
	w.verdicts.wanted[article.DOI] = true
	return verifier.Result{}, errAnswerWanted
}

func unregistered(article record.Article, result verifier.Result) string {
	text := fmt.Sprintf("the article's DOI %s is not registered", article.DOI)
	if result.Suggestion != "" {
		text += fmt.Sprintf(", though %s is", result.Suggestion)
	}
	return text
}

// checkArticle keeps a collection from being minted for an article that does not exist.
// If that cannot be told, the step leaves the collection a draft.
func (w *work) checkArticle(s step, article record.Article, inPress bool) error {
	if s.old != nil && s.old.State != record.Draft {
		return nil
	}
	result, err := w.verdictOn(article, inPress)
	switch {
	case err != nil || result.Status == verifier.Known:
		return err
	case result.Status == verifier.Unavailable && s.next.State == record.Published:
		s.next.State = record.Draft
		s.findings.Warnf("the article's DOI could not be verified at present, so the collection stays a draft; " +
			"publish it later, or send the same again")
	case result.Status == verifier.Unavailable:
	case s.next.State == record.Draft:
		s.findings.Warnf("%s, so the draft cannot be published yet", unregistered(article, result))
	case s.old != nil:
		return record.Invalidf("%s; correct it with `records correct-article %s DOI`, or for a paper in press "+
			"run `records publish %[2]s --in-press` (in_press in the API)", unregistered(article, result),
			s.old.Identifier)
	default:
		return record.Invalidf("%s, so no collection is minted for it; correct it, or for a paper in press cite it or "+
			"publish its draft with --in-press (in_press in the API)", unregistered(article, result))
	}
	return nil
}

// checkOwnArticle is [work.checkArticle] for a step that may publish a stored collection.
func (w *work) checkOwnArticle(ctx context.Context, s step, inPress bool) error {
	if s.old == nil || s.old.Class != record.Collection || s.old.State != record.Draft || s.next.State == record.Draft {
		return nil
	}
	papers, err := w.tx.Papers(ctx, s.old.Number)
	if err != nil || len(papers) == 0 {
		return err
	}
	return w.checkArticle(s, papers[0].Article, inPress)
}

// requireRegistered is for a DOI that a published collection is about to name, and which cannot wait in a draft.
func (w *work) requireRegistered(article record.Article, inPress bool) error {
	result, err := w.verdictOn(article, inPress)
	switch {
	case err != nil || result.Status == verifier.Known:
		return err
	case result.Status == verifier.Unavailable:
		return fmt.Errorf("%w: the DOI %s could not be verified at present, and a published collection would name it; "+
			"try again later", ErrConflict, article.DOI)
	}
	return record.Invalidf("%s; for a paper in press, give --in-press (in_press in the API)",
		unregistered(article, result))
}

// checkNewDOI verifies the DOI that stored articles are about to get, if one of them has a published collection.
func (w *work) checkNewDOI(ctx context.Context, next record.Article, stored []record.Article, inPress bool) error {
	for _, article := range stored {
		if record.Key(article.DOI) == record.Key(next.DOI) {
			continue
		}
		collections, err := w.tx.Collections(ctx, article.Number)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(collections, func(s Summary) bool { return s.State != record.Draft }) {
			return w.requireRegistered(next, inPress)
		}
	}
	return nil
}
