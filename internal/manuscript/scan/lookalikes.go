package scan

import (
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
)

var (
	decimal = regexp.MustCompile(`^[-+]?(\d+)(?:\.(\d+))?(?:[eE][-+]?\d+)?$`)
	unit    = regexp.MustCompile(`^\(?(?:[kcmnuµGM]?(?:s|m|g|pc|Hz|eV|Jy|yr|sr|K|W|V|l|L)|` +
		`sec|min|hr?|d|day|year|deg|rad|arcsec|arcmin|pix|pixel|beam|mol|sqrt|pi|[A-Za-z])(?:-?[23])?(?:[/()].*)?$`)
)

// decimalPublishers are the prefixes of societies whose DOIs end like a decimal number, as 10.2514/3.2613 does.
var decimalPublishers = strings.Fields(
	"10.1063 10.1115 10.1116 10.1117 10.1118 10.1119 10.1121 10.1122 10.1149 10.2514")

// isArithmetic reports whether something shaped like a DOI is rather a ratio or
// a rate: 10.2534/3.1, or 10.1234/s.
func isArithmetic(doi string) bool {
	prefix, suffix, _ := strings.Cut(doi, "/")
	if suffix == "" || len(suffix) > 16 {
		return false
	}
	number := decimal.FindStringSubmatch(suffix)
	if number == nil {
		return unit.MatchString(suffix)
	}
	integer, fraction := number[1], number[2]
	places := len(prefix) - len("10.")
	if fraction == "" {
		return len(integer) < 3 || len(integer) == 3 && places != 5 // 10.25574/104 is in use
	}
	if slices.Contains(decimalPublishers, prefix) && len(fraction) >= 3 {
		return false
	}
	// A ratio's two numbers have about as many places. Many DOIs are like 10.1190/1.10903.
	return len(integer) <= 3 && (len(fraction) <= places || len(fraction) == places+1 && len(integer) > 1)
}

// followsWordDOI reports whether "doi" stands shortly before a place, which settles that a DOI is meant.
func followsWordDOI(text string, at int) bool {
	return strings.Contains(strings.ToLower(text[max(0, at-16):at]), "doi")
}

var parameter = regexp.MustCompile(`[/:.=_-]#[1-9](\D|$)`)

// isTemplate reports whether a token has a macro's parameter in it, as 10.25574/#1 has.
func isTemplate(token string) bool {
	_, rest, found := strings.Cut(token, "#")
	return found && (isDigit(byteAt(rest, 0)) || strings.Contains(rest, "#")) && parameter.MatchString(token)
}

// isFunder reports whether a DOI is one of the Open Funder Registry's, which name organisations and not works.
func isFunder(id identifier.ID) bool { return strings.HasPrefix(id.Key(), "10.13039/") }
