// Package manuscripts does the work of the commands scan and check. It reads the
// files on this computer, and passes on nothing of them but the identifiers.
package manuscripts

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/internal/manuscript/scan"
)

// Selection says which of a manuscript's identifiers are wanted.
type Selection struct {
	DatasetsOnly bool
	CitedOnly    bool
}

// Scan finds the identifiers in files and folders, and takes "-" for standard input.
func Scan(ctx context.Context, paths []string, options scan.Options, selection Selection) *scan.Findings {
	scanner := scan.New(options)
	progress := terminal.ListProgress(len(paths), "reading")
	for _, path := range paths {
		if path == "-" {
			scanner.ScanStream(ctx, "standard input", os.Stdin)
		} else {
			scanner.ScanPath(ctx, path)
		}
		progress.Add(1)
	}
	progress.Clear()
	findings := scanner.Findings()
	if selection.DatasetsOnly {
		findings.KeepDatasets()
	}
	if selection.CitedOnly {
		findings.KeepCited()
	}
	return findings
}

// PrintFindings writes findings in the format text, json or aastex, and their problems to stderr.
// Detail is how much an AASTeX macro says. The error carries the exit code.
func PrintFindings(stdout, stderr io.Writer, findings *scan.Findings, format string, detail int) error {
	var malformed []*scan.Item
	for _, item := range findings.Items {
		if item.Identifier == "" && item.Cited {
			malformed = append(malformed, item)
		}
	}
	var listErr, malformedErr error
	switch format {
	case "json":
		listErr = output.JSON(stdout, findings)
	case "text":
		listErr = report.Findings(stdout, findings)
	default:
		listErr = report.AASTeX(stdout, findings.Items, detail)
		malformedErr = report.Findings(stderr, &scan.Findings{Items: malformed})
	}
	if len(findings.Items) == 0 && format != "json" {
		fmt.Fprintln(stderr, "No dataset identifiers were found.")
	}
	problemsErr := report.Problems(stderr, findings.Problems)
	if err := errors.Join(listErr, malformedErr, problemsErr); err != nil {
		return err
	}
	switch {
	case scan.Unreadable(findings.Problems):
		return exit.With(exit.Usage)
	case len(malformed) > 0:
		return exit.With(exit.Wrong)
	default:
		return nil
	}
}
