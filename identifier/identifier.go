// Package identifier parses, compares and escapes the identifiers by which
// papers cite datasets, and guesses what a mistyped one may have meant.
//
// It tells spellings from guesses. A spelling (a "doi:" prefix, a TeX escape, a
// resolver's URL) cannot change the meaning, and [Parse] reads through it. A
// guess (a trailing full stop, a typographic dash) could, so [Guesses] offers
// it separately and the caller decides.
package identifier

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Kind is the scheme that an identifier belongs to.
type Kind string

// The kinds of identifier.
const (
	ADS  Kind = "ads"  // ADS/Sa.CXO#obs/00927
	IVO  Kind = "ivo"  // ivo://authority/key?local
	DOI  Kind = "doi"  // 10.25574/00927
	FDSN Kind = "fdsn" // FDSN:GE
)

// MaxLength is the size in bytes of the longest identifier.
const MaxLength = 1024

// maxInputLength leaves room for a URL around a fully percent-encoded identifier.
const maxInputLength = 4 * MaxLength

// ErrNoPrivateID marks an ADS identifier that ends after its facility, which
// is what a server receives when a browser keeps the "#" part to itself.
var ErrNoPrivateID = errors.New(`the "#" and the dataset's own id are missing after the facility`)

// ID is a parsed identifier. Compare two with [ID.Key].
type ID struct {
	kind Kind
	text string
	key  string
	// local is where the part that only the holder understands begins in text,
	// its "#", "?" or "/" included; len(text) if there is none.
	local int
	notes []string
}

// Parse reads an identifier in any of its spellings. The error says in plain
// words why the input is none.
func Parse(input string) (ID, error) {
	if len(input) > maxInputLength {
		return ID{}, errTooLong
	}
	if isBare(input) && len(input) <= MaxLength {
		return parseKind(input)
	}
	if !utf8.ValidString(input) {
		return ID{}, errNotUTF8
	}
	s := unwrap(input)
	id, err := parseBare(s.text)
	if err != nil && s.undecoded != "" {
		id, err = parseKeepingEscapes(s, err)
	}
	if err != nil {
		return ID{}, err
	}
	if len(s.invisible) > 0 {
		id.notes = append([]string{invisibleNote(s.invisible)}, id.notes...)
	}
	return id, nil
}

// parseKeepingEscapes is for a URL whose decoded text is no identifier. In the local part of an ivo://
// identifier, and in the name of a catalog's entry, "%20" is part of the name. For anything else it
// returns decodedErr.
func parseKeepingEscapes(s spelling, decodedErr error) (ID, error) {
	if id, err := parseBare(s.undecoded); err == nil && id.kind == IVO {
		return id, nil
	}
	if doi, entry, found := strings.Cut(s.text, "#"); found && strings.HasPrefix(doi, "10.") {
		return parseBare(doi + "#" + strings.ReplaceAll(entry, " ", "%20"))
	}
	return ID{}, decodedErr
}

var (
	errTooLong = fmt.Errorf("it is longer than the limit of %d bytes", MaxLength)
	errNotUTF8 = errors.New("it holds bytes that are not UTF-8 text")
)

// parseBare reads an identifier whose spellings are already removed.
func parseBare(s string) (ID, error) {
	if err := checkCharacters(s); err != nil {
		return ID{}, err
	}
	return parseKind(s)
}

func parseKind(s string) (ID, error) {
	switch {
	case hasPrefixFold(s, adsPrefix):
		return parseADS(s[len(adsPrefix):])
	case hasPrefixFold(s, adsIVOPrefix):
		return parseADS(s[len(adsIVOPrefix):])
	case hasPrefixFold(s, ivoPrefix):
		return parseIVO(s[len(ivoPrefix):])
	case hasPrefixFold(s, fdsnPrefix):
		return parseFDSN(s[len(fdsnPrefix):])
	case strings.HasPrefix(s, "10."), strings.HasPrefix(s, "10/"):
		return parseDOI(s)
	case hasPrefixFold(s, "http://"), hasPrefixFold(s, "https://"):
		return ID{}, errors.New("it is a web address, but not one of doi.org or of a dataset resolver")
	}
	return ID{}, errors.New(`it starts with none of "ADS/", "ivo://", "10." (a DOI) and "FDSN:"`)
}

func checkCharacters(s string) error {
	switch {
	case s == "":
		return errors.New("it is empty")
	case len(s) > MaxLength:
		return errTooLong
	case !utf8.ValidString(s):
		return errNotUTF8
	}
	position := 0
	for _, r := range s {
		position++
		switch {
		case '!' <= r && r <= '~':
		case unicode.IsSpace(r):
			return fmt.Errorf("it has a space or line break at character %d; give one identifier at a time", position)
		case unicode.IsControl(r), r == utf8.RuneError, r == 0xFFFE, r == 0xFFFF:
			return fmt.Errorf("it has the unprintable character %U at character %d", r, position)
		}
	}
	return nil
}

// Kind returns the identifier's scheme.
func (id ID) Kind() Kind { return id.kind }

// String returns the identifier without any spelling around it.
func (id ID) String() string { return id.text }

// Key returns a string that is equal for two identifiers exactly when they name
// the same thing. Keys are stored, so their form never changes.
func (id ID) Key() string { return id.key }

// Notes returns what a person should know about how the input was read.
func (id ID) Notes() []string { return id.notes }

// Local returns the part that only the identifier's holder understands: an ADS
// private id, an ivo:// query or fragment, or a DOI suffix, each without the
// character that introduces it.
func (id ID) Local() string {
	if id.local >= len(id.text) {
		return ""
	}
	return id.text[id.local+1:]
}

// Facility returns the facility of an ADS identifier, and "" for other kinds.
func (id ID) Facility() string {
	if id.kind != ADS {
		return ""
	}
	return id.text[len(adsPrefix):id.local]
}

// fold lowers ASCII letters only. strings.ToLower would merge DOIs that differ
// in other scripts, and would map the Kelvin sign to "k".
func fold(s string) string {
	var folded []byte
	for i := range len(s) {
		if c := s[i]; 'A' <= c && c <= 'Z' {
			if folded == nil {
				folded = []byte(s)
			}
			folded[i] = c + 'a' - 'A'
		}
	}
	if folded == nil {
		return s
	}
	return string(folded)
}

func hasPrefixFold(s, prefix string) bool {
	// Equal byte lengths keep EqualFold from matching a non-ASCII letter.
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func isAlphanumeric(r rune) bool {
	return isDigit(r) || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
}

// isUnreserved reports whether r needs no escaping anywhere in a URI.
func isUnreserved(r rune) bool {
	return isAlphanumeric(r) || r == '-' || r == '.' || r == '_' || r == '~'
}

// firstOutside returns the first character of s that allowed refuses.
func firstOutside(s string, allowed func(rune) bool) (rune, bool) {
	for _, r := range s {
		if !allowed(r) {
			return r, true
		}
	}
	return 0, false
}
