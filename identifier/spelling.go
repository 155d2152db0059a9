package identifier

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/runenames"
)

// spelling is an input with everything removed that cannot change its meaning.
type spelling struct {
	text string
	// undecoded is text without percent-decoding, if that differs.
	undecoded string
	invisible []rune
}

// unwrap removes prefixes and resolver addresses, however they are nested. It percent-decodes only once.
func unwrap(input string) spelling {
	var s spelling
	s.text = s.clean(input)
	inURL := false
	for {
		inner, isURL := trimWrapper(s.text)
		if inner == s.text {
			return s
		}
		if isURL && !inURL {
			inURL = true
			if decoded := percentDecode(inner); decoded != inner {
				s.undecoded = strings.TrimSpace(inner)
				inner = decoded
			}
		}
		s.text = s.clean(inner)
	}
}

// isBare reports whether input plainly has no spelling around it and no forbidden character, as most
// inputs do. Parse then need not search for them.
func isBare(input string) bool {
	for i := range len(input) {
		if c := input[i]; c <= ' ' || c > '~' || c == '\\' {
			return false
		}
	}
	return strings.HasPrefix(input, adsPrefix) || strings.HasPrefix(input, "10.") || strings.HasPrefix(input, ivoPrefix)
}

// clean removes outer spaces, TeX escapes and invisible characters.
func (s *spelling) clean(text string) string {
	if strings.ContainsFunc(text, isInvisible) {
		text = strings.Map(func(r rune) rune {
			if !isInvisible(r) {
				return r
			}
			if !slices.Contains(s.invisible, r) {
				s.invisible = append(s.invisible, r)
			}
			return -1
		}, text)
	}
	return strings.TrimSpace(unescapeTeX(text))
}

func isInvisible(r rune) bool {
	return r > unicode.MaxASCII && unicode.In(r, unicode.Cf, unicode.Variation_Selector)
}

func invisibleNote(invisible []rune) string {
	names := make([]string, len(invisible))
	for i, r := range invisible {
		names[i] = fmt.Sprintf("%U %s", r, strings.ToLower(runenames.Name(r)))
	}
	return "Invisible characters were ignored: " + strings.Join(names, ", ") + "."
}

var texEscapes = strings.NewReplacer(
	`{\#}`, "#", `{\_}`, "_", `{\%}`, "%", `{\&}`, "&", `{\$}`, "$",
	`\#`, "#", `\_`, "_", `\%`, "%", `\&`, "&", `\$`, "$", `\{`, "{", `\}`, "}", `\~{}`, "~", `\^{}`, "^",
	`{\textunderscore}`, "_", `\textunderscore{}`, "_", `\textunderscore `, "_", `\textunderscore`, "_",
	`{\textasciitilde}`, "~", `\textasciitilde{}`, "~", `\textasciitilde `, "~", `\textasciitilde`, "~",
	`{\textless}`, "<", `\textless{}`, "<", `\textless `, "<", `\textless`, "<",
	`{\textgreater}`, ">", `\textgreater{}`, ">", `\textgreater `, ">", `\textgreater`, ">",
)

// unescapeTeX repeats until nothing changes, so that parsing an identifier's
// own text gives the same identifier.
func unescapeTeX(s string) string {
	for strings.Contains(s, `\`) {
		next := texEscapes.Replace(s)
		if next == s {
			break
		}
		s = next
	}
	return s
}

// trimWrapper removes one DOI prefix or resolver address from the front of s.
func trimWrapper(s string) (inner string, isURL bool) {
	for _, prefix := range [...]string{"doi:", "doi ", "info:doi/"} {
		if hasPrefixFold(s, prefix) {
			return s[len(prefix):], false
		}
	}
	if prefix := "urn:doi:"; hasPrefixFold(s, prefix) {
		inner = s[len(prefix):]
		// In this form a colon may stand for the first slash.
		if i := strings.IndexAny(inner, ":/"); i >= 0 && strings.HasPrefix(inner, "10.") {
			inner = inner[:i] + "/" + inner[i+1:]
		}
		return inner, false
	}
	address, hasScheme := trimAny(s, "https://", "http://")
	if path, found := trimAny(address, "doi.org/", "dx.doi.org/", "www.doi.org/", "shortdoi.org/"); found {
		path, _, _ = strings.Cut(path, "?")
		if _, long := firstOutside(path, isAlphanumeric); !long && path != "" {
			path = "10/" + path
		}
		return path, true
	}
	if hasScheme {
		if inner, found := trimResolver(address); found {
			return inner, true
		}
	}
	return s, false
}

func trimAny(s string, prefixes ...string) (string, bool) {
	for _, prefix := range prefixes {
		if hasPrefixFold(s, prefix) {
			return s[len(prefix):], true
		}
	}
	return s, false
}

// percentDecode decodes each %XX and leaves a stray "%" as it is, since links
// in print often escape nothing. A "+" stays a plus.
func percentDecode(s string) string {
	if !strings.Contains(s, "%") {
		return s
	}
	decoded := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		if s[i] == '%' && i+2 < len(s) {
			if value, err := strconv.ParseUint(s[i+1:i+3], 16, 8); err == nil {
				decoded = append(decoded, byte(value))
				i += 2
				continue
			}
		}
		decoded = append(decoded, s[i])
	}
	return string(decoded)
}
