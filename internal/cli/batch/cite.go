package batch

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
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/remote"
)

// Citer makes an article's collection in each repository concerned.
type Citer struct {
	Client *remote.Client
	// Repositories are the gateway's, and Only is the one that was asked for, if any.
	Repositories    []api.Repository
	Only            string
	Publish, DryRun bool
	// InPress allows articles whose DOIs are not registered yet.
	InPress bool

	// ahead counts the collections that a dry run would have made in each repository.
	ahead map[string]int
}

// Owner returns the repository under whose prefix or facilities a name is, or "".
func (c *Citer) Owner(name string) string {
	id, _ := identifier.Parse(name)
	for _, repository := range c.Repositories {
		for _, text := range append([]string{repository.Prefix}, repository.Facilities...) {
			if scope, err := identifier.ParseScope(text); err == nil && scope.Contains(id) {
				return repository.ID
			}
		}
	}
	return ""
}

// Reaches reports whether the token, and the command, reach a repository.
func (c *Citer) Reaches(id string) bool {
	return (c.Only == "" || c.Only == id) && slices.ContainsFunc(c.Repositories, func(r api.Repository) bool { return r.ID == id && r.Writable })
}

// Reached returns those repositories.
func (c *Citer) Reached() (ids []string) {
	for _, repository := range c.Repositories {
		if c.Reaches(repository.ID) {
			ids = append(ids, repository.ID)
		}
	}
	return ids
}

// Cite returns an outcome for each repository, or one refusal. With several,
// all are tried first, so that a wrong dataset in one leaves the others alone.
func (c *Citer) Cite(ctx context.Context, place string, citing catalog.Citing) (outcomes []catalog.Cited, _ error) {
	refusal := func(err error) ([]catalog.Cited, error) {
		return []catalog.Cited{{Outcome: catalog.Refusal(place, err)}}, nil
	}
	if c.ahead == nil {
		c.ahead = map[string]int{}
	}
	citing.InPress = citing.InPress || c.InPress
	reached := c.Reached()
	groups, err := c.group(ctx, citing.Datasets)
	var removals map[string][]string
	if err == nil {
		removals, err = c.group(ctx, citing.Remove)
	}
	if _, invalid := errors.AsType[*record.InvalidError](err); invalid {
		return refusal(err)
	}
	if err != nil {
		return nil, err
	}
	collection := citing.Identifier
	if collection != "" && groups[c.Owner(collection)] == nil && removals[c.Owner(collection)] == nil {
		return refusal(fmt.Errorf("the collection %.200s is under the prefix of no repository that has one of its datasets", collection))
	}
	rounds := []bool{c.DryRun}
	if len(groups)+len(removals) > 1 && !c.DryRun {
		rounds = []bool{true, false}
	}
	for _, dryRun := range rounds {
		outcomes = nil
		for _, repository := range reached {
			citing.Datasets, citing.Remove = groups[repository], removals[repository]
			if citing.Datasets == nil && citing.Remove == nil {
				continue
			}
			if citing.Identifier = ""; c.Owner(collection) == repository {
				citing.Identifier = collection
			}
			route := fmt.Sprintf("/repositories/%s/collections?publish=%t&dry_run=%t", repository, c.Publish, dryRun)
			if c.ahead[repository] > 0 {
				route += fmt.Sprint("&ahead=", c.ahead[repository])
			}
			cited, err := remote.Post[catalog.Cited](ctx, c.Client, route, citing)
			problem, refused := errors.AsType[*api.Problem](err)
			switch {
			case refused && slices.Contains([]int{http.StatusUnprocessableEntity, http.StatusConflict, http.StatusRequestEntityTooLarge}, problem.Status):
				if dryRun {
					return refusal(err)
				}
				cited.Outcome = catalog.Refusal(place, err)
			case err != nil:
				return nil, err
			}
			if cited.Place = place; c.DryRun && cited.Effect == catalog.Created && citing.Identifier == "" {
				c.ahead[repository]++
			}
			outcomes = append(outcomes, cited)
		}
	}
	if !citing.Replace || len(outcomes) == 0 {
		return outcomes, nil
	}
	article, err := c.article(ctx, cmp.Or(citing.Article, citing.Bibcode))
	for _, other := range article.Collections {
		if c.Reaches(other.Repository) && groups[other.Repository] == nil {
			outcomes[0].Warnings = append(outcomes[0].Warnings, fmt.Sprintf("no dataset of %s is named, so %s is left as it is; withdraw it if the paper uses none", other.Repository, other.Identifier))
		}
	}
	return outcomes, err
}

// group sorts the names of datasets by their repositories. A name that has none is a [record.InvalidError].
func (c *Citer) group(ctx context.Context, names []string) (map[string][]string, error) {
	reached, groups := c.Reached(), map[string][]string{}
	for _, name := range names {
		owner := c.Owner(name)
		if _, err := identifier.Parse(name); err != nil {
			if owner, err = c.ownerOfID(ctx, name, reached); err != nil {
				return nil, err
			}
		}
		if !c.Reaches(owner) {
			return nil, record.Invalidf("%.200s is under none of the repositories %v", name, reached)
		}
		groups[owner] = append(groups[owner], name)
	}
	return groups, nil
}

// ownerOfID returns the repository that has a record with an archive's own id, or "".
func (c *Citer) ownerOfID(ctx context.Context, id string, reached []string) (string, error) {
	if len(reached) == 1 {
		return reached[0], nil
	}
	found, err := remote.Get[catalog.Changed](ctx, c.Client, record.Path(id))
	problem, refused := errors.AsType[*api.Problem](err)
	switch {
	case refused && problem.Status == http.StatusConflict:
		return "", record.Invalidf("%s, or choose a repository with --repository", problem.Detail)
	case refused && problem.Status < http.StatusInternalServerError:
		return "", nil
	}
	return found.Repository, err
}

// article returns the zero value for one that the gateway does not know.
func (c *Citer) article(ctx context.Context, name string) (catalog.ArticleView, error) {
	article, err := remote.Get[catalog.ArticleView](ctx, c.Client, "/articles/"+identifier.Escape(name))
	if problem, refused := errors.AsType[*api.Problem](err); refused && problem.Status == http.StatusNotFound {
		return article, nil
	}
	return article, err
}

// Join makes one of a paper that is named by its DOI and one that is named by its bibcode, if the gateway knows them as one.
func (c *Citer) Join(ctx context.Context, papers []*intake.Paper) ([]*intake.Paper, error) {
	if !slices.ContainsFunc(papers, func(p *intake.Paper) bool { return p.Bibcode == "" }) {
		return papers, nil
	}
	for _, p := range papers {
		if p.Article == "" && p.Bibcode != "" {
			known, err := c.article(ctx, p.Bibcode)
			if p.Article = known.DOI; err != nil {
				return nil, err
			}
		}
	}
	return intake.JoinPapers(papers), nil
}
