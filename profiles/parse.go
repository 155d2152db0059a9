package profiles

import (
	"cmp"
	"errors"
	"fmt"
	"net/mail"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
)

// MaxSize is the size in bytes of the largest profile.
const MaxSize = 1 << 20

const (
	maxClaims      = 1000
	maxProblems    = 100
	maxShortText   = 300
	maxDescription = 4000
)

var centerID = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$`)

// Parse reads a profile and returns it with its warnings. The charset is that
// of the HTTP message, and may be empty. Its error is an [*UnusableError] that
// lists every problem, not only the first.
func Parse(document []byte, charset string) (Profile, []Problem, error) {
	if len(document) > MaxSize {
		return Profile{}, nil, unusablef("the document cannot be read: %v", &textio.TooLargeError{Limit: MaxSize})
	}
	root, err := textio.ParseXML(document, charset)
	if errors.Is(err, textio.ErrHTML) {
		return Profile{}, nil, unusablef(
			"the document is a web page (HTML), not a profile; give the URL of the XML file itself")
	}
	if err != nil {
		return Profile{}, nil, unusablef("the document cannot be read: %v", err)
	}
	if root.Is("definitions") {
		return Profile{}, nil, unusablef(
			"the document is a WSDL, not a profile; a toolkit serves its profile at ?Profile")
	}
	for len(root.Children) == 1 && fieldOf(root.Children[0]) == "" && len(root.Children[0].Children) > 0 {
		root = root.Children[0] // a list of one profile
	}

	p := parser{fields: map[string][]*textio.Element{}}
	p.collect(root)
	profile := Profile{
		ID:          p.id(root),
		Name:        p.text("name", "the center's full name", maxShortText),
		Description: p.text("description", "a sentence on what the center holds", maxDescription),
		Maintainer:  p.text("maintainer", "who looks after the profile", maxShortText),
		Email:       p.email(),
		Service:     p.service(),
		Rules:       p.rules(),
	}
	profile.Claims = p.claims(profile.Rules)
	profile.Example = p.example(profile)

	slices.SortStableFunc(p.errors, func(a, b Problem) int { return cmp.Compare(a.Line, b.Line) })
	if len(p.errors) > 0 {
		recognised := p.fields["facilities"] != nil || root.Child("verifier") != nil || p.hasRules()
		return Profile{}, nil, &UnusableError{Problems: append(p.errors, p.warnings...), recognised: recognised}
	}
	return profile, p.warnings, nil
}

type parser struct {
	fields           map[string][]*textio.Element
	errors, warnings []Problem
}

func addProblem(problems []Problem, e *textio.Element, problem Problem) []Problem {
	if len(problems) == maxProblems {
		return problems
	}
	if e != nil {
		problem.Line = e.Line
	}
	problem.Found = fmt.Sprintf("%.120s", problem.Found)
	return append(problems, problem)
}

func (p *parser) refuse(e *textio.Element, message, found string) {
	p.errors = addProblem(p.errors, e, Problem{Message: message, Found: found})
}

func (p *parser) warn(e *textio.Element, message, found string) {
	p.warnings = addProblem(p.warnings, e, Problem{Warning: true, Message: message, Found: found})
}

// one returns the element of a field that is required once, or nil.
func (p *parser) one(field, purpose string) *textio.Element {
	elements := p.fields[field]
	if len(elements) == 0 {
		p.refuse(nil, fmt.Sprintf("<%s> is missing: it gives %s", field, purpose), "")
		return nil
	}
	// The field's own name outranks its other names.
	chosen := elements[max(0, slices.IndexFunc(elements, func(e *textio.Element) bool { return e.Is(field) }))]
	for _, e := range elements {
		switch {
		case e.Text() == chosen.Text():
		case e.Is(chosen.Name.Local) && (field == "id" || field == "verifier"):
			p.refuse(e, fmt.Sprintf("<%s> is given twice, with different values", field), "")
		default:
			p.warn(e, fmt.Sprintf("a second value for <%s> was ignored", field), e.Name.Local)
		}
	}
	return chosen
}

func (p *parser) text(field, purpose string, limit int) string {
	e := p.one(field, purpose)
	if e == nil {
		return ""
	}
	text := textio.OneLine(e.Text())
	switch {
	case text == "":
		p.refuse(e, fmt.Sprintf("<%s> is empty: it gives %s", field, purpose), "")
	case utf8.RuneCountInString(text) > limit:
		p.refuse(e, fmt.Sprintf("<%s> is longer than the limit of %d characters", field, limit), "")
		return ""
	}
	return text
}

func (p *parser) id(root *textio.Element) string {
	id, e := root.Attr("id"), root
	if id == "" || p.fields["id"] != nil {
		id = p.text("id", "a short name for the center, such as CDA", maxShortText)
		if id == "" {
			return ""
		}
		e = p.fields["id"][0]
	}
	if !centerID.MatchString(id) {
		p.refuse(e, "<id> must be at most 64 letters, digits and . - _, and start with a letter or a digit", id)
	}
	return id
}

func (p *parser) email() string {
	text := p.text("email", "the maintainer's e-mail address, which is never published", maxShortText)
	if text == "" {
		return ""
	}
	address, err := mail.ParseAddress(strings.TrimPrefix(text, "mailto:"))
	if err != nil {
		// The text is not repeated, since problems appear on the center's public page.
		p.refuse(p.fields["email"][0], "<email> is not one e-mail address of the form name@example.org", "")
		return ""
	}
	return address.Address
}

func (p *parser) service() *Service {
	if p.fields["rule"] != nil {
		if p.fields["verifier"] != nil {
			p.refuse(p.fields["verifier"][0], "a profile has either <verifier> or <rule> elements, not both", "")
		}
		return nil
	}
	e := p.one("verifier", "the URL of the verification service, unless <rule> elements take its place")
	if e == nil {
		return nil
	}
	setting := func(name string) string {
		if child := e.Child(name); child != nil {
			return child.Text()
		}
		return e.Attr(name)
	}
	service := &Service{
		URL:       cmp.Or(setting("url"), e.Attr("href"), e.Text()),
		Protocol:  cmp.Or(Protocol(strings.ToLower(setting("protocol"))), SOAP),
		Namespace: setting("namespace"),
	}
	if _, err := fetch.ParseURL(service.URL); err != nil {
		p.refuse(e, "<verifier> is not a usable URL: "+err.Error(), withoutEmail(service.URL))
	}
	if service.Protocol != SOAP && service.Protocol != REST {
		p.refuse(e, `the protocol of <verifier> must be "soap" or "rest"`, string(service.Protocol))
	}
	unquotable := func(r rune) bool { return r <= ' ' || r > '~' || r == '"' } // it goes into a header
	if len(service.Namespace) > maxShortText || strings.ContainsFunc(service.Namespace, unquotable) {
		p.refuse(e, "the namespace of <verifier> must be a URI", service.Namespace)
	}
	return service
}

func (p *parser) claims(rules []Rule) []identifier.Scope {
	lists := p.fields["facilities"]
	if lists == nil && p.fields["rule"] == nil {
		p.refuse(nil, "<facilities> is missing: it lists, each in an <item>, what the center has data for", "")
		return nil
	}
	var claims []identifier.Scope
	seen := map[string]bool{}
	before := len(p.errors)
	add := func(e *textio.Element, text string) {
		claim, err := identifier.ParseScope(text)
		switch {
		case err != nil:
			const message = "an item of <facilities> is not a facility, an ivo:// authority or a DOI prefix: "
			p.refuse(e, message+err.Error(), text)
		case seen[claim.Key()]:
			p.warn(e, "an item of <facilities> is listed twice", text)
		default:
			seen[claim.Key()] = true
			claims = append(claims, claim)
		}
	}
	for _, list := range lists {
		for _, item := range list.Children {
			if text := cmp.Or(item.Text(), item.Attr("id")); text != "" {
				add(item, text)
			}
		}
		if len(list.Children) == 0 {
			for _, text := range strings.Fields(strings.ReplaceAll(list.Text(), ",", " ")) {
				add(list, text)
			}
		}
	}
	if p.fields["rule"] != nil {
		return p.claimsOfRules(claims, rules)
	}
	switch {
	case len(claims) > maxClaims:
		p.refuse(lists[0], fmt.Sprintf("<facilities> has more items than the limit of %d", maxClaims), "")
	case len(claims) == 0 && len(p.errors) == before:
		p.refuse(lists[0], "<facilities> is empty: it needs an <item> such as Sa.CXO", "")
	}
	return claims
}

func (p *parser) example(profile Profile) string {
	if p.fields["example"] == nil {
		return ""
	}
	e := p.one("example", "")
	if e.Text() == "" {
		return ""
	}
	// An example is optional, so a bad one must not hold up a change that matters.
	id, err := identifier.Parse(e.Text())
	switch {
	case err != nil:
		p.warn(e, "<example> was ignored, because it is not an identifier: "+err.Error(), e.Text())
	case !profile.Serves(id):
		p.warn(e, "<example> was ignored, because it belongs to none of the <facilities>", e.Text())
	default:
		return id.String()
	}
	return ""
}
