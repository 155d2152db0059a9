package profiles

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/pattern"
	"github.com/datagate/datagate/internal/format/textio"
)

const maxRules = 100

// Rule answers for a center that runs no software. It has a URL or a DOI.
type Rule struct {
	Facility identifier.Scope `json:"facility" xml:"facility,attr"`
	// Match is a regular expression over the whole of a dataset's own id.
	Match string `json:"match" xml:"match,attr"`
	// URL is a template. The dataset is known if that URL answers.
	URL string `json:"url,omitempty" xml:"url,attr,omitempty"`
	// NotFound is text that marks a page as an error, whatever its status.
	NotFound string `json:"not_found,omitempty" xml:"not-found,attr,omitempty"`
	// DOI is a template. The dataset is known if that DOI is.
	DOI string `json:"doi,omitempty" xml:"doi,attr,omitempty"`
}

// Finding is a warning from trying a rule.
type Finding struct {
	Message string `json:"message"`
	// NonPublic means that it tells what a non-public address answered.
	NonPublic bool `json:"non_public,omitempty"`
}

func (p *parser) hasRules() bool {
	return slices.ContainsFunc(p.fields["rule"], func(e *textio.Element) bool { return e.Attr("facility") != "" })
}

func (p *parser) rules() []Rule {
	elements := p.fields["rule"]
	if len(elements) > maxRules {
		p.refuse(elements[maxRules], fmt.Sprintf("there are more <rule> elements than the limit of %d", maxRules), "")
		return nil
	}
	var rules []Rule
	for _, e := range elements {
		if rule, usable := p.rule(e); usable {
			rules = append(rules, rule)
		}
	}
	return rules
}

func (p *parser) rule(e *textio.Element) (Rule, bool) {
	before := len(p.errors)
	rule := Rule{
		Match: e.Attr("match"), URL: e.Attr("url"), DOI: e.Attr("doi"),
	}
	notFound := cmp.Or(e.Attr("not-found"), e.Attr("not_found"), e.Attr("notfound"), e.Attr("missing"))
	rule.NotFound = textio.OneLine(notFound)
	facility, err := identifier.ParseScope(e.Attr("facility"))
	rule.Facility = facility
	if err != nil {
		p.refuse(e, "the facility of a <rule> cannot be used: "+err.Error(), e.Attr("facility"))
	}
	switch {
	case rule.Match == "":
		p.refuse(e, "a <rule> needs match: a regular expression over the whole of a dataset's own id", "")
	case (rule.URL == "") == (rule.DOI == ""):
		p.refuse(e, "a <rule> needs either url or doi", "")
	case rule.DOI != "" && facility.Kind() == identifier.DOI:
		p.refuse(e, "a <rule> for a DOI prefix can add a url, but cannot lead to another doi", "")
	case len(rule.NotFound) > maxShortText:
		p.refuse(e, fmt.Sprintf("not-found of a <rule> is longer than the limit of %d bytes", maxShortText), "")
	default:
		if _, err := pattern.Compile(rule.Match, rule.URL, rule.DOI); err != nil {
			p.refuse(e, "a <rule> cannot be used: "+err.Error(), rule.Match+" "+withoutEmail(rule.URL+rule.DOI))
		}
	}
	return rule, len(p.errors) == before
}

// claimsOfRules returns the facilities that have rules. One that is merely
// listed is left out, or all its datasets would be denied.
func (p *parser) claimsOfRules(listed []identifier.Scope, rules []Rule) []identifier.Scope {
	var ruled Profile
	for _, rule := range rules {
		if !ruled.claims(rule.Facility) {
			ruled.Claims = append(ruled.Claims, rule.Facility)
		}
	}
	for _, claim := range listed {
		if !ruled.claims(claim) && len(rules) == len(p.fields["rule"]) {
			const message = "an item of <facilities> was ignored, because no <rule> is for it"
			p.warn(p.fields["facilities"][0], message, claim.String())
		}
	}
	return ruled.Claims
}

// hosts returns where the profile's answers come from: its service's host, or
// its rules' hosts and DOI prefixes.
func (p Profile) hosts() string {
	host := func(address string) string {
		head, _, _ := strings.Cut(address, "{")
		parsed, err := url.Parse(head)
		if err != nil {
			return ""
		}
		return strings.ToLower(parsed.Host)
	}
	var hosts []string
	if p.Service != nil {
		hosts = append(hosts, host(p.Service.URL))
	}
	for _, rule := range p.Rules {
		prefix, _, _ := strings.Cut(rule.DOI, "/")
		hosts = append(hosts, cmp.Or(prefix, host(rule.URL)))
	}
	slices.Sort(hosts)
	return strings.Join(slices.Compact(hosts), " and ")
}
