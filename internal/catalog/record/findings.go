package record

import (
	"fmt"
	"slices"
	"strings"
)

const maxFindings = 50

// Findings are what is wrong with a record, and what deserves a look.
type Findings struct{ Problems, Warnings []string }

// Problemf notes something that keeps the record from being stored.
func (f *Findings) Problemf(format string, arguments ...any) {
	f.Problems = appendFindings(f.Problems, fmt.Sprintf(format, arguments...))
}

// Warnf notes something that does not.
func (f *Findings) Warnf(format string, arguments ...any) {
	f.Warnings = appendFindings(f.Warnings, fmt.Sprintf(format, arguments...))
}

func appendFindings(list []string, findings ...string) []string {
	for _, finding := range findings {
		if len(list) == maxFindings {
			list = append(list, "and more")
		} else if len(list) < maxFindings && !slices.Contains(list, finding) {
			list = append(list, finding)
		}
	}
	return list
}

// InvalidError reports a record that cannot be stored, or not published.
type InvalidError struct{ Problems []string }

func (e *InvalidError) Error() string { return strings.Join(e.Problems, "; ") }

// Invalidf returns an [InvalidError] with one problem.
func Invalidf(format string, arguments ...any) error {
	return &InvalidError{[]string{fmt.Sprintf(format, arguments...)}}
}

// Err returns an [InvalidError] if there are problems.
func (f *Findings) Err() error {
	if len(f.Problems) == 0 {
		return nil
	}
	return &InvalidError{f.Problems}
}
