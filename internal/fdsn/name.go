package fdsn

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Name is a network's code, and its start year if one was given.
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
	match := nameForm.FindStringSubmatch(upperASCII(strings.TrimSpace(text)))
	if match == nil {
		return Name{}, fmt.Errorf(
			"%.40q is not a network such as GE or XQ_2007: a code has one to eight letters and digits", text)
	}
	code, yearText := match[1], match[2]
	if yearText == "" {
		// XQ2007 is the code XQ with its year, whereas SEIS2018 is a code as a whole.
		if dated := datedCode.FindStringSubmatch(code); dated != nil && reusedCode.MatchString(dated[1]) {
			code, yearText = dated[1], dated[2]
		}
	}
	year, _ := strconv.Atoi(yearText)
	if yearText != "" && year == 0 {
		return Name{}, fmt.Errorf("%.40q has no start year", text)
	}
	return Name{Code: code, Year: year}, nil
}

// upperASCII leaves other letters alone, because [strings.ToUpper] would turn "ſ" into a valid "S".
func upperASCII(text string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' {
			return r - 'a' + 'A'
		}
		return r
	}, text)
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

// String returns the code, with the year if there is one.
func (n Name) String() string {
	if n.Year == 0 {
		return n.Code
	}
	return fmt.Sprintf("%s_%d", n.Code, n.Year)
}

// Identifier returns the name as a source identifier.
func (n Name) Identifier() string { return "FDSN:" + strings.Replace(n.ID(), "_", "", 1) }
