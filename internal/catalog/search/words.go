package search

import (
	"cmp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const maxWord = 60 // characters

// words splits text into lower-case words without accents. Letters are split from digits, so
// that M31 is the same as M 31. Numbers lose their leading zeros, and each ideograph is a word.
func words(text string) (all []string) {
	var word []rune
	endWord := func() {
		if len(word) > 0 {
			clipped := string(word[:min(len(word), maxWord)])
			all = append(all, cmp.Or(strings.TrimLeft(clipped, "0"), "0"))
		}
		word = word[:0]
	}
	for _, r := range norm.NFKD.String(text) {
		switch {
		case r > unicode.MaxASCII && unicode.Is(unicode.Mn, r): // An accent is dropped.
		case !unicode.IsLetter(r) && !unicode.IsDigit(r):
			endWord()
		case r > unicode.MaxASCII && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana):
			endWord()
			all = append(all, string(r))
		default:
			if len(word) > 0 && unicode.IsDigit(word[0]) != unicode.IsDigit(r) {
				endWord()
			}
			word = append(word, unicode.ToLower(r))
		}
	}
	endWord()
	return all
}

func wordTerms(texts ...string) (terms []string) {
	for _, text := range texts {
		for _, word := range words(text) {
			terms = append(terms, wordTerm+word)
		}
	}
	return terms
}

// nameTerms returns one term for each whole name.
func nameTerms(kind string, names ...string) (terms []string) {
	for _, name := range names {
		if joined := []rune(strings.Join(words(name), "")); len(joined) > 0 {
			terms = append(terms, kind+string(joined[:min(len(joined), 2*maxWord)]))
		}
	}
	return terms
}
