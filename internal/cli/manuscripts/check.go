package manuscripts

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/cli/verifying"
	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/verifier"
)

// CheckOptions are the flags of the command check.
type CheckOptions struct {
	Selection Selection
	// Format names the report's format.
	Format string
	// Fix prints a patch that puts the links in, and Write changes the files themselves.
	Fix, Write bool
	// AcceptSuggestions also links a near miss to its suggestion.
	AcceptSuggestions bool
}

// Check scans a manuscript, verifies its identifiers and prints the report. The error carries the exit code.
func Check(
	ctx context.Context, stdout, stderr io.Writer, paths []string, verify check.Verify, options CheckOptions,
) error {
	format, err := report.FormatNamed(options.Format)
	if err != nil {
		return err
	}
	fixing := options.Fix || options.Write
	if options.AcceptSuggestions && !fixing {
		return errors.New("--accept-suggestions needs --fix or --write")
	}
	findings := Scan(ctx, paths, scan.Options{KeepEditable: fixing}, options.Selection)
	checked, err := check.Run(findings, verify)
	if err != nil {
		return err
	}

	reportTo := stdout
	if options.Fix && !options.Write { // standard output is for the patch alone
		reportTo = stderr
	}
	if format.Name == "text" {
		err = report.Table(reportTo, checked, wantsColour(reportTo))
	} else {
		err = format.Write(reportTo, checked)
	}
	if err != nil {
		return err
	}

	if fixing {
		var verifySuggestions check.Verify
		if options.AcceptSuggestions {
			verifySuggestions = verify
		}
		fix, err := check.Plan(findings, checked, verifySuggestions)
		if err != nil {
			return err
		}
		if err := applyFix(stdout, stderr, fix, options.Write); err != nil {
			return err
		}
	}
	return exit.With(exitCode(checked))
}

func wantsColour(w io.Writer) bool {
	file, isFile := w.(*os.File)
	return isFile && terminal.Is(file) && os.Getenv("NO_COLOR") == ""
}

// applyFix changes the files, or else prints the patch. The notes are printed even if that fails.
func applyFix(stdout, stderr io.Writer, fix *check.Fix, inPlace bool) error {
	notes := fix.Notes
	outcome := "Links put in"
	var err error
	if inPlace {
		err = fix.Write()
	} else {
		patch, leftOut := fix.Patch()
		notes = slices.Concat(notes, leftOut)
		outcome = "Links to put in"
		_, err = stdout.Write(patch)
	}
	for _, note := range notes {
		fmt.Fprintln(stderr, "datagate:", output.Printable(note))
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(stderr, "%s: %d. Files: %d.\n", outcome, fix.Links, len(fix.Changes))
	return nil
}

// exitCode sums a report up for a pipeline. A manuscript that was not read whole never passes.
func exitCode(checked *check.Report) int {
	if scan.Unreadable(checked.Problems) {
		return exit.Usage
	}
	var cited []verifier.Result
	for _, result := range checked.Cited() {
		cited = append(cited, result.Result)
	}
	return verifying.ExitCode(cited)
}
