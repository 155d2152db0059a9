package scan

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
)

var (
	doiInPath = regexp.MustCompile(`[/:](10\.\d{4,9}/.*)`)
	// resolverHost is doi.org under a library's proxy, the Handle system's own
	// resolver, or an archive's resolver such as doi.pangaea.de.
	resolverHost = regexp.MustCompile(`(^|[.-])(doi|handle)[.-]|^(n2t\.net|identifiers\.org)$`)
	// pageOfWork is what publishers put after a DOI in the address of its full text, its supplement and so on.
	pageOfWork = regexp.MustCompile(`(?i)(/(-|full|fulltext|abstract|e?pdf|pdfdirect|epub|meta|html|summary|asset|` +
		`suppinfo|suppl_file|mediaobjects|references|figures|tables|download|files)([/.].*)?|` +
		`\.(full|full-text|abstract|short|long|supplementary-material|article-info)([.+].*)?|\.(pdf|html|xml)|/+)$`)
	preprintVersion = regexp.MustCompile(`^(10\.(?:1101|64898)/[\d.]+)v\d+$`)
	// articleNumber is the publisher's own, after a DOI whose suffix has two parts.
	articleNumber = regexp.MustCompile(`^(10\.1093/\w+/[a-z]+\d+)/\d+(/.*)?$`)
	pictureFile   = regexp.MustCompile(`(?i)\.(svg|png|jpe?g|gif)$`)
	percentCode   = regexp.MustCompile(`%[2-7][0-9A-Fa-f]`)
)

// insideAddress finds the DOI in an address that is not doi.org's.
func insideAddress(address string) hit {
	if !strings.Contains(address, "10.") {
		return hit{}
	}
	if inner := behindMailFilter(address); inner != "" {
		return identify(inner)
	}
	address, _, _ = strings.Cut(address, ";jsessionid")
	if _, rest, hasScheme := strings.Cut(address, "://"); hasScheme {
		address = rest
	} else if !hostAndPath.MatchString(address) {
		return hit{}
	}
	end := upTo(address, 0, "?#")
	if h := insidePath(percentDecoded(address[:end])); h.isFound() {
		return h
	}
	isSeparator := func(r rune) bool { return strings.ContainsRune("?&#", r) }
	for _, parameter := range strings.FieldsFunc(address[end:], isSeparator) {
		if h := insideParameter(parameter); h.isFound() {
			return h
		}
	}
	return hit{}
}

var (
	mailFilter   = regexp.MustCompile(`^https://urldefense\.[\w.]+/(?:v3/__(.+?)(?:__;.*|_*)$|v2/url\?u=([^&]+))`)
	filterCoding = strings.NewReplacer("-", "%", "_", "/")
)

// behindMailFilter returns the address that Proofpoint's filter has wrapped in its own, or "".
func behindMailFilter(address string) string {
	match := mailFilter.FindStringSubmatch(address)
	if match == nil {
		return ""
	}
	return match[1] + percentDecoded(filterCoding.Replace(match[2]))
}

// percentDecoded returns text as it is if it is not properly encoded.
func percentDecoded(text string) string {
	if decoded, err := url.PathUnescape(text); err == nil {
		return decoded
	}
	return text
}

// insidePath takes a host with its path.
func insidePath(address string) hit {
	match := doiInPath.FindStringSubmatchIndex(address)
	if match == nil || pictureFile.MatchString(address) {
		return hit{}
	}
	before, doi := strings.ToLower(address[:match[2]]), address[match[2]:]
	host, path, _ := strings.Cut(before, "/")
	// These two also answer for names that were never registered as DOIs.
	isPublisher := host == "doi.acm.org" || host == "doi.ieeecomputersociety.org"
	isLabelled := slices.ContainsFunc([]string{"doi:", "info:doi/", "doi.org/", "handle.net/"}, func(label string) bool {
		return strings.HasSuffix(before, label)
	})
	// The end of a line may have cut the start of doi.org off.
	isResolver := resolverHost.MatchString(host) && !isPublisher || host == "oi.org" || host == "i.org"
	h := asWrittenInAddress(doi)
	if !isLabelled && (path != "" || !isResolver) {
		h.infer()
	}
	return h
}

// insideParameter takes one name=value of a query.
func insideParameter(parameter string) hit {
	name, value, _ := strings.Cut(parameter, "=")
	value = percentDecoded(value)
	if isURL(value) { // a proxy's login page, or a mail filter's redirect
		return identify(value)
	}
	id, err := identifier.Parse(percentDecoded(value))
	if err != nil || id.Kind() != identifier.DOI || !isDOIPrefix(strings.TrimSuffix(id.String(), "/"+id.Local())) {
		return hit{}
	}
	h := asWrittenInAddress(id.String())
	name = strings.ToLower(name)
	isLabelled := strings.Contains(name, "doi") || name == "persistentid" || !strings.HasPrefix(value, "10.")
	if !isLabelled {
		h.infer()
	}
	return h
}

// asWrittenInAddress reads the end of an address as a DOI. If it ends as the address of one of
// the work's pages does, the DOI is only inferred.
func asWrittenInAddress(text string) hit {
	written, err := identifier.Parse(text)
	if err != nil {
		return hit{}
	}
	work, isShorter := withoutPage(written)
	if !isShorter {
		return hit{id: written}
	}
	h := hit{id: work}
	h.addReading(written)
	if text != work.String()+"/" {
		h.infer()
	}
	return h
}

// withoutPage returns the DOI of a work, given the end of the address of one of its pages.
func withoutPage(id identifier.ID) (work identifier.ID, isShorter bool) {
	text := pageOfWork.ReplaceAllString(id.String(), "")
	text = preprintVersion.ReplaceAllString(text, "$1")
	text = articleNumber.ReplaceAllString(text, "$1")
	work, err := identifier.Parse(text)
	return work, err == nil && text != id.String()
}

// withSpellings returns the hit for a DOI, with the other readings that the word
// has if a part of it belongs to an address rather than to the DOI.
func withSpellings(id identifier.ID, word string) hit {
	text, isLink := id.String(), !strings.HasSuffix(word, id.String()) || isDOILink(word)
	if strings.Contains(text, "/-/") {
		return asWrittenInAddress(text)
	}
	var likelier string
	switch head, fragment, _ := strings.Cut(text, "#"); {
	case isLink && fragment != "" && strings.Contains(word, "#"):
		likelier = head // a browser keeps the fragment to itself
	case !isLink && strings.Contains(text, "%") && percentCode.MatchString(text):
		likelier = percentDecoded(text)
	case strings.ContainsAny(text, wideBrackets):
		likelier = plainBrackets.Replace(text)
	default:
		return hit{id: id}
	}
	other, err := identifier.Parse(likelier)
	if err != nil {
		return hit{id: id}
	}
	h := hit{id: other}
	h.addReading(id)
	return h
}
