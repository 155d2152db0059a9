package records

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/remote"
)

// CiteOptions are the flags that both ways of citing share.
type CiteOptions struct {
	// Repository, if set, is the only one to make collections in.
	Repository      string
	Publish, DryRun bool
	// InPress allows articles whose DOIs are not registered yet.
	InPress bool
	// Replace removes a collection's other datasets.
	Replace bool
}

// citer makes an article's collection in each repository concerned.
type citer struct {
	client  *remote.Client
	options CiteOptions
	// repositories are all of the gateway's, and reached those that both the token and the options allow.
	repositories []api.Repository
	reached      []string
	// wouldCreate counts the collections that a dry run would have made in each repository.
	wouldCreate map[string]int
}

func newCiter(ctx context.Context, c *remote.Client, options CiteOptions) (*citer, error) {
	repositories, err := listRepositories(ctx, c)
	if err != nil {
		return nil, err
	}
	reached := writable(repositories)
	if options.Repository != "" {
		if !slices.Contains(reached, options.Repository) {
			return nil, fmt.Errorf("the token reaches no repository %q", options.Repository)
		}
		reached = []string{options.Repository}
	}
	return &citer{
		client: c, options: options, repositories: repositories, reached: reached, wouldCreate: map[string]int{},
	}, nil
}

func (c *citer) reaches(repository string) bool { return slices.Contains(c.reached, repository) }

// owner returns the repository under whose prefix or facilities a name is, or "".
func (c *citer) owner(name string) string {
	id, _ := identifier.Parse(name) // what is no identifier is in no scope
	for _, repository := range c.repositories {
		for _, text := range append([]string{repository.Prefix}, repository.Facilities...) {
			if scope, err := identifier.ParseScope(text); err == nil && scope.Contains(id) {
				return repository.ID
			}
		}
	}
	return ""
}

// citation is what one article asks for, sorted by repository.
type citation struct {
	// place names the article in the log.
	place  string
	citing catalog.Citing
	// datasets and removals have the names of datasets, by their repository.
	datasets, removals map[string][]string
}

func (a citation) concerns(repository string) bool {
	return a.datasets[repository] != nil || a.removals[repository] != nil
}

// cite returns an outcome for each repository, or one refusal. With several
// repositories, all are tried first, so that a wrong dataset in one leaves the others alone.
func (c *citer) cite(ctx context.Context, place string, citing catalog.Citing) ([]catalog.Cited, error) {
	refusal := func(err error) []catalog.Cited { return []catalog.Cited{{Outcome: catalog.Refusal(place, err)}} }
	citing.InPress = citing.InPress || c.options.InPress
	citing.Replace = c.options.Replace
	article, err := c.sortByRepository(ctx, place, citing)
	if _, invalid := errors.AsType[*record.InvalidError](err); invalid {
		return refusal(err), nil
	}
	if err != nil {
		return nil, err
	}
	if citing.Identifier != "" && !article.concerns(c.owner(citing.Identifier)) {
		const stray = "the collection %.200s is under the prefix of no repository that has one of its datasets"
		return refusal(fmt.Errorf(stray, citing.Identifier)), nil
	}

	var outcomes []catalog.Cited
	hasSeveralParts := len(article.datasets)+len(article.removals) > 1
	if c.options.DryRun || hasSeveralParts {
		outcomes, err = c.send(ctx, article, true)
		if isAboutTheArticle(err) {
			return refusal(err), nil
		}
		if err != nil {
			return nil, err
		}
	}
	if !c.options.DryRun {
		outcomes, err = c.send(ctx, article, false)
		if err != nil {
			return nil, err
		}
	}
	if !citing.Replace || len(outcomes) == 0 {
		return outcomes, nil
	}
	warnings, err := c.untouchedCollections(ctx, article)
	outcomes[0].Warnings = append(outcomes[0].Warnings, warnings...)
	return outcomes, err
}

// isAboutTheArticle reports whether a refusal is no reason to stop with other articles.
func isAboutTheArticle(err error) bool {
	return remote.RefusedWith(err, http.StatusUnprocessableEntity, http.StatusConflict, http.StatusRequestEntityTooLarge)
}

// send gives each repository its part of a citation. A dry run ends at the first refusal.
// In a real run a refusal is that repository's outcome, since others may have stored their part.
func (c *citer) send(ctx context.Context, article citation, dryRun bool) ([]catalog.Cited, error) {
	var outcomes []catalog.Cited
	for _, repository := range c.reached {
		if !article.concerns(repository) {
			continue
		}
		part := article.citing
		part.Datasets = article.datasets[repository]
		part.Remove = article.removals[repository]
		if c.owner(part.Identifier) != repository {
			part.Identifier = ""
		}
		route := fmt.Sprintf("/repositories/%s/collections?publish=%t&dry_run=%t", repository, c.options.Publish, dryRun)
		if ahead := c.wouldCreate[repository]; ahead > 0 {
			route += fmt.Sprintf("&ahead=%d", ahead)
		}
		cited, err := remote.Post[catalog.Cited](ctx, c.client, route, part)
		if !dryRun && isAboutTheArticle(err) {
			cited.Outcome = catalog.Refusal(article.place, err)
		} else if err != nil {
			return nil, err
		}
		cited.Place = article.place
		takesNextNumber := cited.Effect == catalog.Created && part.Identifier == ""
		if c.options.DryRun && takesNextNumber {
			c.wouldCreate[repository]++
		}
		outcomes = append(outcomes, cited)
	}
	return outcomes, nil
}

// untouchedCollections warns of the article's collections in repositories of which it now names no dataset.
func (c *citer) untouchedCollections(ctx context.Context, article citation) ([]string, error) {
	known, err := c.lookUpArticle(ctx, cmp.Or(article.citing.Article, article.citing.Bibcode))
	var warnings []string
	for _, collection := range known.Collections {
		if c.reaches(collection.Repository) && article.datasets[collection.Repository] == nil {
			const untouched = "no dataset of %s is named, so %s is left as it is; withdraw it if the paper uses none"
			warnings = append(warnings, fmt.Sprintf(untouched, collection.Repository, collection.Identifier))
		}
	}
	return warnings, err
}

func (c *citer) sortByRepository(ctx context.Context, place string, citing catalog.Citing) (citation, error) {
	datasets, err := c.group(ctx, citing.Datasets)
	if err != nil {
		return citation{}, err
	}
	removals, err := c.group(ctx, citing.Remove)
	if err != nil {
		return citation{}, err
	}
	return citation{place: place, citing: citing, datasets: datasets, removals: removals}, nil
}

// group sorts the names of datasets by their repositories. A name that has none is a [record.InvalidError].
func (c *citer) group(ctx context.Context, names []string) (map[string][]string, error) {
	groups := map[string][]string{}
	for _, name := range names {
		owner, err := c.ownerOfDataset(ctx, name)
		if err != nil {
			return nil, err
		}
		if !c.reaches(owner) {
			return nil, record.Invalidf("%.200s is under none of the repositories %v", name, c.reached)
		}
		groups[owner] = append(groups[owner], name)
	}
	return groups, nil
}

// ownerOfDataset is owner for a name that may also be an archive's own id, which only the gateway can place.
func (c *citer) ownerOfDataset(ctx context.Context, name string) (string, error) {
	if _, err := identifier.Parse(name); err == nil {
		return c.owner(name), nil
	}
	if len(c.reached) == 1 {
		return c.reached[0], nil
	}
	found, err := remote.Get[catalog.Changed](ctx, c.client, record.Path(name))
	problem, refused := errors.AsType[*api.Problem](err)
	switch {
	case refused && problem.Status == http.StatusConflict:
		return "", record.Invalidf("%s, or choose a repository with --repository", problem.Detail)
	case refused && problem.Status < http.StatusInternalServerError:
		return "", nil
	default:
		return found.Repository, err
	}
}

// lookUpArticle returns the zero value for one that the gateway does not know.
func (c *citer) lookUpArticle(ctx context.Context, name string) (catalog.ArticleView, error) {
	article, err := remote.Get[catalog.ArticleView](ctx, c.client, "/articles/"+identifier.Escape(name))
	if remote.RefusedWith(err, http.StatusNotFound) {
		return article, nil
	}
	return article, err
}
