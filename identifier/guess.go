package identifier

import (
	"slices"
	"strings"
	"unicode"
)

// maxGuesses bounds the upstream work that one miss can cause.
const maxGuesses = 6

// Guesses returns the identifiers that input may have been meant as, the
// likeliest first, and never input's own. Facilities are the ones to match a
// mistyped facility against. A guess can name another dataset: offer it only
// once it has verified, and never follow it silently.
func Guesses(input string, facilities []Scope) []ID {
	if len(input) > maxInputLength {
		return nil
	}
	var guesses []ID
	own, _ := Parse(input)
	offer := func(text string) {
		id, err := Parse(text)
		if err != nil || id.key == own.key || len(guesses) == maxGuesses {
			return
		}
		if !slices.ContainsFunc(guesses, func(other ID) bool { return other.key == id.key }) {
			id.notes = nil
			guesses = append(guesses, id)
		}
	}

	// Typesetting often does several kinds of damage at once, so each repair builds on the last.
	repairs := []func(string) string{trimOneMark, trimPunctuation, typography.Replace, removeSpaces, addADSPrefix}
	written := unwrap(input)
	text := written.text
	for _, repair := range repairs {
		text = unwrap(repair(text)).text
		offer(text)
	}
	offer(typography.Replace(written.text))
	offer(written.undecoded)
	offer(percentDecode(text))
	offer(mendSlashes(text))
	offer(strings.ReplaceAll(text, "--", "-"))
	if head, _, found := strings.Cut(text, "#"); found && strings.HasPrefix(text, "10.") {
		offer(head)
	}
	if rest, isADS := trimAny(percentDecode(text), adsPrefix, adsIVOPrefix); isADS {
		if i := strings.IndexAny(rest, "#/"); i >= 0 {
			for _, facility := range nearest(rest[:i], facilities) {
				offer(adsPrefix + facility + "#" + strings.TrimPrefix(rest[i+1:], "#"))
			}
		}
	}
	return guesses
}

var typography = strings.NewReplacer(
	"\u2010", "-", "\u2011", "-", "\u2012", "-", "\u2013", "-", "\u2014", "-", "\u2015", "-", "\u2212", "-",
	"\ufb00", "ff", "\ufb01", "fi", "\ufb02", "fl", "\ufb03", "ffi", "\ufb04", "ffl", "\ufb05", "st", "\ufb06", "st",
	"\u2044", "/", "\u2215", "/", "\uff0f", "/", "\uff03", "#", "\u266f", "#", "\u223c", "~", "\u02dc", "~",
)

const (
	openingMarks = "([{<\"'`\u2018\u201c\u00ab"
	closingMarks = ".,;:!?)]}>\"'\u2019\u201d\u00bb\u3002/"
)

// trimOneMark removes one final mark. It is tried before trimPunctuation, which would also take a bracket
// that belongs to the identifier.
func trimOneMark(s string) string {
	if s != "" && strings.ContainsRune(".,;:)", rune(s[len(s)-1])) {
		return s[:len(s)-1]
	}
	return s
}

func trimPunctuation(s string) string {
	s = strings.TrimLeft(s, openingMarks)
	trimmed := strings.TrimRight(s, closingMarks)
	if strings.Count(trimmed, "(") > strings.Count(trimmed, ")") && strings.HasPrefix(s[len(trimmed):], ")") {
		return trimmed + ")"
	}
	return trimmed
}

func removeSpaces(s string) string {
	return strings.Join(strings.FieldsFunc(s, unicode.IsSpace), "")
}

// addADSPrefix completes "Sa.CXO#obs/00927".
func addADSPrefix(s string) string {
	if facility, _, found := strings.Cut(s, "#"); found && checkFacility(facility) == nil {
		return adsPrefix + s
	}
	return s
}

// mendSlashes halves doubled slashes, and restores the pair after "ivo:" that
// a proxy may have merged.
func mendSlashes(s string) string {
	s = strings.ReplaceAll(s, "//", "/")
	if rest, found := trimAny(s, "ivo:/"); found {
		return ivoPrefix + rest
	}
	return s
}

// nearest returns the facilities closest to a mistyped one, if any is close.
func nearest(typed string, facilities []Scope) []string {
	if len(typed) > maxFacilityLength {
		return nil
	}
	typed = fold(typed)
	best := 2
	if len(typed) < 5 {
		best = 1
	}
	var names []string
	for _, facility := range facilities {
		name := fold(facility.text)
		distance := editDistance(typed, name, best)
		if strings.HasSuffix(name, "."+typed) { // "CXO" for "Sa.CXO"
			distance = 1
		}
		if distance < best {
			best = distance
			names = nil
		}
		if distance == best {
			names = append(names, facility.text)
		}
	}
	return names
}

// editDistance counts the insertions, deletions and replacements between a and
// b. Any result above limit only means "further than that".
func editDistance(a, b string, limit int) int {
	if len(a)-len(b) > limit || len(b)-len(a) > limit {
		return limit + 1
	}
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			replacing := diagonal
			if a[i] != b[j] {
				replacing++
			}
			diagonal = row[j+1]
			row[j+1] = min(replacing, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
