package identifier

import "strings"

const (
	hexDigits = "0123456789ABCDEF"

	resolvePath    = "/resolve/"
	recordsPath    = "/records/"
	adsResolvePath = "/dv/dataresolver.cgi?"
	menuParameter  = "menu=1"
)

// Escaped returns the identifier as the end of a URL's path, in a form that
// browsers and mail programs pass on unchanged.
func (id ID) Escaped() string { return Escape(id.text) }

// Escape is [ID.Escaped] for text that may not be an identifier.
func Escape(text string) string { return escape(text, ":") }

// DOIURL returns the address of a DOI at doi.org, and "" for other kinds. It
// escapes only what doi.org asks for, since people read these.
func (id ID) DOIURL() string {
	if id.kind != DOI {
		return ""
	}
	return "https://doi.org/" + escape(id.text, ":;()*$=!@,")
}

// escape percent-encodes text, except for unreserved characters, those in kept and harmless slashes.
func escape(text, kept string) string {
	b := make([]byte, 0, 128)
	for i := range len(text) {
		c := text[i]
		isSafeSlash := c == '/' && !touchesDotSegment(text, i)
		if isUnreserved(rune(c)) || strings.IndexByte(kept, c) >= 0 || isSafeSlash {
			b = append(b, c)
		} else {
			b = append(b, '%', hexDigits[c>>4], hexDigits[c&15])
		}
	}
	return string(b)
}

// touchesDotSegment reports whether the slash at i begins a "." or ".."
// segment, which a client would remove from a path.
func touchesDotSegment(text string, i int) bool {
	if !strings.HasPrefix(text[i+1:], ".") {
		return false
	}
	segment, _, _ := strings.Cut(text[i+1:], "/")
	return segment == "." || segment == ".."
}

// trimResolver takes the identifier, still percent-encoded, out of a gateway's
// or ADS's resolver address, or a landing page's, given without its scheme.
func trimResolver(address string) (string, bool) {
	folded := fold(address)
	ours := strings.Index(folded, resolvePath)
	theirs := strings.Index(folded, adsResolvePath)
	switch {
	case theirs >= 0 && (ours < 0 || theirs < ours):
		return trimMenu(address[theirs+len(adsResolvePath):]), true
	case ours < 0:
		_, doi, _ := strings.Cut(address, recordsPath)
		doi = doi[:strings.IndexAny(doi+"?", "?#")]
		return doi, strings.HasPrefix(doi, "10.") && strings.Contains(doi, "/")
	}
	rest, fragment, hasFragment := strings.Cut(address[ours+len(resolvePath):], "#")
	inner, query, _ := strings.Cut(rest, "?")
	// A raw query is the local part of an ivo:// identifier that has none yet.
	// After anything else it was added on the way, as tracking parameters are.
	decoded := percentDecode(inner)
	query = trimMenu(query)
	isBareResource := hasPrefixFold(decoded, ivoPrefix) && !strings.ContainsAny(decoded, "?#")
	if isBareResource && query != "" {
		inner += "?" + query
	}
	if hasFragment && !strings.Contains(decoded, "#") {
		inner += "#" + fragment
	}
	return inner, true
}

// trimMenu removes the one parameter that belongs to the resolver.
func trimMenu(query string) string {
	query, fragment, hasFragment := strings.Cut(query, "#")
	if query == menuParameter {
		query = ""
	}
	query = strings.TrimPrefix(query, menuParameter+"&")
	query = strings.TrimSuffix(query, "&"+menuParameter)
	query = strings.TrimSuffix(query, "?"+menuParameter)
	if hasFragment {
		return query + "#" + fragment
	}
	return query
}

// Unwrap returns what [Parse] takes for the identifier in input, whether or
// not that is one: input without its spellings.
func Unwrap(input string) string {
	if id, err := Parse(input); err == nil {
		return id.text
	}
	if len(input) > maxInputLength {
		return input
	}
	return unwrap(input).text
}
