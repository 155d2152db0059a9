// Package fdsn is FDSN's services for seismic networks: the mapping from codes
// to DOIs, the review of changes to it, and the records of the DOIs that are minted here.
package fdsn

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Name is a network's code, and its start year if that is said.
type Name struct {
	Code string
	Year int
}

var (
	nameForm = regexp.MustCompile(`^(?:FDSN:)?([A-Z0-9]{1,8})(?:[_ ](\d{4}))?$`)
	// reusedCode is a classic temporary code, which needs its year.
	reusedCode = regexp.MustCompile(`^[0-9XYZ][A-Z0-9]$`)
	// datedCode is a newer temporary code, which has its year in it.
	datedCode = regexp.MustCompile(`^([A-Z0-9]{1,4})((?:19|20|21)\d\d)$`)
)

// ParseName reads GE, XQ_2007, FDSN:XQ2007 and SEIS2018, in any letter case.
func ParseName(text string) (Name, error) {
	match := nameForm.FindStringSubmatch(strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' {
			return r - 'a' + 'A'
		}
		return r
	}, strings.TrimSpace(text)))
	if match == nil {
		return Name{}, fmt.Errorf("%.40q is not a network such as GE or XQ_2007: a code has one to eight letters and digits", text)
	}
	if dated := datedCode.FindStringSubmatch(match[1]); dated != nil && match[2] == "" && reusedCode.MatchString(dated[1]) {
		match = dated
	}
	year, _ := strconv.Atoi(match[2])
	if match[2] != "" && year == 0 {
		return Name{}, fmt.Errorf("%.40q has no start year", text)
	}
	return Name{match[1], year}, nil
}

// IsReused reports whether other deployments can have had the code.
func (n Name) IsReused() bool { return reusedCode.MatchString(n.Code) }

// IsTemporary reports whether the code is for a deployment that ends.
func (n Name) IsTemporary() bool { return n.IsReused() || datedCode.MatchString(n.Code) }

// IsAmbiguous reports whether the name lacks the year that it needs.
func (n Name) IsAmbiguous() bool { return n.IsReused() && n.Year == 0 }

// ID returns the name as DOIs and pages have it: with a year only if the code is reused.
func (n Name) ID() string {
	if n.IsReused() && n.Year != 0 {
		return fmt.Sprintf("%s_%d", n.Code, n.Year)
	}
	return n.Code
}

// String returns the name as it was said.
func (n Name) String() string { return strings.TrimSuffix(fmt.Sprintf("%s_%d", n.Code, n.Year), "_0") }

// Identifier returns the name as a source identifier.
func (n Name) Identifier() string { return "FDSN:" + strings.Replace(n.ID(), "_", "", 1) }
