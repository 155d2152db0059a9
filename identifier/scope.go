package identifier

import (
	"errors"
	"strings"
)

// Scope is a family of identifiers that a data center can claim: an ADS
// facility, an ivo:// authority or resource, or a DOI prefix.
type Scope struct {
	kind Kind
	text string
}

// ParseScope reads "Sa.CXO", "ivo://eso.org", "ivo://eso.org/ID" or "10.25574".
func ParseScope(input string) (Scope, error) {
	if len(input) > MaxLength {
		return Scope{}, errTooLong
	}
	s := strings.TrimRight(unwrap(input).text, "/")
	if strings.ContainsAny(s, "#?") {
		return Scope{}, errors.New(`it names one dataset; leave out the "#" or "?" and what follows`)
	}
	if fold(s) == "ivo://ads" || fold(s) == "ads" {
		return Scope{}, errors.New("the authority ADS is shared; list its facilities one by one")
	}
	facility, isFacility := trimAny(s, adsPrefix, adsIVOPrefix)
	switch {
	case !isFacility && hasPrefixFold(s, ivoPrefix):
		if _, err := checkRegistryPart(s[len(ivoPrefix):]); err != nil {
			return Scope{}, err
		}
		return Scope{IVO, ivoPrefix + s[len(ivoPrefix):]}, nil
	case strings.HasPrefix(facility, "10."):
		if err := checkDOIPrefix(facility); err != nil {
			return Scope{}, err
		}
		return Scope{DOI, facility}, nil
	}
	if err := checkFacility(facility); err != nil {
		return Scope{}, err
	}
	return Scope{ADS, facility}, nil
}

// Kind returns the kind of the identifiers in the scope.
func (s Scope) Kind() Kind { return s.kind }

// String returns the scope as a profile lists it.
func (s Scope) String() string { return s.text }

// Key returns a string that is equal for two scopes exactly when they are the same.
func (s Scope) Key() string {
	if s.kind == ADS {
		return "ads/" + fold(s.text)
	}
	return fold(s.text)
}

// MarshalText implements [encoding.TextMarshaler].
func (s Scope) MarshalText() ([]byte, error) { return []byte(s.text), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (s *Scope) UnmarshalText(text []byte) (err error) {
	*s, err = ParseScope(string(text))
	return err
}

// Contains reports whether id is in the scope.
func (s Scope) Contains(id ID) bool {
	if s.kind != id.kind {
		return false
	}
	rest, found := strings.CutPrefix(id.key[:id.local], s.Key())
	isBelow := s.kind == IVO && strings.HasPrefix(rest, "/")
	return found && (rest == "" || isBelow)
}

// ScopeKeys returns the [Scope.Key] of every scope that contains id, the
// narrowest first.
func (id ID) ScopeKeys() []string {
	narrowest := id.key[:id.local]
	keys := []string{narrowest}
	for i := len(narrowest) - 1; id.kind == IVO && i > len(ivoPrefix); i-- {
		if narrowest[i] == '/' {
			keys = append(keys, narrowest[:i])
		}
	}
	return keys
}

// SpelledAs returns id with the letter case of the scope, if that contains it.
// The result has the same key.
func (id ID) SpelledAs(s Scope) ID {
	start := 0
	if id.kind == ADS {
		start = len(adsPrefix)
	}
	if !strings.HasPrefix(id.text[start:], s.text) && s.Contains(id) {
		id.text = id.text[:start] + s.text + id.text[start+len(s.text):]
	}
	return id
}
