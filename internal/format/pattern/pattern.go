// Package pattern turns a dataset's own id into a URL or a DOI, by a regular
// expression and a template.
package pattern

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"regexp/syntax"
	"strconv"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
)

const maxLength = 1000

// Pattern is a compiled rule.
type Pattern struct {
	match *regexp.Regexp
	parts []part
	isURL bool
}

// part is literal text, and then a captured group unless it is the last.
type part struct {
	literal    string
	group      int                 // -1 for none
	width      int                 // to which zeros pad the group
	changeCase func(string) string // nil to keep the case
	escape     func(string) string // nil in a DOI
}

var placeholder = regexp.MustCompile(`\{(\w+)(?::(0\d{1,2}|lower|upper))?\}`)

// Compile takes a template for a URL or one for a DOI. In either, {1} or {name}
// is a group of match, {0} the whole id, {1:05} pads with zeros, and {1:lower}
// and {1:upper} change case. Its errors never repeat their input.
func Compile(match, urlTemplate, doiTemplate string) (*Pattern, error) {
	template := cmp.Or(urlTemplate, doiTemplate)
	if len(match) > maxLength || len(template) > maxLength {
		return nil, fmt.Errorf("its match or its template is longer than the limit of %d bytes", maxLength)
	}
	// Compiled alone first, so that a stray ")" cannot escape the anchors.
	expression, err := regexp.Compile(match)
	if err == nil {
		expression, err = regexp.Compile(`^(?:` + match + `)$`)
	}
	if cause, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, fmt.Errorf("its match is not a Go regular expression: %s", cause.Code)
	}
	p := &Pattern{match: expression, isURL: urlTemplate != ""}
	if err := p.parse(template); err != nil {
		return nil, err
	}
	return p, p.checkStart()
}

func (p *Pattern) parse(template string) error {
	end := 0
	for _, at := range placeholder.FindAllStringSubmatchIndex(template, -1) {
		name := template[at[2]:at[3]]
		format := ""
		if at[4] >= 0 {
			format = template[at[4]:at[5]]
		}
		group, err := strconv.Atoi(name)
		if err != nil {
			group = p.match.SubexpIndex(name)
		}
		if group < 0 || group > p.match.NumSubexp() {
			return fmt.Errorf("its template uses a group that its match, with %d, does not have", p.match.NumSubexp())
		}
		next := part{literal: template[end:at[0]], group: group}
		next.width, _ = strconv.Atoi(format)
		switch format {
		case "lower":
			next.changeCase = strings.ToLower
		case "upper":
			next.changeCase = strings.ToUpper
		}
		switch {
		case !p.isURL: // a DOI is not escaped
		case strings.ContainsAny(template[:at[0]], "?#"):
			next.escape = func(s string) string { return strings.ReplaceAll(url.QueryEscape(s), "+", "%20") }
		default:
			next.escape = url.PathEscape
		}
		p.parts = append(p.parts, next)
		end = at[1]
	}
	p.parts = append(p.parts, part{literal: template[end:], group: -1})
	for _, part := range p.parts {
		if strings.ContainsAny(part.literal, "{} ") {
			return errors.New("its template has a space, or braces that are none of " +
				"{1}, {name}, {1:05}, {1:lower} and {1:upper}")
		}
	}
	return nil
}

// checkStart makes sure that captured text cannot choose the host or the DOI prefix.
func (p *Pattern) checkStart() error {
	start := p.parts[0].literal
	if !p.isURL {
		doi, err := identifier.Parse(start + "x")
		if err != nil || doi.Kind() != identifier.DOI || !strings.HasPrefix(start, "10.") {
			return errors.New(`its doi must start with a fixed prefix and a "/", as 10.25574/{1} does`)
		}
		return nil
	}
	_, address, _ := strings.Cut(start, "://")
	hasGroups := len(p.parts) > 1
	if hasGroups && !strings.ContainsAny(address, "/?") {
		return errors.New(`its url must have a fixed host, and a "/" before the first group`)
	}
	if _, err := fetch.ParseURL(start); err != nil {
		return fmt.Errorf("its url cannot be fetched: %w", err)
	}
	return nil
}

// Apply returns the URL or the DOI for a dataset's own id, if that matches.
func (p *Pattern) Apply(local string) (string, bool) {
	groups := p.match.FindStringSubmatch(local)
	if groups == nil {
		return "", false
	}
	var b strings.Builder
	for _, part := range p.parts {
		b.WriteString(part.literal)
		if part.group < 0 {
			break
		}
		text := groups[part.group]
		text = strings.Repeat("0", max(0, part.width-len(text))) + text
		if part.changeCase != nil {
			text = part.changeCase(text)
		}
		if part.escape != nil {
			text = part.escape(text)
		}
		b.WriteString(text)
	}
	return b.String(), !p.isURL || !hasDotSegment(b.String())
}

// hasDotSegment reports whether a URL's path has a "." or "..". No escaping keeps a
// server from resolving one, and so leaving the rule's folder.
func hasDotSegment(address string) bool {
	parsed, err := url.Parse(address)
	if err != nil {
		return true
	}
	for _, segment := range strings.FieldsFunc(parsed.Path, func(r rune) bool { return r == '/' || r == '\\' }) {
		if segment == "." || segment == ".." {
			return true
		}
	}
	return false
}
