package scan

import (
	"regexp"
	"strings"

	"github.com/datagate/datagate/identifier"
)

// whole reads a value that is meant as one identifier, and so is taken as
// written, a final full stop included. A list is not one.
func whole(value string) (identifier.ID, bool) {
	id, err := identifier.Parse(value)
	if err != nil || gluedAt(strings.TrimSpace(value)) >= 0 {
		return identifier.ID{}, false
	}
	isCut := strings.HasPrefix(id.Key(), "10/") && isNumber(id.Local())
	return id, !isCut && !strings.Contains(value, ",10.") && !strings.Contains(value, ";10.")
}

func isDOILink(value string) bool {
	_, path, found := strings.Cut(strings.ToLower(value), "doi.org/")
	return found && path != "" && !strings.HasPrefix(path, "api/")
}

// doiLabel is what people write before a DOI in a field that is meant for the DOI alone.
var doiLabel = regexp.MustCompile(`(?i)^(?:doi\s*:\s*|doi\s+)+`)

// joinedValue returns a value that is meant as one identifier or address without the white
// space at which it was wrapped. It leaves the value as it is unless the join is certain.
func joinedValue(value string) string {
	if !strings.ContainsAny(value, whiteSpace) {
		return value
	}
	rest := strings.Trim(doiLabel.ReplaceAllString(value, ""), whiteSpace)
	at := upTo(rest, 0, whiteSpace)
	joined := rest[:at]
	for at < len(rest) {
		start := skipOver(rest, at, whiteSpace)
		isWrapped := strings.ContainsAny(rest[at:start], "\r\n")
		at = upTo(rest, start, whiteSpace)
		if joined == "" || !isRestOfValue(joined, rest[start:at], isWrapped) {
			return value
		}
		joined += rest[start:at]
	}
	return joined
}

// isRestOfValue tells the rest of an identifier from a remark after it, or from a second one.
func isRestOfValue(before, word string, isWrapped bool) bool {
	if _, err := identifier.Parse(before); err != nil || strings.HasSuffix(before, "org/10.") {
		return true // it is no identifier without the word
	}
	switch {
	case strings.HasSuffix(before, ",") || strings.HasSuffix(before, ";") && !strings.HasPrefix(word, "2"):
		return false
	case startsAnew.MatchString(word) || yearOrVolume.MatchString(word) && !isDangling(before):
		return false
	case !isWordByte(word[0]):
		return leadingMark.MatchString(word) || word == "."
	}
	isCapitalised := ordinaryWord.MatchString(word) && word[0] < 'a'
	return hasDigit(word) || isDangling(before) || isWrapped && !isCapitalised
}

// doiField records what a field holds that is meant for one DOI, such as BibTeX's doi.
// It returns the item if the whole value is one identifier.
func (d *document) doiField(value string, m mention) *Item {
	value = joinedValue(strings.TrimSpace(value))
	if hasPrefixFold(value, "10.") && !strings.Contains(value, "/") {
		value = percentDecoded(value)
	}
	if _, isWhole := whole(value); isWhole {
		return d.foundHit(identify(value), m)
	}
	if d.inValue(value, plainText, m) == 0 {
		d.broken(value, true, m)
	}
	return nil
}
