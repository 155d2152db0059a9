package fits

import (
	"fmt"
	"slices"
	"strings"
)

// IsPlaceholder reports whether a value stands for "nothing to say". Merging
// and aspect tools write these where there is no one dataset.
func IsPlaceholder(value string) bool {
	if stem := strings.TrimRight(value, "0"); stem != value { // the identifier or the DOI of Chandra's "observation 0"
		return strings.EqualFold(stem, "ads/sa.cxo#obs/") || stem == "10.25574/"
	}
	return slices.ContainsFunc(placeholders, func(word string) bool { return strings.EqualFold(word, value) })
}

var placeholders = []string{"", "merged", "unknown", "none", "null", "n/a", "na", "undefined", "tbd"}

// TextCards returns the cards that give a keyword a string of printable ASCII:
// one, or several by the convention for long strings. A comment that does not
// fit is left out.
func TextCards(keyword, value, comment string) []string {
	const room = CardSize - len("KEYWORD = '&'")
	var cards []string
	start := fmt.Sprintf("%-8s= ", keyword)
	rest := strings.ReplaceAll(value, "'", "''")
	for len(rest) > room+1 {
		end := room - strings.Count(rest[:room], "'")%2 // a doubled quote stays together
		cards = append(cards, fmt.Sprintf("%-*s", CardSize, start+"'"+rest[:end]+"&'"))
		start = "CONTINUE  "
		rest = rest[end:]
	}
	last := fmt.Sprintf("%s'%-8s'", start, rest)
	if commented := last + " / " + comment; len(commented) <= CardSize {
		last = commented
	}
	return append(cards, fmt.Sprintf("%-*s", CardSize, last))
}
