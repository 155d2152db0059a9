package scan

import (
	"regexp"
	"strings"

	"github.com/datagate/datagate/identifier"
)

var (
	// doiOpening is a DOI, or doi.org's address of one, up to the first character of its suffix.
	doiOpening = regexp.MustCompile(`(?i)^(?:(?:https?://)?(?:dx\.|www\.)?doi\.org/|doi:)*10\.[\d.]+(?:/|%2F).`)
	// runsOn is what is never a part of a DOI, but is often written against its end: an address, another
	// label, the words that follow a DOI in a reference, and percent-encoded markup.
	runsOn = regexp.MustCompile(`(?i:https?://|www\.|(?:dx\.)?doi\.org/|doi:|%3C(?:/|%2F)?[a-z]+(?:%3E|%20|/)|%22|%0A)|` +
		`PMC?ID|\.(?:Epub|Accessed|Retrieved|Available)\b`)
	innerDOI = regexp.MustCompile(`10\.\d{4,5}/\w`)
)

// gluedAt returns where something else starts inside a word that begins as a DOI, or -1.
func gluedAt(word string) int {
	if !mayBeGlued(word) {
		return -1
	}
	from := len(doiOpening.FindString(word))
	if from == 0 {
		return -1
	}
	suffix, _, _ := strings.Cut(word[from:], "?")
	at := -1
	for _, pattern := range []*regexp.Regexp{runsOn, innerDOI} {
		if match := pattern.FindStringIndex(suffix); match != nil && (at < 0 || from+match[0] < at) {
			at = from + match[0]
		}
	}
	return at
}

// mayBeGlued spares most DOIs the patterns.
func mayBeGlued(word string) bool {
	_, rest, _ := strings.Cut(word, "10.")
	return strings.ContainsAny(rest, ":%PEAR") || strings.Count(rest, "/") > 1 || strings.Contains(rest, "www.")
}

// splitGlued reads the first DOI of a token in which it runs together with something else.
func splitGlued(t token) (h hit, isGlued bool) {
	at := gluedAt(t.text)
	if at < 0 {
		return hit{}, false
	}
	h = identify(strings.TrimRight(t.text[:at], ".,;:+&/(-"))
	h.end = t.placeAfter(at)
	// A few registered DOIs do have another in them.
	if joined, err := identifier.Parse(t.bare()); err == nil && h.isFound() && t.text[at] == '1' {
		h.addReading(joined)
	}
	return h, true
}
