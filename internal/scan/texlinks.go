package scan

import (
	"regexp"
	"strings"

	"github.com/datagate/datagate/identifier"
)

const (
	oldOrder = `this \dataset is in AASTeX 5's order; today's is \dataset[text]{URL}`
	notAURL  = `this \dataset has a bare identifier in {}, where today's AASTeX expects a URL`
	mismatch = `this \dataset prints one identifier and links to another`
)

var (
	// inlineComment is a "%" that starts no percent-encoding, to the next line's text.
	inlineComment = regexp.MustCompile(`(^|[^\\])%(?:[^0-9A-Fa-f\r\n][^\r\n]*|.(?:[^0-9A-Fa-f\r\n][^\r\n]*)?)?[\r\n]+[ \t]*`)
	wrappedLink   = regexp.MustCompile(`^\\(doi|dodoi|url)\s*\{(.*)\}$`)
	// likeAnIdentifier tells a mistyped identifier from a label.
	likeAnIdentifier = regexp.MustCompile(`(?i)^(ads\b|ivo:|doi\b|10\.\d|https?:|\\doi)|#`)
)

// value is what an argument says once comments and any \doi or \url around it are gone.
type value struct {
	text    string
	wrapper string
}

func valueOf(source string) value {
	if strings.Contains(source, "%") {
		source = inlineComment.ReplaceAllString(source, "$1")
	}
	source = strings.TrimSpace(source)
	if strings.HasPrefix(source, `\`) {
		if match := wrappedLink.FindStringSubmatch(source); match != nil {
			return value{strings.TrimSpace(match[2]), match[1]}
		}
	}
	return value{text: source}
}

func (v value) isLink() bool { return v.wrapper != "" || isURL(v.text) }

// link reads \doi, \url and \href, in whose argument "%" and "#" are ordinary.
func (r *texReader) link(macro string, start, at int) int {
	arg, found := argumentAt(r.text, at, '{')
	if !found {
		return at
	}
	r.skip(start, arg.after)
	v, isDOI := valueOf(r.text[arg.start:arg.end]), strings.HasSuffix(macro, "doi")
	if isTemplate("/" + v.text) {
		return arg.after
	}
	id, isWhole := whole(v.text)
	if !isWhole {
		if r.prose(arg.start, arg.end, plainText, false) == 0 && isDOI && v.text != "" && !strings.HasPrefix(v.text, `\`) {
			r.warnf(r.lineAt(start), `\%s holds %.80q, which is no DOI: %s`, macro, v.text, whyNot(v.text))
		}
		return arg.after
	}
	s := Slot{Item: r.found(id, mention{line: r.lineAt(arg.start)}), Syntax: TeXURL}
	if isDOI {
		s.Syntax = BareDOI
	}
	if s.Start, s.End = trimmed(r.text, arg.start, arg.end); v.wrapper == "" && macro != "nolinkurl" {
		r.slot(s)
	}
	return arg.after
}

// dataset reads AASTeX's macro. Its arguments swapped roles in version 6.0.2,
// and the old order still compiles, so only their content tells which is meant.
func (r *texReader) dataset(start, at int) int {
	optional, hasOptional := argumentAt(r.text, at, '[')
	required, found := argumentAt(r.text, max(at, optional.after), '{')
	before := strings.TrimRight(r.text[max(0, start-30):start], "{* ")
	if strings.HasSuffix(before, "command") || strings.HasSuffix(before, "def") || strings.HasSuffix(before, `\let`) {
		return at
	}
	line := r.lineAt(start)
	if !found {
		if next := strings.TrimLeft(r.text[at:min(len(r.text), at+8)], " "); strings.HasPrefix(next, "[") || strings.HasPrefix(next, "{") {
			r.malformed(r.text[start:endOfLine(r.text[:min(len(r.text), start+120)], start)], `This \dataset lacks its argument in {}, or a closing bracket.`, line)
		}
		return at
	}
	r.skip(start, required.after)
	label, link := value{}, valueOf(r.text[required.start:required.end])
	if hasOptional {
		label = valueOf(r.text[optional.start:optional.end])
	}
	if isTemplate("/"+link.text) || isTemplate("/"+label.text) && likeAnIdentifier.MatchString(label.text) && !link.isLink() {
		return required.after
	}

	s := Slot{Syntax: TeXURL}
	s.Start, s.End = trimmed(r.text, required.start, required.end)
	labelID, labelIsID := whole(label.text)
	if linkID, linkIsID := whole(link.text); linkIsID {
		r.datasetByLink(linkID, link, labelID, line, s)
		r.prose(optional.start, optional.end, texProse, true)
		return required.after
	}
	switch {
	case link.isLink() && r.prose(optional.start, optional.end, texProse, true)+r.prose(required.start, required.end, plainText, true) > 0:
		if strings.Contains(link.text, "doi.org") || link.wrapper == "doi" {
			r.malformed(link.text, `This \dataset links to a malformed DOI: `+whyNot(link.text)+".", line)
		}
	case labelIsID:
		printed := r.text[required.start:required.end]
		if strings.Contains(printed, "]") {
			printed = "{" + printed + "}"
		}
		r.slot(Slot{
			Item: r.found(labelID, mention{line, true, oldOrder}), Syntax: TeXURL, Start: optional.start, End: required.end,
			Before: printed + r.text[optional.end:required.start],
		})
	case likeAnIdentifier.MatchString(link.text) && (link.isLink() || !likeAnIdentifier.MatchString(label.text)):
		s.Item = r.malformed(link.text, `This \dataset holds no identifier: `+whyNot(link.text)+".", line)
		r.slot(s)
	case likeAnIdentifier.MatchString(label.text):
		r.malformed(label.text, `This \dataset holds no identifier: `+whyNot(label.text)+".", line)
	default:
		r.prose(at, required.after, texProse, true)
		r.malformed(r.text[start:required.after], `Neither argument of this \dataset is an identifier or a link to one.`, line)
	}
	return required.after
}

// datasetByLink records a \dataset whose required argument is an identifier.
func (r *texReader) datasetByLink(id identifier.ID, link value, label identifier.ID, line int, s Slot) {
	m := mention{line: line, dataset: true}
	switch {
	case label.Kind() == id.Kind() && label.Key() != id.Key():
		m.warning = mismatch
	case !link.isLink():
		m.warning = notAURL
	}
	if s.Item = r.found(id, m); strings.HasSuffix(link.wrapper, "doi") {
		s.Syntax = TeXDOIMacro
	}
	// Which of two identifiers is meant is for the author to say.
	if m.warning != mismatch {
		r.slot(s)
	}
}
