// Package report writes what the command line prints, for people and for programs.
package report

import (
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/verifier"
)

// The exit codes of the command line.
const (
	ExitOK          = 0
	ExitWrong       = 1
	ExitUsage       = 2
	ExitUnavailable = 3
)

// ExitCode sums results up for a pipeline.
func ExitCode(results []verifier.Result) int {
	code := ExitOK
	for _, result := range results {
		switch {
		case result.Status == verifier.Unavailable:
			code = ExitUnavailable
		case check.IsWrong(result):
			return ExitWrong
		}
	}
	return code
}

// CheckExitCode sums a report up for a pipeline. What was not read cannot be called well.
func CheckExitCode(r *check.Report) int {
	if scan.Unreadable(r.Problems) {
		return ExitUsage
	}
	var cited []verifier.Result
	for _, result := range r.Cited() {
		cited = append(cited, result.Result)
	}
	return ExitCode(cited)
}
