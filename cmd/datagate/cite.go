package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/cli/records"
	"github.com/datagate/datagate/internal/cli/remote"
)

const inPressUsage = "allow an article whose DOI is not registered yet"

// citeFlags adds the flags that both ways of citing share.
func citeFlags(command *cobra.Command) *records.CiteOptions {
	var options records.CiteOptions
	flags := command.Flags()
	flags.StringVar(&options.Repository, "repository", "",
		"`id` of the only repository to make collections in (default: all that the token reaches)")
	flags.BoolVar(&options.Publish, "publish", true, "publish the collections; with --publish=false new ones are drafts")
	flags.BoolVar(&options.DryRun, "dry-run", false, dryRunUsage)
	flags.BoolVar(&options.InPress, "in-press", false, inPressUsage)
	flags.BoolVar(&options.Replace, "replace", false, "remove a collection's other datasets")
	return &options
}

func citeCommand() *cobra.Command {
	const short = "Link a paper with the datasets in its manuscript"
	command := &cobra.Command{
		Use: "cite --article DOI FILE...", Short: short,
		Long: short + `.

Each repository concerned gets one collection for the paper, or adds to the one that it has.
Identifiers of no repository here are passed over. ` + inputsHelp,
		Example: "  datagate records cite --article 10.3847/1538-4357/ad1234 paper.tex\n" +
			"  datagate records cite --article 2010ApJS..189...37E --dataset 10.25574/00927",
	}
	var citing catalog.Citing
	flags := command.Flags()
	flags.StringVar(&citing.Article, "article", "", "the paper's `DOI`, or its bibcode")
	flags.StringVar(&citing.Bibcode, "bibcode", "", "its `bibcode`, beside its DOI")
	flags.StringVar(&citing.Title, "title", "", "its `title` (default: what its DOI says, as for the next three)")
	flags.StringArrayVar(&citing.Authors, "author", nil, "an author's `name`; repeat it for each")
	flags.StringVar(&citing.Journal, "journal", "", "the journal's `name`")
	flags.StringVar(&citing.Date, "date", "", "`date` of publication")
	flags.StringVar(&citing.Identifier, "identifier", "",
		"the collection's `DOI`, if it has one already (default: the next number)")
	flags.StringArrayVar(&citing.Datasets, "dataset", nil,
		"a dataset's `identifier`, beside those in the files; repeat it for each")
	flags.StringArrayVar(&citing.Remove, "remove", nil, "a dataset's `identifier`, to take it out; repeat it for each")
	options := citeFlags(command)
	out := outputFlag(command)

	command.Args = func(_ *cobra.Command, files []string) error {
		hasPaper := citing.Article != "" || citing.Bibcode != ""
		hasDatasets := len(files) > 0 || len(citing.Datasets) > 0 || len(citing.Remove) > 0
		if !hasPaper || !hasDatasets {
			return errors.New("give the paper with --article, and its manuscript or a --dataset, or one to --remove")
		}
		return nil
	}
	return withGateway(command, func(ctx context.Context, c *remote.Client, files []string) error {
		return records.Cite(ctx, c, out(), files, citing, *options)
	})
}

func bibliographyCommand() *cobra.Command {
	const short = "Import a bibliography from a table of articles and datasets"
	command := &cobra.Command{
		Use: "import-bibliography FILE", Short: short, Args: cobra.ExactArgs(1),
		Long: short + `.

Its columns are article or bibcode or both, dataset, and if you have them title, authors,
journal, date, and as identifier the DOI that its collection has already.
Each article is taken whole or refused by name.`,
	}
	reading := tableFlags(command)
	options := citeFlags(command)
	out := outputFlag(command)
	return withGateway(command, func(ctx context.Context, c *remote.Client, arguments []string) error {
		return records.ImportBibliography(ctx, c, out(), arguments[0], *reading, *options)
	})
}
