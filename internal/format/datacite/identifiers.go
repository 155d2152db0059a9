package datacite

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// The schemes whose identifiers have check digits that are tested.
const (
	ORCID = "ORCID"
	ROR   = "ROR"
)

// registry is a scheme that can be recognised by its address.
type registry struct {
	scheme, host, base string
}

var registries = []registry{
	{ORCID, "orcid.org", "https://orcid.org/"},
	{ROR, "ror.org", "https://ror.org/"},
	{"ISNI", "isni.org", "https://isni.org/isni/"},
	{"VIAF", "viaf.org", "https://viaf.org/viaf/"},
	{"Wikidata", "wikidata.org", "https://www.wikidata.org/wiki/"},
	{"GND", "d-nb.info", "https://d-nb.info/gnd/"},
}

var (
	// registryPrefix is all that may stand before an ORCID iD or a ROR ID, any number of times.
	registryPrefix = regexp.MustCompile(`(?i)^(?:\s*(?:https?:/+|(?:www\.)?(?:orcid|ror)\.org/+|(?:orcid|ror)[: ]))+`)
	hyphenated     = regexp.MustCompile(`^(\d{4}-){3}\d{3}[\dXx]$`)
	sixteenDigits  = regexp.MustCompile(`^\d{15}[\dX]$`)
	rorForm        = regexp.MustCompile(`^0[0-9a-hjkmnp-tv-z]{6}\d\d$`)
	plainCode      = regexp.MustCompile(`^[\w-]+$`)
	// digitSeparators are spaces and all the dashes that a word processor makes of a hyphen.
	digitSeparators = regexp.MustCompile(`[\s\pZ\p{Pd}\x{2212}]`)
)

// PartyID is the identifier of a person or an organisation, with its scheme.
type PartyID struct{ Text, Scheme, SchemeURI string }

// ID returns the identifier with its scheme.
func (n NameIdentifier) ID() PartyID { return PartyID{n.Text, n.Scheme, n.SchemeURI} }

// ID returns the affiliation's identifier with its scheme.
func (a Affiliation) ID() PartyID { return PartyID{a.Identifier, a.Scheme, a.SchemeURI} }

// Mended returns the identifier as it should be written, or says why it cannot be
// used. One that is right comes back as it is. Nothing is looked up.
func (id PartyID) Mended() (PartyID, error) {
	id.Text = withoutDoubledAddress(strings.TrimSpace(id.Text))
	if id.Text == "" {
		return id, errors.New("it is empty")
	}
	scheme := id.likelyScheme()
	if Fold(scheme) != Fold(id.Scheme) && id.Scheme != "" {
		id.SchemeURI = "" // which was that of the wrong scheme
	}
	id.Scheme = scheme
	var err error
	switch scheme {
	case "":
		err = errors.New("it has no scheme, and is no web address")
	case ORCID:
		id.Text, err = mendCode(id.Text, "orcid.org/", orcidCode)
	case ROR:
		id.Text, err = mendCode(id.Text, "ror.org/", rorCode)
	}
	return id, err
}

// URL returns the page of the identifier, or "" if it has none or is broken.
func (id PartyID) URL() string {
	id, err := id.Mended()
	if err != nil {
		return ""
	}
	known, isKnown := registryNamed(id.Scheme)
	switch {
	case id.Scheme == ORCID || id.Scheme == ROR:
		return known.base + registryPrefix.ReplaceAllString(id.Text, "")
	case isWebAddress(id.Text):
		return id.Text
	case id.Scheme == "ISNI":
		if digits := strings.ReplaceAll(id.Text, " ", ""); hasISNICheckDigit(digits) {
			return known.base + digits
		}
	case isKnown && plainCode.MatchString(id.Text):
		return known.base + id.Text
	}
	return ""
}

func registryNamed(scheme string) (registry, bool) {
	for _, r := range registries {
		if folded := Fold(scheme); folded == Fold(r.scheme) || folded == Fold(r.scheme)+"id" {
			return r, true
		}
	}
	return registry{}, false
}

// schemeAt returns the scheme of the registry that an address is at, or "".
func schemeAt(address string) string {
	host := hostOf(address)
	for _, r := range registries {
		if host == r.host {
			return r.scheme
		}
	}
	return ""
}

// hostOf returns the host of an address, which may lack its "https://".
func hostOf(address string) string {
	if _, rest, found := strings.Cut(address, "://"); found {
		address = rest
	}
	host, _, _ := strings.Cut(address, "/")
	return strings.TrimPrefix(strings.ToLower(host), "www.")
}

func isWebAddress(text string) bool {
	address, err := url.Parse(text)
	return err == nil && address.Host != "" && (address.Scheme == "https" || address.Scheme == "http") &&
		!strings.Contains(text, " ")
}

// withoutDoubledAddress undoes what a form does that puts a registry's address before a whole address.
func withoutDoubledAddress(text string) string {
	last := max(strings.LastIndex(text, "https://"), strings.LastIndex(text, "http://"))
	if last > 0 && text[last-1] == '/' && hostOf(text) == hostOf(text[last:]) {
		return text[last:]
	}
	return text
}

// likelyScheme goes by the identifier's own address first, then by what is stated, and last by its form.
func (id PartyID) likelyScheme() string {
	byAddress := schemeAt(id.Text)
	if byAddress == ORCID || byAddress == ROR {
		return byAddress
	}
	if stated, isKnown := registryNamed(cmp.Or(schemeAt(id.Scheme), id.Scheme)); isKnown {
		return stated.scheme
	}
	if scheme := cmp.Or(strings.TrimSpace(id.Scheme), byAddress, schemeAt(id.SchemeURI)); scheme != "" {
		return scheme
	}
	code := strings.TrimSpace(registryPrefix.ReplaceAllString(id.Text, ""))
	switch {
	case hyphenated.MatchString(code):
		return ORCID
	case rorForm.MatchString(strings.ToLower(code)):
		return ROR
	case isWebAddress(id.Text):
		return "URL"
	}
	return ""
}

// mendCode keeps a code that stands alone or after its registry's address. Any other spelling becomes the address.
func mendCode(text, host string, check func(string) (string, error)) (string, error) {
	code, err := check(strings.Trim(registryPrefix.ReplaceAllString(text, ""), "/ "))
	if err != nil || slices.Contains([]string{code, "https://" + host + code, "http://" + host + code}, text) {
		return text, err
	}
	return "https://" + host + code, nil
}

var errCheckDigit = errors.New("its check digit does not match, so it has a mistake")

func orcidCode(text string) (string, error) {
	digits := strings.ToUpper(digitSeparators.ReplaceAllString(text, ""))
	if !sixteenDigits.MatchString(digits) {
		return "", errors.New("an ORCID iD is sixteen digits, alone or after https://orcid.org/")
	}
	if !hasISNICheckDigit(digits) {
		return "", errCheckDigit
	}
	return digits[:4] + "-" + digits[4:8] + "-" + digits[8:12] + "-" + digits[12:], nil
}

// hasISNICheckDigit tests ISO 7064 MOD 11-2, which ORCID shares with ISNI.
func hasISNICheckDigit(digits string) bool {
	if !sixteenDigits.MatchString(digits) {
		return false
	}
	total := 0
	for _, digit := range digits[:15] {
		total = (total + int(digit-'0')) * 2
	}
	return digits[15] == "0123456789X"[(12-total%11)%11]
}

// rorCode tests ISO 7064 MOD 97-10 over the number that the first seven characters are in Crockford's base 32.
func rorCode(text string) (string, error) {
	code := strings.ToLower(text)
	if !rorForm.MatchString(code) {
		return "", errors.New("a ROR ID is nine characters that start with 0, alone or after https://ror.org/")
	}
	var number int64
	for _, character := range code[:7] {
		number = number*32 + int64(strings.IndexRune("0123456789abcdefghjkmnpqrstvwxyz", character))
	}
	if code[7:] != fmt.Sprintf("%02d", 98-number*100%97) {
		return "", errCheckDigit
	}
	return code, nil
}
