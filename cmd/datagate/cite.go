package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/batch"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/report"
	manuscript "github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/internal/manuscript/scan"
)

const inPressHelp = "allow an article whose DOI is not registered yet"

// withCiter gives a command what both ways of citing need, and ends it with the log's totals.
func withCiter(command *cobra.Command, replace *bool, run func(*batch.Citer, *report.ImportLog, []string) error) *cobra.Command {
	var citer batch.Citer
	flags, format := command.Flags(), formatFlag(command)
	flags.StringVar(&citer.Only, "repository", "", "`id` of the only repository to make collections in (default: all that the token reaches)")
	flags.BoolVar(&citer.Publish, "publish", true, "publish the collections; with --publish=false new ones are drafts")
	flags.BoolVar(&citer.DryRun, "dry-run", false, "check and report everything, and store nothing")
	flags.BoolVar(&citer.InPress, "in-press", false, inPressHelp)
	flags.BoolVar(replace, "replace", false, "remove a collection's other datasets")
	return withGateway(command, func(command *cobra.Command, client *remote.Client, arguments []string) error {
		list, err := listRepositories(command.Context(), client)
		if citer.Client, citer.Repositories = client, list; err == nil && citer.Reached() == nil {
			err = fmt.Errorf("the token reaches no repository %q", citer.Only)
		}
		if err != nil {
			return err
		}
		log := report.NewImportLog(command.OutOrStdout(), citer.DryRun, format.value == jsonFormat, func() {})
		return finish(log, run(&citer, log, arguments))
	})
}

func citeCommand() *cobra.Command {
	const short = "Link a paper with the datasets in its manuscript"
	command := &cobra.Command{
		Use: "cite --article DOI FILE...", Short: short,
		Long:    short + ".\n\nEach repository concerned gets one collection for the paper, or adds to the one that it has.\nIdentifiers of no repository here are passed over. " + inputsHelp,
		Example: "  datagate records cite --article 10.3847/1538-4357/ad1234 paper.tex\n  datagate records cite --article 2010ApJS..189...37E --dataset 10.25574/00927",
	}
	var citing catalog.Citing
	flags := command.Flags()
	flags.StringVar(&citing.Article, "article", "", "the paper's `DOI`, or its bibcode")
	flags.StringVar(&citing.Bibcode, "bibcode", "", "its `bibcode`, beside its DOI")
	flags.StringVar(&citing.Title, "title", "", "its `title` (default: what its DOI says, as for the next three)")
	flags.StringArrayVar(&citing.Authors, "author", nil, "an author's `name`; repeat it for each")
	flags.StringVar(&citing.Journal, "journal", "", "the journal's `name`")
	flags.StringVar(&citing.Date, "date", "", "`date` of publication")
	flags.StringVar(&citing.Identifier, "identifier", "", "the collection's `DOI`, if it has one already (default: the next number)")
	flags.StringArrayVar(&citing.Datasets, "dataset", nil, "a dataset's `identifier`, beside those in the files; repeat it for each")
	flags.StringArrayVar(&citing.Remove, "remove", nil, "a dataset's `identifier`, to take it out; repeat it for each")
	command.Args = func(_ *cobra.Command, files []string) error {
		if citing.Article+citing.Bibcode == "" || len(files)+len(citing.Datasets)+len(citing.Remove) == 0 {
			return errors.New("give the paper with --article, and its manuscript or a --dataset, or one to --remove")
		}
		return nil
	}
	return withCiter(command, &citing.Replace, func(citer *batch.Citer, log *report.ImportLog, files []string) error {
		findings := scanPaths(command, files, scan.Options{}, selection{citedOnly: true})
		if err := manuscript.Problems(os.Stderr, findings.Problems); err != nil || scan.Unreadable(findings.Problems) {
			return errors.New("the manuscript could not be read whole, so nothing was done")
		}
		for _, item := range findings.Items {
			where := fmt.Sprintf("%s, line %d", item.Occurrences[0].File, item.Occurrences[0].Line)
			switch owner := citer.Owner(item.Identifier); {
			case item.Identifier == "":
				log.Warning(where, fmt.Sprintf("%.200s is no identifier, and is left out", item.Input))
			case record.Key(item.Identifier) == record.Key(citing.Article):
			case citer.Reaches(owner):
				citing.Datasets = append(citing.Datasets, item.Identifier)
			case owner != "":
				log.Warning(where, fmt.Sprintf("%s is left out, since it belongs to the repository %s", item.Identifier, owner))
			case item.Dataset:
				log.Warning(where, item.Identifier+" is left out, since it belongs to no repository here")
			}
		}
		if citing.Datasets == nil && (len(files) > 0 || citing.Remove == nil) {
			return &exitError{report.ExitWrong, fmt.Errorf("the manuscript names no dataset of %s", strings.Join(citer.Reached(), " or "))}
		}
		outcomes, err := citer.Cite(command.Context(), cmp.Or(citing.Article, citing.Bibcode), citing)
		for _, outcome := range outcomes {
			log.Cited(outcome)
		}
		return err
	})
}

func bibliographyCommand() *cobra.Command {
	const short = "Import a bibliography from a table of articles and datasets"
	command := &cobra.Command{
		Use: "import-bibliography FILE", Short: short, Args: cobra.ExactArgs(1),
		Long: short + ".\n\nIts columns are article or bibcode or both, dataset, and if you have them title, authors,\njournal, date, and as identifier the DOI that its collection has already.\nEach article is taken whole or refused by name.",
	}
	var replace bool
	options := textFlags(command)
	return withCiter(command, &replace, func(citer *batch.Citer, log *report.ImportLog, arguments []string) error {
		name := arguments[0]
		table, err := openInput(name)
		if err != nil {
			return err
		}
		defer table.Close()
		options.Warn = func(warning string) { log.Warning(name, warning) }
		papers, err := intake.ReadBibliography(table, *options)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if papers, err = citer.Join(command.Context(), papers); err != nil {
			return err
		}
		bar := progress(len(papers), "citing")
		defer func() { _ = bar.Clear() }()
		for _, paper := range papers {
			if _ = bar.Add(1); paper.Problems != nil {
				place, err := paper.Refusal()
				log.Outcome(catalog.Refusal(name+", "+place, err))
				continue
			}
			paper.Replace = replace
			outcomes, err := citer.Cite(command.Context(), name+", "+paper.Place, paper.Citing)
			if err != nil {
				return err
			}
			for _, outcome := range outcomes {
				log.Cited(outcome)
			}
		}
		return nil
	})
}
