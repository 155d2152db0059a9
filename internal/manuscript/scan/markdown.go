package scan

import (
	"regexp"
	"slices"
	"strings"
)

var (
	htmlComment = regexp.MustCompile(`(?s)<!--.*?(-->|$)`)
	fence       = regexp.MustCompile("^[ \t]*(`{3,}|~{3,})(.*)")
	codeSpan    = regexp.MustCompile("``[^\n]+?``|`[^`\n]+`")
	// prosaicFence opens a block of MyST's that holds text and not code, such as a figure with its caption.
	prosaicFence = regexp.MustCompile(`^\{(?:figure|table|list-table|note|admonition|warning|tip|important|margin|` +
		`sidebar|aside|card|bibliography|include|=latex|=tex)\}`)
)

// readMarkdown reads Pandoc's Markdown and its kin: Quarto, R Markdown and MyST. It also knows how Org and Sphinx cite.
func (d *document) readMarkdown() {
	d.source.format = markdownFormat
	d.source.isWhole = slices.Contains([]string{".qmd", ".rmd"}, extensionOf(d.name)) && !isPartial(d.name)
	if !strings.Contains(d.text, "\n") {
		d.setText(strings.ReplaceAll(d.text, "\r", "\n"))
	}
	if strings.Contains(d.text, "<!--") {
		d.setText(htmlComment.ReplaceAllStringFunc(d.text, blanked))
	}
	body := d.readFrontMatter()
	withoutBlocks := withoutCodeBlocks(d.text)
	d.markdownFiles(withoutBlocks)
	d.markdownRoles(withoutBlocks)
	withoutCode := codeSpan.ReplaceAllStringFunc(withoutBlocks, blanked)
	d.markdownCitations(withoutCode)
	citesForSure := slices.ContainsFunc(d.source.cites, func(c citation) bool { return c.kind == sure })
	d.source.isWhole = d.source.isWhole || citesForSure && !isPartial(d.name)

	at := body
	for _, link := range markdownLinks(withoutCode, body) {
		d.proseBeforeLink(at, link)
		d.readMarkdownLink(link)
		at = link.end
	}
	d.prose(at, len(d.text), plainText, false)
}

// isPartial reports whether a file is named as Quarto names those that are only for including.
func isPartial(name string) bool { return strings.HasPrefix(stemOf(name), "_") }

// withoutCodeBlocks blanks the fenced blocks of code, in which nothing is a citation or a link.
func withoutCodeBlocks(text string) string {
	if !strings.Contains(text, "```") && !strings.Contains(text, "~~~") {
		return text
	}
	var b strings.Builder
	open, isCode := "", false
	for line := range strings.Lines(text) {
		match := fence.FindStringSubmatch(strings.TrimRight(line, "\r\n"))
		switch {
		case match != nil && open == "" && !strings.Contains(match[2], "`"):
			open = match[1]
			isCode = !prosaicFence.MatchString(strings.TrimSpace(match[2]))
		case match != nil && open != "" && strings.HasPrefix(match[1], open) && strings.TrimSpace(match[2]) == "":
			open, isCode = "", false
		case isCode && !strings.HasPrefix(line, "#|"): // Quarto's options for a cell have its caption
			line = blanked(line)
		}
		b.WriteString(line)
	}
	return b.String()
}

// markdownLink is the destination of a link.
type markdownLink struct {
	start, end int
	// label is where the link's text starts, or start if it has none.
	label int
	// isLiteral means that a backslash in it is no escape, as in an autolink or in HTML.
	isLiteral bool
	syntax    Syntax
}

var (
	linkDefinition = regexp.MustCompile(`(?m)^ {0,3}\[[^\]^\n][^\]\n]*\]:[ \t]*<?(https?://[^\s>]+(?:>[^\s>]+)?)`)
	autolink       = regexp.MustCompile(`<(https?://[^\s<>]+)>`)
	anchor         = regexp.MustCompile(`(?i)<a\s(?:[^<>]*\s)?href\s*=\s*["']([^"']+)["']`)
)

// markdownLinks returns the links in text from a place on, in order.
func markdownLinks(text string, from int) []markdownLink {
	var links []markdownLink
	for at := from; ; {
		next := strings.Index(text[at:], "](")
		if next < 0 {
			break
		}
		at += next + len("](")
		if link, found := inlineLink(text, at); found {
			links = append(links, link)
		}
	}
	for pattern, like := range map[*regexp.Regexp]markdownLink{
		linkDefinition: {syntax: MarkdownURL},
		autolink:       {syntax: MarkdownURL, isLiteral: true},
		anchor:         {syntax: XMLAttribute, isLiteral: true},
	} {
		for _, match := range pattern.FindAllStringSubmatchIndex(text[from:], -1) {
			like.start, like.end = from+match[2], from+match[3]
			like.label = like.start
			links = append(links, like)
		}
	}
	slices.SortStableFunc(links, func(a, b markdownLink) int {
		if a.start == b.start { // [text](<address>) looks like an autolink too
			return a.label - b.label
		}
		return a.start - b.start
	})
	end := 0
	return slices.DeleteFunc(links, func(link markdownLink) bool {
		if link.start < end {
			return true
		}
		end = link.end
		return false
	})
}

// inlineLink reads the destination that starts after "](".
func inlineLink(text string, at int) (link markdownLink, found bool) {
	text = text[:min(len(text), at+maxToken)]
	from := max(0, at-maxKeyLength)
	link = markdownLink{syntax: MarkdownURL, label: from + max(0, strings.LastIndexByte(text[from:at], '['))}
	link.start = skipOver(text, at, whiteSpace)
	if byteAt(text, link.start) == '<' {
		link.start++
		link.end = upTo(text, link.start, ">\n")
		return link, strings.HasPrefix(text[link.end:], ">)") || strings.HasPrefix(text[link.end:], "> ")
	}
	depth := 0
	for link.end = link.start; link.end < len(text); link.end++ {
		switch c := text[link.end]; {
		case c == '\\':
			link.end++
		case c == '(':
			depth++
		case c == ')' && depth > 0:
			depth--
		case c == ')':
			return link, true
		case isSpace(c): // only a title may follow
			return link, strings.IndexAny(text[skipOver(text, link.end, whiteSpace):], `"')`) == 0
		}
	}
	return link, false
}

// address returns where a link leads.
func (link markdownLink) address(text string) string {
	written := text[link.start:link.end]
	if link.isLiteral {
		return strings.ReplaceAll(written, "&amp;", "&")
	}
	return plainText.decode(written)
}

// proseBeforeLink reads the text up to a link's destination, which ends with the link's own text.
func (d *document) proseBeforeLink(start int, link markdownLink) {
	for h := range plainText.find(d.text[start:link.start]) {
		m := mention{line: d.lineAt(start + h.start)}
		if start+h.start >= link.label {
			d.linkText(h, link.address(d.text), m)
		} else {
			d.foundHit(h, m)
		}
	}
}

func (d *document) readMarkdownLink(link markdownLink) {
	address := link.address(d.text)
	follow := d.pageLink
	if strings.HasPrefix(address, "10.") { // MyST makes a link of a bare DOI
		follow = d.link
	}
	item, _ := follow(address, mention{line: d.lineAt(link.start)})
	d.slot(Slot{Item: item, Start: link.start, End: link.end, Syntax: link.syntax, OnlyIfDead: true})
}
