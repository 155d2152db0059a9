package identifier

import (
	"errors"
	"fmt"
	"strings"
)

const (
	adsPrefix    = "ADS/"
	ivoPrefix    = "ivo://"
	adsIVOPrefix = ivoPrefix + adsPrefix
	fdsnPrefix   = "FDSN:"

	maxFacilityLength = 64
)

// parseADS reads what follows "ADS/".
func parseADS(s string) (ID, error) {
	facility, private, _ := strings.Cut(s, "#")
	if name, _, slash := strings.Cut(facility, "/"); slash && checkFacility(name) == nil {
		return ID{}, fmt.Errorf(`a "#" must follow the facility %s, not a "/"`, name)
	}
	if err := checkFacility(facility); err != nil {
		return ID{}, err
	}
	if private == "" {
		return ID{}, ErrNoPrivateID
	}
	return ID{
		kind:  ADS,
		text:  adsPrefix + s,
		key:   "ads/" + fold(facility) + "#" + private,
		local: len(adsPrefix) + len(facility),
		notes: localNotes(private),
	}, nil
}

func checkFacility(name string) error {
	if name == "" {
		return errors.New("the facility is missing, as Sa.CXO is in ADS/Sa.CXO#obs/00927")
	}
	if r, found := firstOutside(name, func(r rune) bool { return isUnreserved(r) || r == '+' }); found {
		return fmt.Errorf("a facility cannot hold %q, only letters, digits and . - _ ~ +", r)
	}
	if !isAlphanumeric(rune(name[0])) {
		return errors.New("a facility must start with a letter or a digit")
	}
	if len(name) > maxFacilityLength {
		return fmt.Errorf("a facility has at most %d characters", maxFacilityLength)
	}
	return nil
}

// parseIVO reads what follows "ivo://".
func parseIVO(s string) (ID, error) {
	end := strings.IndexAny(s, "?#")
	if end < 0 {
		end = len(s)
	}
	registry, local := s[:end], s[end:]
	notes, err := checkRegistryPart(registry)
	if err != nil {
		return ID{}, err
	}
	if local != "" {
		query, fragment, _ := strings.Cut(local, "#")
		notes = append(notes, localNotes(query+fragment)...)
	}
	return ID{
		kind:  IVO,
		text:  ivoPrefix + s,
		key:   ivoPrefix + fold(registry) + local,
		local: len(ivoPrefix) + end,
		notes: notes,
	}, nil
}

// checkRegistryPart applies IVOA Identifiers 2.0 to "authority/key". What the
// standard forbids but archives really publish gives a note instead of an error.
func checkRegistryPart(registry string) (notes []string, err error) {
	authority, key, hasKey := strings.Cut(registry, "/")
	if r, found := firstOutside(authority, isUnreserved); found {
		return nil, fmt.Errorf("an ivo:// authority cannot hold %q, only letters, digits and . - _ ~", r)
	}
	if len(authority) < 3 || !isAlphanumeric(rune(authority[0])) {
		return nil, errors.New("an ivo:// authority has at least three characters and starts with a letter or a digit")
	}
	if !hasKey {
		return nil, nil
	}
	// The VOResource schema allows these, so registered records have them.
	const tolerated = "!*'()+="
	inKey := func(r rune) bool { return isUnreserved(r) || r == '/' }
	if r, found := firstOutside(key, func(r rune) bool { return inKey(r) || strings.ContainsRune(tolerated, r) }); found {
		return nil, fmt.Errorf(`an ivo:// resource key cannot hold %q; a dataset's own id follows a "?" or a "#"`, r)
	}
	if r, found := firstOutside(key, inKey); found {
		notes = append(notes, fmt.Sprintf("IVOA Identifiers 2.0 forbids %q in a resource key; accepted as written.", r))
	}
	for segment := range strings.SplitSeq(key, "/") {
		if segment == "" || segment == "." || segment == ".." {
			const note = `IVOA Identifiers 2.0 forbids a trailing "/" and empty or dot segments in a resource key; ` +
				`accepted as written.`
			return append(notes, note), nil
		}
	}
	return notes, nil
}

func localNotes(local string) []string {
	inURI := func(r rune) bool { return isUnreserved(r) || strings.ContainsRune("!$&'()*+,;=:@/?%", r) }
	if r, found := firstOutside(local, inURI); found {
		return []string{fmt.Sprintf("URI syntax does not allow %q in the dataset's own id; accepted as written.", r)}
	}
	return nil
}

func parseDOI(s string) (ID, error) {
	prefix, suffix, _ := strings.Cut(s, "/")
	if prefix == "10" {
		if _, found := firstOutside(suffix, isAlphanumeric); found || suffix == "" {
			return ID{}, errors.New(`a short DOI is "10/" and then letters and digits`)
		}
	} else if err := checkDOIPrefix(prefix); err != nil {
		return ID{}, err
	}
	if suffix == "" {
		return ID{}, fmt.Errorf(`%s is only a DOI prefix; a "/" and a suffix must follow`, prefix)
	}
	return ID{kind: DOI, text: s, key: fold(s), local: len(prefix)}, nil
}

func checkDOIPrefix(prefix string) error {
	for part := range strings.SplitSeq(prefix, ".") {
		if _, found := firstOutside(part, isDigit); found || part == "" {
			return errors.New(`a DOI prefix is "10." and then digits, as in 10.25574`)
		}
	}
	return nil
}

// parseFDSN reads what follows "FDSN:".
func parseFDSN(code string) (ID, error) {
	if strings.Contains(code, "_") {
		return ID{}, errors.New(`with "_" it names a station, not a network; ` +
			`a start year follows the code directly, as in FDSN:XQ2007`)
	}
	if _, found := firstOutside(code, isAlphanumeric); found || code == "" || len(code) > 8 {
		return ID{}, errors.New("an FDSN network code is one to eight letters and digits")
	}
	text := fdsnPrefix + strings.ToUpper(code)
	return ID{kind: FDSN, text: text, key: fold(text), local: len(text)}, nil
}
