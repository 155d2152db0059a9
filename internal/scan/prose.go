package scan

import (
	"iter"
	"regexp"
	"strings"

	"github.com/datagate/datagate/identifier"
)

// dialect says where an identifier ends in running text.
type dialect int

const (
	plainText dialect = iota
	texProse
)

// hit is an identifier in running text.
type hit struct {
	id         identifier.ID
	start, end int
}

// find returns the identifiers in text. Every kind but FDSN's has a slash near
// its start, so it jumps from slash to slash.
func (rules dialect) find(text string) iter.Seq[hit] {
	return func(yield func(hit) bool) {
		for at := 0; ; {
			next := strings.IndexByte(text[at:], '/')
			if next < 0 {
				break
			}
			h, resume := rules.around(text, at, at+next)
			if at = resume; h.end > 0 && !yield(h) {
				return
			}
		}
		for at := 0; ; {
			start := indexFrom(text, at, 'F') // quicker than looking for the whole word in many short texts
			if start == len(text) {
				return
			}
			if at = start + 1; !strings.HasPrefix(text[start:], "FDSN:") {
				continue
			}
			at = start + len("FDSN:")
			for at < len(text) && (isWordByte(text[at]) || text[at] == '\\' && strings.HasPrefix(text[at:], `\_`)) {
				at++
			}
			id, err := identifier.Parse(text[start:at])
			if err == nil && id.String() == text[start:at] && startsWord(text, start) && !yield(hit{id, start, at}) {
				return
			}
		}
	}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isWordByte(c byte) bool { return isDigit(c) || isLetter(c) || c == '_' }

func startsWord(text string, at int) bool {
	return at == 0 || !isDigit(text[at-1]) && !isLetter(text[at-1])
}

// endsIn returns where text[floor:at] ends in one of the words, or -1.
func endsIn(text string, floor, at int, words ...string) int {
	for _, word := range words {
		if start := at - len(word); start >= floor && strings.EqualFold(text[start:at], word) && startsWord(text, start) {
			return start
		}
	}
	return -1
}

// around reads the identifier, if any, whose first slash is at the given place
// and that starts at or after floor. It also returns where to go on.
func (rules dialect) around(text string, floor, slash int) (h hit, resume int) {
	start := -1
	switch {
	case slash == 0:
	case isDigit(text[slash-1]):
		start = doiStart(text, floor, slash)
	case text[slash-1] == ':':
		start = endsIn(text, floor, slash, "https:", "http:", "ftp:", "ivo:")
	case text[slash-1]|0x20 == 's':
		if start = endsIn(text, floor, slash, "ADS"); start > 0 && text[start-1] == '/' {
			start = -1
		}
	case text[slash-1]|0x20 == 'g':
		start = endsIn(text, floor, slash, "doi.org")
	}
	if start < 0 {
		return hit{}, slash + 1
	}
	end := rules.end(text, start, slash)
	resume = max(end, slash+1)
	token := withoutBreakHints(text[start:end])
	if rules == texProse && isTemplate(token) || text[start] == '1' && isArithmetic(text, start, slash, end) {
		return hit{}, resume
	}
	if id, err := identifier.Parse(token); err == nil {
		return hit{id, start, end}, resume
	}
	if !isURL(token) && len(token) < 100 { // "ADS/arXiv" may run on into a real one
		return hit{}, slash + 1
	}
	if id, found := insideURL(token); found {
		return hit{id, start, end}, resume
	}
	return hit{}, resume
}

// doiStart returns where the DOI prefix that ends at slash starts, or -1.
func doiStart(text string, floor, slash int) int {
	start := slash
	for start > floor && slash-start < 40 && (isDigit(text[start-1]) || text[start-1] == '.') {
		start--
	}
	if text[start] == '.' { // "Zenodo.10.5281/…"
		start++
	}
	registrant, isDOI := strings.CutPrefix(text[start:slash], "10.")
	registrant, _, _ = strings.Cut(registrant, ".")
	switch {
	case text[start:slash] == "10" && endsIn(text, 0, start, "doi:") >= 0:
		return start
	case !isDOI || len(registrant) < 4 || len(registrant) > 9:
		return -1
	case startsWord(text, start) || endsIn(text, 0, start, "doi") >= 0:
		return start
	}
	return -1
}

var (
	decimal = regexp.MustCompile(`^[-+]?(\d+)(?:\.(\d+))?(?:[eE][-+]?\d+)?$`)
	unit    = regexp.MustCompile(`^\(?(?:[kcmnuµGM]?(?:s|m|g|pc|Hz|eV|Jy|yr|sr|K|W|V|l|L)|sec|min|hr?|d|day|year|deg|rad|arcsec|arcmin|pix|pixel|beam|mol|sqrt|pi|[A-Za-z])(?:-?[23])?(?:[/()].*)?$`)
)

// isArithmetic reports whether something shaped like a DOI is rather a ratio or
// a rate: 10.2534/3.1, or 10.1234/s. The word "doi" before it settles that.
func isArithmetic(text string, start, slash, end int) bool {
	if end <= slash+1 || strings.Contains(strings.ToLower(text[max(0, start-12):start]), "doi") {
		return false
	}
	suffix, places := text[slash+1:end], slash-start-len("10.")
	if len(suffix) > 16 {
		return false
	}
	if number := decimal.FindStringSubmatch(suffix); number != nil {
		if whole, fraction := number[1], number[2]; fraction == "" {
			return len(whole) < 3 || len(whole) == 3 && places != 5 // 10.25574/104 is in use
		}
		// 10.1119/1.10903 and 10.1117/12.20012 are how two publishers number.
		return len(number[1]) <= 3 && (len(number[2]) <= places || len(number[2]) == places+1 && number[1] != "1" && number[1] != "12")
	}
	return unit.MatchString(suffix)
}

var parameter = regexp.MustCompile(`[/:.=_-]#[1-9](\D|$)`)

// isTemplate reports whether a token has a macro's parameter in it, as 10.25574/#1 has.
func isTemplate(token string) bool {
	hash := strings.IndexByte(token, '#')
	return hash >= 0 && (isDigit(byteAt(token, hash+1)) || strings.Contains(token[hash+1:], "#")) && parameter.MatchString(token)
}

var (
	inQuery = regexp.MustCompile(`(?i)[?&][\w.]+=((?:doi(?::|%3A))?10\.\d{4,9}(?:/|%2F)[^&#]+)`)
	inPath  = regexp.MustCompile(`(?i)^\w+://[^/]+/doi/(?:[a-z]+/)?(10\.\d{4,9}/[^?#]+?)(?:/(?:full|abstract|e?pdf|meta)|\.pdf|/)?(?:[?#]|$)`)
)

// insideURL finds the DOI in a publisher's or an archive's own address, where it is clear where that ends.
func insideURL(address string) (identifier.ID, bool) {
	if !strings.Contains(address, "10.") {
		return identifier.ID{}, false
	}
	for _, pattern := range []*regexp.Regexp{inQuery, inPath} {
		if match := pattern.FindStringSubmatch(address); match != nil {
			id, err := identifier.Parse("https://doi.org/" + strings.TrimRight(match[1], `\`))
			return id, err == nil
		}
	}
	return identifier.ID{}, false
}
