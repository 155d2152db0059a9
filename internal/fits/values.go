package fits

import (
	"fmt"
	"regexp"
	"strings"
)

// Merging and aspect tools write these where there is no one dataset.
var placeholder = regexp.MustCompile(`(?i)^(merged|unknown|none|null|n/?a|undefined|tbd|)$|^(ads/sa\.cxo#obs|10\.25574)/0+$`)

// IsPlaceholder reports whether a value stands for "nothing to say".
func IsPlaceholder(value string) bool { return placeholder.MatchString(value) }

// TextCards returns the cards that give a keyword a string of printable ASCII:
// one, or several by the convention for long strings. A comment that does not
// fit is left out.
func TextCards(keyword, value, comment string) []string {
	const room = CardSize - len("KEYWORD = '&'")
	var cards []string
	start, rest := fmt.Sprintf("%-8s= ", keyword), strings.ReplaceAll(value, "'", "''")
	for len(rest) > room+1 {
		end := room - strings.Count(rest[:room], "'")%2 // a doubled quote stays together
		cards = append(cards, fmt.Sprintf("%-*s", CardSize, start+"'"+rest[:end]+"&'"))
		start, rest = "CONTINUE  ", rest[end:]
	}
	last := fmt.Sprintf("%s'%-8s'", start, rest)
	if commented := last + " / " + comment; len(commented) <= CardSize {
		last = commented
	}
	return append(cards, fmt.Sprintf("%-*s", CardSize, last))
}
