// Package check joins a scan's findings with their verdicts, and puts the links
// that result into the manuscript.
package check

import (
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/scan"
	"github.com/datagate/datagate/verifier"
)

// Report is a checked manuscript.
type Report struct {
	// Results has each identifier once, datasets first.
	Results  []Result       `json:"results"`
	Files    []string       `json:"files"`
	Problems []scan.Problem `json:"problems"`
}

// Result is a verdict, and where the manuscript has its identifier.
type Result struct {
	verifier.Result
	scan.Mentions
}

// IsWrong reports whether the author has to do something about it.
func (r Result) IsWrong() bool { return IsWrong(r.Result) }

// IsWrong reports whether a verdict is neither an outage nor leads anywhere.
func IsWrong(r verifier.Result) bool {
	return r.Status != verifier.Unavailable && (r.Status != verifier.Known || len(r.Locations) == 0)
}

// Verify returns one result for each input, in their order.
type Verify func(inputs []string) ([]verifier.Result, error)

// Run verifies the findings. Malformed items go along, for the sake of their suggestions.
func Run(findings *scan.Findings, verify Verify) (*Report, error) {
	inputs := make([]string, len(findings.Items))
	for i, item := range findings.Items {
		inputs[i] = item.Input
	}
	verdicts, err := verify(inputs)
	if err != nil {
		return nil, err
	}
	report := &Report{Results: make([]Result, len(inputs)), Files: findings.Files, Problems: findings.Problems}
	warnOfMismatches(findings, verdicts)
	for i, item := range findings.Items {
		verdict := verdicts[i]
		if item.Identifier == "" {
			verdict = verifier.Result{Input: item.Input, Status: verifier.Invalid, Locations: []verifier.Location{}, Notes: item.Notes, Suggestion: verdict.Suggestion}
		} else {
			verdict.Notes = merged(item.Notes, verdict.Notes)
		}
		report.Results[i] = Result{verdict, item.Mentions}
	}
	return report, nil
}

// merged keeps the notes on the manuscript's own spelling, which the verifier did not see.
func merged(scanned, verified []string) []string {
	notes := []string{}
	for _, note := range slices.Concat(scanned, verified) {
		if !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}

// warnOfMismatches finds a link that prints a legacy identifier, and leads to another dataset's DOI.
func warnOfMismatches(findings *scan.Findings, verdicts []verifier.Result) {
	dois := map[*scan.Item]string{}
	for i, item := range findings.Items {
		dois[item] = verdicts[i].DOI
	}
	for _, item := range findings.Items {
		for i, o := range item.Occurrences {
			if printed, linked := dois[o.Printed], dois[item]; printed != "" && linked != "" && !strings.EqualFold(printed, linked) {
				item.Occurrences[i].Warning = scan.Mismatch
			}
		}
	}
}
