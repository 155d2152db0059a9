package profiles

import (
	"encoding/xml"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
)

// Protocol is how a center's verification service is called.
type Protocol string

// The protocols.
const (
	SOAP Protocol = "soap"
	REST Protocol = "rest"
)

// Profile is a data center's description of itself. Its JSON form is stored,
// and its XML form is the canonical spelling of a profile.
type Profile struct {
	XMLName     xml.Name `json:"-" xml:"datacenter"`
	ID          string   `json:"id" xml:"id"`
	Name        string   `json:"name" xml:"name"`
	Description string   `json:"description" xml:"description"`
	Maintainer  string   `json:"maintainer" xml:"maintainer"`
	Email       string   `json:"email,omitempty" xml:"email,omitempty"`
	// A profile has either a Service or Rules.
	Service *Service `json:"verifier,omitempty" xml:"verifier"`
	Rules   []Rule   `json:"rules,omitempty" xml:"rule"`
	// Claims are the items of the profile's list of facilities.
	Claims []identifier.Scope `json:"facilities" xml:"facilities>item"`
	// Example is a dataset that must always verify, or empty.
	Example string `json:"example,omitempty" xml:"example,omitempty"`
}

// Service is where and how a center is asked.
type Service struct {
	URL      string   `json:"url" xml:",chardata"`
	Protocol Protocol `json:"protocol" xml:"protocol,attr"`
	// Namespace is empty for the standard SOAP namespace.
	Namespace string `json:"namespace,omitempty" xml:"namespace,attr,omitempty"`
}

var emailAddress = regexp.MustCompile(`[(<]?(mailto:)?[\p{L}\p{N}._%+'-]+@[\p{L}\p{N}.-]*[\p{L}\p{N}][)>]?`)

func withoutEmail(text string) string {
	return strings.Join(strings.Fields(emailAddress.ReplaceAllString(text, "")), " ")
}

// Public returns the profile without e-mail addresses, in whichever field.
func (p Profile) Public() Profile {
	p.Email = ""
	p.Name = withoutEmail(p.Name)
	p.Description = withoutEmail(p.Description)
	p.Maintainer = withoutEmail(p.Maintainer)
	return p
}

// Serves reports whether one of the profile's claims contains id.
func (p Profile) Serves(id identifier.ID) bool {
	return slices.ContainsFunc(p.Claims, func(claim identifier.Scope) bool { return claim.Contains(id) })
}

func (p Profile) claims(scope identifier.Scope) bool {
	return slices.ContainsFunc(p.Claims, func(claim identifier.Scope) bool { return claim.Key() == scope.Key() })
}

func (p Profile) equal(other Profile) bool { return reflect.DeepEqual(p, other) }

// Problem is something wrong with a profile, in plain words.
type Problem struct {
	// Warning marks a problem that does not keep the profile from being used.
	Warning bool   `json:"warning,omitempty"`
	Line    int    `json:"line,omitempty"`
	Message string `json:"message"`
	// Found is the text at fault. No other field ever quotes the document.
	Found string `json:"found,omitempty"`
}

func (p Problem) String() string {
	text := p.Message
	if p.Found != "" {
		text += fmt.Sprintf(" (found %q)", p.Found)
	}
	if p.Line > 0 {
		text = fmt.Sprintf("line %d: %s", p.Line, text)
	}
	return text
}

// UnusableError reports a profile that cannot be used, with all its problems.
type UnusableError struct {
	Problems []Problem

	// recognised means that the document is at least an attempt at a profile.
	recognised bool
}

func (e *UnusableError) Error() string {
	var causes []string
	for _, problem := range e.Problems {
		if !problem.Warning {
			causes = append(causes, problem.String())
		}
	}
	return "the profile cannot be used: " + strings.Join(causes, "; ")
}

func unusablef(format string, arguments ...any) *UnusableError {
	return &UnusableError{Problems: []Problem{{Message: fmt.Sprintf(format, arguments...)}}}
}
