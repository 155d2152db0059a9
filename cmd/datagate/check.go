package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/cli/report"
	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/manuscript/check"
	manuscript "github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/internal/manuscript/scan"
)

func checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "check FILE...", Short: "Find every identifier in a manuscript, verify them, and say what to fix", Args: cobra.MinimumNArgs(1),
		Long:    "Find every identifier in a manuscript, verify them, and say what to fix and where.\nOnly the identifiers leave this computer.\n\n" + inputsHelp + "\n\n" + exitHelp,
		Example: "  datagate check --server https://gateway.example paper.tex\n  datagate check --fix paper.tex | patch -p1",
	}
	formatName := command.Flags().String("format", "text", "`name` of the report's format: text, json, csv, junit, github or html")
	fix := command.Flags().Bool("fix", false, "print a patch that puts each link in and mends dead ones, instead of the report")
	write := command.Flags().Bool("write", false, "make the changes of --fix in the files themselves")
	guesses := command.Flags().Bool("accept-suggestions", false, "with --fix or --write, also link a near miss to its suggestion")
	selected, verifying := selectionFlags(command), verifyFlags(command)

	return withSettings(command, func(command *cobra.Command, paths []string, settings config.Settings) error {
		format, err := manuscript.FormatNamed(*formatName)
		if err != nil {
			return err
		}
		if *guesses && !*fix && !*write {
			return errors.New("--accept-suggestions needs --fix or --write")
		}
		findings, verify := scanPaths(command, paths, scan.Options{KeepEditable: *fix || *write}, *selected), verifying(settings)
		checked, err := check.Run(findings, verify)
		if err != nil {
			return err
		}
		out := os.Stdout
		if *fix && !*write { // standard output is for the patch alone
			out = os.Stderr
		}
		if format.Name == textFormat {
			err = manuscript.Table(out, checked, term.IsTerminal(int(out.Fd())) && os.Getenv("NO_COLOR") == "")
		} else {
			err = format.Write(out, checked)
		}
		if !*guesses {
			verify = nil
		}
		if err == nil && (*fix || *write) {
			err = applyFix(findings, checked, verify, *write)
		}
		if err != nil {
			return err
		}
		return &exitError{code: report.CheckExitCode(checked)}
	}, verifySettings...)
}

func applyFix(findings *scan.Findings, checked *check.Report, verify check.Verify, write bool) error {
	fix, err := check.Plan(findings, checked, verify)
	if err != nil {
		return err
	}
	notes, outcome := fix.Notes, "Links put in"
	if write {
		err = fix.Write()
	} else {
		patch, leftOut := fix.Patch()
		notes, outcome = append(notes, leftOut...), "Links to put in"
		_, err = os.Stdout.Write(patch)
	}
	for _, note := range notes {
		fmt.Fprintln(os.Stderr, "datagate:", output.Printable(note))
	}
	if err == nil {
		fmt.Fprintf(os.Stderr, "%s: %d. Files: %d.\n", outcome, fix.Links, len(fix.Changes))
	}
	return err
}
