package record

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	conjunction = regexp.MustCompile(`,?[\s\pZ]+(?:and|AND|&)[\s\pZ]+`)
	// initials are as in "J.", "J.-P.", "J. R. R." and "JR".
	initials         = regexp.MustCompile(`^(\p{Lu}\p{Ll}?\.[\pZ-]*|\p{Lu}[\pZ-]+)*(\p{Lu}\p{Ll}?\.|\p{Lu}{1,2})$`)
	anInitial        = regexp.MustCompile(`(^|[\pZ.-])\p{Lu}(\.|$)`)
	generation       = regexp.MustCompile(`^(Jr|Sr|II|III|IV)\.?$`)
	andOthers        = regexp.MustCompile(`^(et al\.?|others)$`)
	inBraces         = regexp.MustCompile(`^\{[^{}]*\}$`)
	organisationWord = regexp.MustCompile(`(?i)\b(univ|institu|observator|laborator|depart|dept|minist|administ|` +
		`scien|research|technolog|astro|geo(l|p|s|d)|seismo|ocean|atmosph|physic|chemi|biolog|environment|` +
		`engineer|develop|nation|international|collabor|consorti|associat|foundation|societ|academ|facult|` +
		`archive|librar|museum|survey|mission|project|program|telescope|network|facilit|service)|` +
		`(?i:\b(of|for|the|team|group|cent(er|re)s?|school|college|agency|office|division|council|bureau|` +
		`space|earth|data|health|energy|inc|ltd|llc|gmbh|co|company|sons)\b)`)
	particles = strings.Fields("van von der den de del della di da dos du la le ten ter al el bin y")
)

// SplitAuthors splits a list of names at semicolons, bars and lines, and the names
// of people also at "and" and at commas. Braces keep a name whole, as in BibTeX.
// It is not sure where the words could as well be read another way.
func SplitAuthors(list string) (people []string, isSure bool) {
	isSure = true
	items := splitAt(nameSeparators, list)
	for _, item := range items {
		item = strings.TrimSpace(item)
		if len(items) > 1 {
			item = strings.TrimPrefix(item, "and ")
		}
		split, sure := splitConjoined(item)
		// Where semicolons have set the names apart, only plain evidence splits them further.
		if !sure && len(items) > 1 {
			split, sure = []string{item}, true
		}
		for _, name := range split {
			if inBraces.MatchString(name) {
				name = strings.TrimSpace(name[1 : len(name)-1])
			}
			if name != "" {
				people = append(people, name)
			}
		}
		isSure = isSure && sure
	}
	return people, isSure
}

// splitConjoined splits at "and" if some part is plainly a person, or all parts could be people.
func splitConjoined(item string) (people []string, isSure bool) {
	parts := splitOutsideBraces(item)
	if len(parts) == 1 {
		return splitAtCommas(item, false)
	}
	// In "Jane Doe, Rick Roe and Ed Poe", the last name shows that the comma is not inside one.
	last := parts[len(parts)-1]
	isGivenFirst := !strings.Contains(last, ",") && len(strings.Fields(last)) > 1 && couldBeName(last)
	isSure = true
	for _, part := range parts {
		split, sure := splitAtCommas(part, isGivenFirst)
		people = append(people, split...)
		isSure = isSure && sure
	}
	switch {
	case slices.ContainsFunc(people, isClearlyOneName):
		return rejoinOrganisations(people), isSure
	case every(people, couldBeName):
		return people, false
	}
	return []string{item}, !slices.ContainsFunc(people, isFullName)
}

func splitOutsideBraces(item string) []string {
	var parts []string
	start := 0
	for _, span := range conjunction.FindAllStringIndex(item, -1) {
		if before := item[start:span[0]]; strings.LastIndex(before, "{") <= strings.LastIndex(before, "}") {
			parts = append(parts, before)
			start = span[1]
		}
	}
	return append(parts, item[start:])
}

// rejoinOrganisations puts together again the halves of a name such as "Department of Physics and Astronomy".
func rejoinOrganisations(parts []string) []string {
	isOrganisation := func(name string) bool { return !inBraces.MatchString(name) && organisationWord.MatchString(name) }
	var joined []string
	for _, part := range parts {
		last := len(joined) - 1
		startsAnother := strings.HasPrefix(strings.ToLower(part), "the ")
		if last >= 0 && isOrganisation(joined[last]) && isOrganisation(part) && !startsAnother {
			joined[last] += " and " + part
		} else {
			joined = append(joined, part)
		}
	}
	return joined
}

// splitAtCommas tells commas between people from those inside a name. With isGivenFirst, the
// rest of the list has shown that its names are written as "Jane Doe".
func splitAtCommas(item string, isGivenFirst bool) (people []string, isSure bool) {
	var pieces []string
	for piece := range strings.SplitSeq(item, ",") {
		piece = strings.TrimSpace(piece)
		last := len(pieces) - 1
		switch {
		case piece == "":
		case last >= 0 && (generation.MatchString(piece) || andOthers.MatchString(piece)):
			pieces[last] += ", " + piece
		default:
			pieces = append(pieces, piece)
		}
	}
	whole := []string{item}
	if len(pieces) < 2 || inBraces.MatchString(item) {
		return whole, true
	}
	if people, found := pairWithInitials(pieces); found && len(people) > 1 {
		return people, true
	}
	switch {
	case !every(pieces, couldBeName):
		return whole, true
	case every(pieces, func(piece string) bool { return isFullName(piece) && anInitial.MatchString(piece) }):
		return pieces, true
	case every(pieces, isFullName) && (len(pieces) > 2 || isGivenFirst):
		return pieces, false
	case len(pieces) == 2:
		// "García Márquez, Gabriel José" is one person, and "Jane Doe, Rick Roe" two.
		isOnePerson := !every(pieces, isFullName) || anInitial.MatchString(pieces[1]) || hasParticleFirst(pieces[0])
		return whole, isOnePerson
	case len(pieces)%2 == 0:
		for pair := range slices.Chunk(pieces, 2) {
			people = append(people, strings.Join(pair, ", "))
		}
		return people, false
	}
	return whole, false
}

// pairWithInitials reads "Doe, J., Roe, R., The Sample Team", in which only an organisation has no initials.
func pairWithInitials(pieces []string) (people []string, found bool) {
	for i := 0; i < len(pieces); i++ {
		switch {
		case i+1 < len(pieces) && isInitials(pieces[i+1]) && couldBeName(pieces[i]):
			people = append(people, pieces[i]+", "+pieces[i+1])
			found = found || strings.Contains(pieces[i+1], ".") || len(people) > 1
			i++
		case organisationWord.MatchString(pieces[i]) || inBraces.MatchString(pieces[i]):
			people = append(people, pieces[i])
		default:
			return nil, false
		}
	}
	return people, found
}

// withoutEnding drops what follows a comma, such as "Jr.", and a closing "et al.".
func withoutEnding(name string) string {
	name, _, _ = strings.Cut(name, ",")
	return strings.TrimSuffix(name, " et al.")
}

func isInitials(piece string) bool { return initials.MatchString(withoutEnding(piece)) }

func hasParticleFirst(name string) bool {
	first, _, _ := strings.Cut(name, " ")
	return slices.Contains(particles, strings.ToLower(first))
}

// couldBeName accepts a few capitalised words, none of which is usual in the name of an organisation.
func couldBeName(name string) bool {
	words := strings.Fields(withoutEnding(name))
	return len(words) <= 5 && !organisationWord.MatchString(name) && every(words, func(word string) bool {
		first, _ := utf8.DecodeRuneInString(word)
		isCapitalised := unicode.IsLetter(first) && !unicode.IsLower(first)
		return isCapitalised || slices.Contains(particles, word) || strings.HasPrefix(word, "d'")
	})
}

func isFullName(name string) bool {
	return couldBeName(name) && len(strings.Fields(withoutEnding(name))) > 1 && !isInitials(name)
}

// isClearlyOneName accepts "Doe, Jane", "J. Doe" and a name in braces.
func isClearlyOneName(name string) bool {
	if inBraces.MatchString(name) {
		return true
	}
	return couldBeName(name) && (strings.Contains(name, ",") || isFullName(name) && anInitial.MatchString(name))
}

func every(items []string, accept func(string) bool) bool {
	return !slices.ContainsFunc(items, func(item string) bool { return !accept(item) })
}

func countOf(count int, noun string) string {
	if count == 1 {
		return "one " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
