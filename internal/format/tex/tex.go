// Package tex escapes text for TeX. What it writes is ASCII, and compiles under
// pdflatex without any package.
package tex

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Text returns what prints as s. A character that TeX's standard fonts lack
// prints as its nearest plain form, or else as its code, such as [U+661F].
func Text(s string) string {
	var out strings.Builder
	for rest := []rune(norm.NFC.String(s)); len(rest) > 0; {
		text, used := script(rest)
		if used == 0 {
			text, used = letterWithMarks(rest)
		}
		out.WriteString(text)
		rest = rest[used:]
	}
	return out.String()
}

// inMath has outer braces so that BibTeX takes it for one character.
func inMath(formula string) string { return `{\ensuremath{` + formula + `}}` }

// script converts the superscripts or subscripts that text starts with, and returns how many they are.
func script(text []rune) (_ string, used int) {
	for _, kind := range scripts {
		var plain strings.Builder
		for used < len(text) && strings.ContainsRune(kind.characters, text[used]) {
			plain.WriteString(norm.NFKD.String(string(text[used])))
			used++
		}
		if used > 0 {
			return inMath("{}" + kind.operator + "{" + strings.ReplaceAll(plain.String(), "−", "-") + "}"), used
		}
	}
	return "", 0
}

// letterWithMarks converts the first character with the combining marks that follow it.
func letterWithMarks(text []rune) (_ string, used int) {
	used = 1
	for used < len(text) && unicode.Is(unicode.Mn, text[used]) {
		used++
	}
	if known, found := lookUp(text[0]); found && used == 1 {
		return known, 1
	}
	parts := []rune(norm.NFD.String(string(text[:used])))
	base, marks := parts[0], parts[1:]
	if base > unicode.MaxASCII || !unicode.IsLetter(base) {
		// TeX's accents are for Latin letters, so any other character goes without.
		return character(text[0], base), used
	}
	return accented(base, marks), used
}

func accented(base rune, marks []rune) string {
	letter := string(base)
	for i, mark := range marks {
		accent, known := accents[mark]
		if !known || i == maxAccents {
			break
		}
		if letter == "i" && !strings.ContainsRune(marksBelow, mark) {
			letter = `\i`
		}
		letter = accent + "{" + letter + "}"
	}
	if letter == string(base) {
		return letter
	}
	return "{" + letter + "}"
}

// character converts one that takes no accent. Base is the same without its marks.
func character(whole, base rune) string {
	for _, r := range []rune{whole, base} {
		if known, found := lookUp(r); found {
			return known
		}
	}
	plain := norm.NFKC.String(string(whole))
	switch {
	case unicode.IsSpace(whole):
		return " "
	case unicode.In(whole, unicode.Cc, unicode.Cf, unicode.Mn):
		return ""
	case plain != string(whole): // a ligature, a fraction, a wide letter or their like
		return Text(plain)
	}
	return fmt.Sprintf("{[U+%04X]}", whole)
}

func lookUp(r rune) (string, bool) {
	if text, found := textSymbols[r]; found {
		return text, true
	}
	if r >= ' ' && r <= '~' {
		return string(r), true
	}
	if formula, found := mathSymbols[r]; found {
		return inMath(formula), true
	}
	latin, found := cyrillic[unicode.ToLower(r)]
	if latin != "" && unicode.IsUpper(r) {
		latin = strings.ToUpper(latin[:1]) + latin[1:]
	}
	return latin, found
}

// address escapes what would end a macro's argument. hyperref takes the rest as it is.
var address = strings.NewReplacer("%", `\%`, "#", `\#`)

// URL returns a link as \dataset, \href and \url take it.
func URL(link string) string { return address.Replace(PercentEncode(link)) }

// PercentEncode encodes the bytes of a link or a DOI that TeX cannot read as they stand.
func PercentEncode(link string) string {
	var out strings.Builder
	for _, b := range []byte(link) {
		if b < ' ' || b > '~' || b == '{' || b == '}' || b == '\\' {
			fmt.Fprintf(&out, "%%%02X", b)
		} else {
			out.WriteByte(b)
		}
	}
	return out.String()
}
