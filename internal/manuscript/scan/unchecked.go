package scan

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

// report tells of a paper's references that went unchecked. MostResolved is how many keys
// with an entry the best provided paper of its submission has.
func (m *matcher) report(p *paper, mostResolved int) {
	isLacking := (len(p.unresolved) > 0 || p.citesAll && p.resolved == 0) && !p.hasUnkeyed
	if !isLacking {
		m.reportIdleBibliographies(p)
		return
	}
	isPaper := p.main.isWhole || p.namesBibliography
	if !isPaper && p.main.isTable {
		return
	}
	isUnread := p.resolved == 0 || p.lacksBibliography() && !p.hasBBL()
	// A template or an old draft that lies beside the paper is no reason to fail it.
	isLeftover := !p.main.named && p.resolved+len(p.unresolved) < mostResolved
	problem := Problem{File: p.main.name, Unreadable: isPaper && isUnread && !isLeftover}
	if len(p.unresolved) > 0 {
		problem.File, problem.Line = p.unresolved[0].from.name, p.unresolved[0].line
	}
	problem.Message = fmt.Sprintf("the references for %s were not checked, because %s", p.lackingKeys(), p.whyLacking())
	m.problem(problem)
}

// reportIdleBibliographies warns of a bibliography that is missing but not needed, or from which nothing is cited.
func (m *matcher) reportIdleBibliographies(p *paper) {
	for _, i := range p.missing {
		if i.bibliography && !p.hasBBL() && p.resolved == 0 {
			m.problem(i.missing(i.from))
		}
	}
	hasUncited := func(file *source) bool { return file != p.main && file.entries != nil && !file.hasCitedEntry() }
	if at := slices.IndexFunc(p.files, hasUncited); at >= 0 && p.resolved == 0 && p.main.isWhole {
		m.problem(Problem{File: p.main.name, Message: fmt.Sprintf("it cites no entry of %s", path.Base(p.files[at].name))})
	}
}

func (src *source) hasCitedEntry() bool {
	for _, entries := range src.entries {
		if entries[0].cited {
			return true
		}
	}
	return false
}

func (p *paper) hasBBL() bool {
	return slices.ContainsFunc(p.files, func(file *source) bool { return extensionOf(file.name) == ".bbl" })
}

// lackingKeys names the first few keys without an entry.
func (p *paper) lackingKeys() string {
	const named = 3
	if len(p.unresolved) == 0 {
		return "all that it cites"
	}
	var keys []string
	for _, c := range p.unresolved[:min(len(p.unresolved), named)] {
		keys = append(keys, fmt.Sprintf("%.60q", c.key))
	}
	if more := len(p.unresolved) - named; more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(keys, ", "), more)
	}
	return strings.Join(keys, ", ")
}

// whyLacking says why keys have no entry, and which file to add.
func (p *paper) whyLacking() string {
	const named = 5
	var names []string
	for _, i := range p.missing {
		// Without a bibliography's name, the reference list may be in any file that is missing.
		if (i.bibliography || !p.namesBibliography) && len(names) < named && !slices.Contains(names, i.names[0]) {
			names = append(names, i.names[0])
		}
	}
	orBBL := ""
	if p.main.format == texFormat {
		orBBL = ", or the .bbl file"
		if name := path.Base(p.main.name); path.Ext(name) != "" {
			orBBL = ", or " + strings.TrimSuffix(name, path.Ext(name)) + ".bbl"
		}
	}
	switch {
	case names != nil && (p.lacksBibliography() || p.resolved == 0):
		return "its bibliography was not found; add " + strings.Join(names, " and ") + orBBL
	case p.hasEntries || p.resolved > 0 || p.namesBibliography:
		return "its bibliography has no entry with such a key; add the entry, or the .bib file that has it"
	}
	return "no bibliography was found; add its .bib file" + orBBL
}
