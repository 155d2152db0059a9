// Package check joins a scan's findings with their verdicts, and puts the links
// that result into the manuscript.
package check

import (
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/verifier"
)

// Report is a checked manuscript.
type Report struct {
	// Results has each identifier once, datasets first and uncited entries last.
	Results  []Result       `json:"results"`
	Files    []string       `json:"files"`
	Problems []scan.Problem `json:"problems"`
}

// Cited returns the results that the paper cites, which alone can fail it.
func (r *Report) Cited() []Result {
	return slices.DeleteFunc(slices.Clone(r.Results), func(result Result) bool { return !result.Cited })
}

// Uncited returns the results that stand only in entries of a bibliography that the paper does not cite.
func (r *Report) Uncited() []Result {
	return slices.DeleteFunc(slices.Clone(r.Results), func(result Result) bool { return result.Cited })
}

// Result is a verdict, and where the manuscript has its identifier.
type Result struct {
	verifier.Result
	scan.Mentions
}

// IsWrong reports whether the author has to do something about it.
func (r Result) IsWrong() bool { return r.Cited && IsWrong(r.Result) }

// IsWrong reports whether a verdict is neither an outage nor leads anywhere.
func IsWrong(r verifier.Result) bool {
	return r.Status != verifier.Unavailable && (r.Status != verifier.Known || len(r.Locations) == 0)
}

// Verify returns one result for each input, in their order.
type Verify func(inputs []string) ([]verifier.Result, error)

// verdicts has the result for each input that was verified.
type verdicts map[string]verifier.Result

// Inputs returns all that [Run] verifies: each item, and each other way to read a place that
// is in doubt. Malformed items go along, for the sake of their suggestions.
func Inputs(findings *scan.Findings) []string {
	var inputs []string
	listed := map[string]bool{"": true}
	add := func(input string) {
		if !listed[input] {
			listed[input] = true
			inputs = append(inputs, input)
		}
	}
	for _, item := range findings.Items {
		add(item.Input)
		add(item.Meant)
		for _, place := range item.Occurrences {
			if place.Doubt != nil {
				for _, reading := range place.Doubt.Readings {
					add(reading.String())
				}
			}
		}
	}
	return inputs
}

// Run verifies the findings, and settles their doubts. Afterwards they have one item for each of the report's results.
func Run(findings *scan.Findings, verify Verify) (*Report, error) {
	inputs := Inputs(findings)
	results, err := verify(inputs)
	if err != nil {
		return nil, err
	}
	known := make(verdicts, len(inputs))
	for i, input := range inputs {
		known[input] = results[i]
	}
	findings.Settle(known.choose)
	known.warnOfMismatches(findings)
	report := &Report{Results: make([]Result, len(findings.Items)), Files: findings.Files, Problems: findings.Problems}
	for i, item := range findings.Items {
		report.Results[i] = Result{known.of(item), item.Mentions}
	}
	return report, nil
}

// of returns the verdict on an item, with what the scan has to say of it.
func (v verdicts) of(item *scan.Item) verifier.Result {
	verdict := v[item.Input]
	if item.Identifier == "" {
		verdict = verifier.Result{
			Input: item.Input, Status: verifier.Invalid, Locations: []verifier.Location{}, Suggestion: verdict.Suggestion,
		}
	}
	verdict.Notes = merged(item.Notes, verdict.Notes)
	isDead := verdict.Status == verifier.Invalid || verdict.Status == verifier.Unknown
	if item.Meant != "" && isDead && v[item.Meant].Status == verifier.Known {
		verdict.Suggestion = item.Meant
		if item.Identifier != "" {
			verdict.Notes = append(verdict.Notes,
				"A link to it is dead, because the link ends in a mark that the DOI does not have.")
		}
	}
	return verdict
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
func (v verdicts) warnOfMismatches(findings *scan.Findings) {
	for _, item := range findings.Items {
		for i, place := range item.Occurrences {
			if place.Printed == nil {
				continue
			}
			printed, linked := v[place.Printed.Input].DOI, v[item.Input].DOI
			if printed != "" && linked != "" && !strings.EqualFold(printed, linked) {
				item.Occurrences[i].Warning = scan.Mismatch
			}
		}
	}
}
