package records

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/importlog"
	"github.com/datagate/datagate/internal/cli/manuscripts"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/internal/manuscript/scan"
)

// Cite links a paper with the datasets that citing names, and with those in its
// manuscript's files. The error carries the exit code.
func Cite(
	ctx context.Context, c *remote.Client, out terminal.Output, files []string, citing catalog.Citing, options CiteOptions,
) error {
	citer, err := newCiter(ctx, c, options)
	if err != nil {
		return err
	}
	log := importlog.New(out, options.DryRun, out.JSON, func() {})
	found, err := citer.datasetsIn(ctx, log, files, citing.Article)
	if err != nil {
		return err
	}
	citing.Datasets = append(citing.Datasets, found...)
	onlyRemoves := len(files) == 0 && len(citing.Remove) > 0
	if len(citing.Datasets) == 0 && !onlyRemoves {
		cause := fmt.Errorf("the manuscript names no dataset of %s", strings.Join(citer.reached, " or "))
		return &exit.Error{Code: exit.Wrong, Cause: cause}
	}
	outcomes, err := citer.cite(ctx, cmp.Or(citing.Article, citing.Bibcode), citing)
	for _, outcome := range outcomes {
		log.Cited(outcome)
	}
	return log.Finish(err)
}

// datasetsIn returns the datasets of the reached repositories that a manuscript cites, and warns of other datasets.
func (c *citer) datasetsIn(ctx context.Context, log *importlog.Log, files []string, article string) ([]string, error) {
	findings := manuscripts.Scan(ctx, files, scan.Options{}, manuscripts.Selection{CitedOnly: true})
	if err := report.Problems(os.Stderr, findings.Problems); err != nil || scan.Unreadable(findings.Problems) {
		return nil, errors.New("the manuscript could not be read whole, so nothing was done")
	}
	var datasets []string
	for _, item := range findings.Items {
		where := fmt.Sprintf("%s, line %d", item.Occurrences[0].File, item.Occurrences[0].Line)
		owner := c.owner(item.Identifier)
		switch {
		case item.Identifier == "":
			log.Warning(where, fmt.Sprintf("%.200s is no identifier, and is left out", item.Input))
		case record.Key(item.Identifier) == record.Key(article):
			// A paper may print its own DOI.
		case c.reaches(owner):
			datasets = append(datasets, item.Identifier)
		case owner != "":
			log.Warning(where, item.Identifier+" is left out, since it belongs to the repository "+owner)
		case item.Dataset:
			log.Warning(where, item.Identifier+" is left out, since it belongs to no repository here")
		}
	}
	return datasets, nil
}

// ImportBibliography cites each article in a table of articles and datasets. The error carries the exit code.
func ImportBibliography(
	ctx context.Context, c *remote.Client, out terminal.Output, name string, reading intake.Options, options CiteOptions,
) error {
	citer, err := newCiter(ctx, c, options)
	if err != nil {
		return err
	}
	log := importlog.New(out, options.DryRun, out.JSON, func() {})
	file, release, err := terminal.Open(name)
	if err != nil {
		return err
	}
	defer release()
	reading.Warn = func(warning string) { log.Warning(name, warning) }
	papers, err := intake.ReadBibliography(file, reading)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	papers, err = citer.joinPapers(ctx, papers)
	if err != nil {
		return err
	}
	return log.Finish(citer.citeAll(ctx, log, name, papers))
}

func (c *citer) citeAll(ctx context.Context, log *importlog.Log, file string, papers []*intake.Paper) error {
	progress := terminal.ListProgress(len(papers), "citing")
	defer progress.Clear()
	for _, paper := range papers {
		progress.Add(1)
		if paper.Problems != nil {
			place, reason := paper.Refusal()
			log.Outcome(catalog.Refusal(file+", "+place, reason))
			continue
		}
		outcomes, err := c.cite(ctx, file+", "+paper.Place, paper.Citing)
		if err != nil {
			return err
		}
		for _, outcome := range outcomes {
			log.Cited(outcome)
		}
	}
	return nil
}

// joinPapers merges a paper that is named by its DOI with one that is named by
// its bibcode, if the gateway knows them as the same.
func (c *citer) joinPapers(ctx context.Context, papers []*intake.Paper) ([]*intake.Paper, error) {
	if !slices.ContainsFunc(papers, func(p *intake.Paper) bool { return p.Bibcode == "" }) {
		return papers, nil
	}
	for _, paper := range papers {
		if paper.Article != "" || paper.Bibcode == "" {
			continue
		}
		known, err := c.lookUpArticle(ctx, paper.Bibcode)
		if err != nil {
			return nil, err
		}
		paper.Article = known.DOI
	}
	return intake.JoinPapers(papers), nil
}
