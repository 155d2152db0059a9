package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/cli/report"
	"github.com/datagate/datagate/internal/format/output"
	manuscript "github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/internal/manuscript/scan"
)

const inputsHelp = `It reads LaTeX, Markdown (Pandoc, Quarto, R Markdown, MyST) and Typst with their
includes and bibliographies; BibTeX, CSL-JSON and RIS; Word, RTF and PDF; JATS, StationXML,
HTML, text, CSV and FITS. Each may be alone or in a folder, .zip or .tar.gz.
"-" is standard input.`

func scanCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "scan FILE...", Short: "List the identifiers in manuscripts and FITS files, offline", Args: cobra.MinimumNArgs(1),
		Long:    "List the identifiers in manuscripts and FITS files, offline.\n\n" + inputsHelp,
		Example: "  datagate scan paper.tex\n  datagate scan --format aastex --detail 3 *.fits",
	}
	format, selected := formatFlag(command, "aastex"), selectionFlags(command)
	detail := command.Flags().Int("detail", 2, "how much a \\dataset macro says, as a `level` from 0 to 3")

	command.RunE = func(command *cobra.Command, paths []string) (err error) {
		if *detail < 0 || *detail > manuscript.MaxDetail {
			return errors.New("--detail must be from 0 to 3")
		}
		findings := scanPaths(command, paths, scan.Options{}, *selected)
		out, problems, ended := command.OutOrStdout(), findings.Problems, &exitError{code: report.ExitOK}
		malformed := slices.DeleteFunc(slices.Clone(findings.Items), func(item *scan.Item) bool {
			return item.Identifier != "" || !item.Cited
		})
		switch format.value {
		case jsonFormat:
			err = output.JSON(out, findings)
		case textFormat:
			err = manuscript.Findings(out, findings)
		default:
			err = errors.Join(manuscript.AASTeX(out, findings.Items, *detail), manuscript.Findings(os.Stderr, &scan.Findings{Items: malformed}))
		}
		if len(findings.Items) == 0 && format.value != jsonFormat {
			fmt.Fprintln(os.Stderr, "No dataset identifiers were found.")
		}
		if err := errors.Join(err, manuscript.Problems(os.Stderr, problems)); err != nil {
			return err
		}
		if scan.Unreadable(problems) {
			ended.code = report.ExitUsage
		} else if len(malformed) > 0 {
			ended.code = report.ExitWrong
		}
		return ended
	}
	return command
}

// selection says which of a manuscript's identifiers are wanted.
type selection struct{ datasetsOnly, citedOnly bool }

func selectionFlags(command *cobra.Command) *selection {
	var s selection
	command.Flags().BoolVar(&s.datasetsOnly, "datasets-only", false, "leave out DOIs that are not marked up as datasets")
	command.Flags().BoolVar(&s.citedOnly, "cited-only", false, "leave out the entries of a bibliography that the paper does not cite")
	return &s
}

func scanPaths(command *cobra.Command, paths []string, options scan.Options, selected selection) *scan.Findings {
	scanner, bar := scan.New(options), progress(len(paths), "reading")
	for _, path := range paths {
		if path == "-" {
			scanner.ScanStream(command.Context(), "standard input", os.Stdin)
		} else {
			scanner.ScanPath(command.Context(), path)
		}
		_ = bar.Add(1)
	}
	_ = bar.Clear()
	findings := scanner.Findings()
	if selected.datasetsOnly {
		findings.KeepDatasets()
	}
	if selected.citedOnly {
		findings.KeepCited()
	}
	return findings
}
