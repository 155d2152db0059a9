package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/cli/manuscripts"
	"github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/internal/manuscript/scan"
)

const inputsHelp = `It reads LaTeX, Markdown (Pandoc, Quarto, R Markdown, MyST) and Typst with their
includes and bibliographies; BibTeX, CSL-JSON and RIS; Word, RTF and PDF; JATS, StationXML,
HTML, text, CSV and FITS. Each may be alone or in a folder, .zip or .tar.gz.
"-" is standard input.`

func scanCommand() *cobra.Command {
	const short = "List the identifiers in manuscripts and FITS files, offline"
	command := &cobra.Command{
		Use: "scan FILE...", Short: short, Args: cobra.MinimumNArgs(1),
		Long:    short + ".\n\n" + inputsHelp,
		Example: "  datagate scan paper.tex\n  datagate scan --format aastex --detail 3 *.fits",
	}
	var selection manuscripts.Selection
	selectionFlags(command, &selection)
	format := formatFlag(command, "aastex")
	detail := command.Flags().Int("detail", 2, "how much a \\dataset macro says, as a `level` from 0 to 3")

	command.RunE = func(command *cobra.Command, paths []string) error {
		if *detail < 0 || *detail > report.MaxDetail {
			return errors.New("--detail must be from 0 to 3")
		}
		findings := manuscripts.Scan(command.Context(), paths, scan.Options{}, selection)
		return manuscripts.PrintFindings(command.OutOrStdout(), command.ErrOrStderr(), findings, format.value, *detail)
	}
	return command
}

func selectionFlags(command *cobra.Command, selection *manuscripts.Selection) {
	flags := command.Flags()
	flags.BoolVar(&selection.DatasetsOnly, "datasets-only", false, "leave out DOIs that are not marked up as datasets")
	flags.BoolVar(&selection.CitedOnly, "cited-only", false,
		"leave out the entries of a bibliography that the paper does not cite")
}
