package scan

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/datagate/datagate/identifier"
)

// link records where a hyperlink leads, as a reader's browser will follow it. The address has
// none of its file format's escapes left. It returns the item that the whole address stands for,
// if there is one, and whether any identifier was found in it.
func (d *document) link(address string, m mention) (item *Item, found bool) {
	address = strings.TrimSpace(address)
	if meant, why := deadLink(address); why != "" {
		item = d.invalid(address, "This link is dead, because "+why+".", m)
		item.Meant = meant.String()
		return item, true
	}
	id, isWhole := whole(address)
	if !isWhole {
		return nil, d.inAddress(address, m)
	}
	item = d.foundHit(identify(address), m)
	// A few DOIs do end in a full stop, so only the registry can tell whether this link is dead.
	if bare := withoutLastMark(id.String()); bare != id.String() && isURL(address) && isDOILink(address) {
		item.Meant = bare
	}
	return item, true
}

// inAddress records the DOI in another site's address, or the identifiers in what is no address at all.
func (d *document) inAddress(address string, m mention) (found bool) {
	if h := insideAddress(address); h.isFound() && !strings.ContainsAny(address, whiteSpace) && gluedAt(address) < 0 {
		d.foundHit(h, m)
		return true
	}
	return d.inValue(address, plainText, m) > 0
}

// withoutLastMark returns a DOI without the punctuation of the sentence that it was copied from.
func withoutLastMark(doi string) string {
	doi = strings.TrimRight(doi, ".,;:/")
	if strings.Count(doi, ")") > strings.Count(doi, "(") {
		return strings.TrimSuffix(doi, ")")
	}
	return doi
}

var (
	// noHost is a link that has a DOI, or another link, where its host should be.
	noHost = regexp.MustCompile(`(?i)^https?://(?:(?:dx\.)?doi(?:\.org)?(?:[:.]|%3A|%20| )*|(?:dx\.)?doi:?/+|` +
		`https?:?//(?:dx\.)?doi\.org/)?(10\.\d{4,9}(?:/|%2F).+)`)
	toResolver = regexp.MustCompile(`(?i)^https?://(?:dx\.|www\.)?doi\.org/([^?]+)`)
)

// isPlainDOILink spares the commonest links the search for faults.
func isPlainDOILink(address string) bool {
	doi, isLink := strings.CutPrefix(address, "https://doi.org/")
	return isLink && !strings.ContainsFunc(doi, func(r rune) bool { return r <= ' ' || r >= '{' || r == '%' || r == '\\' })
}

// deadLink returns why a link to a DOI leads nowhere as it is written, and the DOI. For any other link, why is "".
func deadLink(address string) (meant identifier.ID, why string) {
	if !hasPrefixFold(address, "http") || !strings.Contains(address, "10.") || isPlainDOILink(address) {
		return identifier.ID{}, ""
	}
	var doi string
	if match := noHost.FindStringSubmatch(address); match != nil {
		doi, why = percentDecoded(match[1]), "it does not start with https://doi.org/"
	} else if match := toResolver.FindStringSubmatch(address); match != nil {
		doi = strings.TrimRight(percentDecoded(match[1]), whiteSpace)
		switch {
		case strings.Contains(doi, `\`):
			why = "it has a backslash in it"
		case strings.Contains(doi, "{") && strings.Contains(doi, "}"):
			why = "it has TeX's braces in it"
		case strings.ContainsAny(doi, whiteSpace) && !doiLabel.MatchString(doi):
			why = "it has a space in it"
		case strings.ContainsFunc(doi, func(r rune) bool { return unicode.Is(unicode.Cf, r) }):
			why = "it has an invisible character in it"
		}
	}
	if why == "" {
		return identifier.ID{}, ""
	}
	doi = strings.ReplaceAll(texValue.decode(strings.ReplaceAll(doi, `\-`, "-")), `\`, "")
	meant, isWhole := whole(withoutLastMark(joinedValue(strings.TrimSpace(doi))))
	if !isWhole {
		return identifier.ID{}, ""
	}
	return meant, why
}

// outline is what is left of an identifier wherever it is broken, hyphenated or drawn by TeX.
func outline(id identifier.ID) string { return outlineMarks.Replace(asTyped(id.Key())) }

var outlineMarks = strings.NewReplacer("-", "", "_", "", ".", "", "\u2026", "")

// linkedIDs returns the identifiers that links lead to, or are meant to.
func linkedIDs(addresses []string) []identifier.ID {
	var ids []identifier.ID
	for _, address := range addresses {
		if meant, why := deadLink(address); why != "" {
			ids = append(ids, meant)
		} else if h := identify(address); h.isFound() && (h.doubt == nil || !h.doubt.Inferred) {
			ids = append(ids, h.id)
		}
	}
	return ids
}

// isStartOf reports whether a hit is the start of another identifier, as the text of a link is if it is cut short.
func (h hit) isStartOf(linked identifier.ID) bool {
	if h.id.Key() == linked.Key() {
		return false
	}
	all := outline(linked)
	return slices.ContainsFunc(h.readings(), func(id identifier.ID) bool {
		return strings.HasPrefix(all, outline(id))
	})
}

// linkText records a hit in the text of a link. Where that only repeats
// the link's identifier, or its start, the link counts.
func (d *document) linkText(h hit, address string, m mention) {
	for _, linked := range linkedIDs([]string{address}) {
		if h.isStartOf(linked) {
			return
		}
		if h.id.Key() == linked.Key() {
			h.doubt = nil
		}
	}
	d.foundHit(h, m)
}

var archiveAddress = regexp.MustCompile(`(?i)^(?:(?:https?|ftp)://[\w-]+|www)\.\w[\w.-]*(?:[:/?#]|$)`)

// isArchiveAddress reports whether a link is an ordinary address, and not one of a resolver that lacks its identifier.
func isArchiveAddress(address string) bool {
	lower := strings.ToLower(address)
	isResolver := strings.Contains(lower, "doi.org") || strings.Contains(lower, "/resolve/") ||
		strings.Contains(lower, "dataresolver.cgi")
	return archiveAddress.MatchString(address) && !isResolver
}

// warnOfAddress reports a dataset that is cited by its archive's address, which is valid but cannot be verified.
func (d *document) warnOfAddress(address string, line int) {
	d.warnf(line, "the dataset at %.200s was not checked, because that is an archive's address and not an identifier; "+
		"cite its DOI if it has one", address)
}

var withoutScheme = regexp.MustCompile(`(?i)^(?:(?:dx\.|www\.)?doi\.org/)?10\.\d{4,9}/`)

// pageLink is [document.link] for a web page, where a browser takes a link without a scheme for a file beside it.
func (d *document) pageLink(address string, m mention) (item *Item, found bool) {
	meant, isWhole := whole(address)
	if !isWhole || !withoutScheme.MatchString(address) {
		return d.link(address, m)
	}
	item = d.invalid(address, "This link is dead, because it does not start with https://doi.org/.", m)
	item.Meant = meant.String()
	return item, true
}
