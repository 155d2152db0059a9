package scan

import "slices"

// maxMatchingSteps bounds the work of matching citations with entries. Beyond it every entry counts as cited.
const maxMatchingSteps = 20_000_000

// paper is a manuscript with all the files that it includes, its bibliographies among them.
type paper struct {
	main  *source
	files []*source
	has   map[*source]bool
	// namesBibliography means that one of its files does, whether or not that was found.
	namesBibliography bool
	// missing are the files that it asks for in vain.
	missing []placedInclude
	// resolved counts its keys that have an entry, and unresolved are the others.
	resolved   int
	unresolved []placedCitation
	citesAll   bool
	// hasEntries means that it has a bibliography to look its keys up in.
	hasEntries bool
	// hasUnkeyed means that it has a bibliography whose keys cannot be told.
	hasUnkeyed bool
}

type placedInclude struct {
	*include
	from *source
}

type placedCitation struct {
	citation
	from *source
}

// matcher works out which entries of the bibliographies are cited.
type matcher struct {
	*Scanner
	// entries has those of all files, by key.
	entries map[string][]*entry
	// used has the bibliographies that a paper draws on.
	used  map[*source]bool
	steps int
}

// matchCitations marks the entries that are cited, and reports the papers whose references were not found.
func (s *Scanner) matchCitations() {
	m := matcher{Scanner: s, entries: map[string][]*entry{}, used: map[*source]bool{}}
	for _, src := range s.sources {
		for key, entries := range src.entries {
			m.entries[key] = append(m.entries[key], entries...)
		}
	}
	papers := m.papers()
	for _, p := range papers {
		m.match(p)
	}
	if m.steps > maxMatchingSteps {
		s.problem(Problem{File: s.sources[0].name, Message: "the submission has too many citations to match, " +
			"so every entry of its bibliographies counts as cited"})
		clear(m.used)
		papers = nil
	}
	m.citeUnused(papers)
	mostResolved := map[*submission]int{}
	for _, p := range papers {
		mostResolved[p.main.in] = max(mostResolved[p.main.in], p.resolved)
	}
	for _, p := range papers {
		m.report(p, mostResolved[p.main.in])
	}
}

// papers returns one for each manuscript that no other includes.
func (m *matcher) papers() []*paper {
	isIncluded := map[*source]bool{}
	for _, src := range m.sources {
		for _, i := range src.includes {
			isIncluded[i.found] = true
		}
	}
	var papers []*paper
	covered := map[*source]bool{}
	// The second round is for files that include each other.
	for _, included := range []bool{false, true} {
		for _, src := range m.sources {
			citesByKey := src.format == texFormat || src.format == markdownFormat || src.format == typstFormat
			if !citesByKey || isIncluded[src] != included || covered[src] || m.steps > maxMatchingSteps {
				continue
			}
			p := m.gather(src)
			for _, file := range p.files {
				covered[file] = true
			}
			papers = append(papers, p)
		}
	}
	return papers
}

// gather follows the includes of a manuscript.
func (m *matcher) gather(main *source) *paper {
	p := &paper{main: main, files: []*source{main}, has: map[*source]bool{main: true}}
	for next := 0; next < len(p.files); next++ {
		file := p.files[next]
		p.citesAll = p.citesAll || file.citesAll
		p.hasEntries = p.hasEntries || file.entries != nil
		m.steps += len(file.includes)
		for _, i := range file.includes {
			p.namesBibliography = p.namesBibliography || i.bibliography && !i.optional
			switch {
			case i.found == nil && !i.optional:
				p.missing = append(p.missing, placedInclude{i, file})
			case i.found != nil && !p.has[i.found]:
				p.has[i.found] = true
				p.files = append(p.files, i.found)
				p.hasUnkeyed = p.hasUnkeyed || i.bibliography && i.found.isUnkeyed()
			}
		}
	}
	return p
}

// match marks the entries that one paper cites.
func (m *matcher) match(p *paper) {
	seen := map[string]bool{}
	for _, file := range p.files {
		m.steps += len(file.labels)
		for _, label := range file.labels {
			seen[label] = true
		}
	}
	for _, file := range p.files {
		m.used[file] = m.used[file] || file != p.main
		for _, c := range file.cites {
			if seen[c.key] || m.steps > maxMatchingSteps {
				continue
			}
			entries := m.lookUp(p, c.key, c.kind != perhaps)
			isKey := c.kind == sure || c.kind == likely && p.lacksBibliography()
			switch {
			case len(entries) > 0:
				p.resolved++
				m.markCited(p, entries)
			case isKey:
				p.unresolved = append(p.unresolved, placedCitation{c, file})
			default:
				continue
			}
			seen[c.key] = true
		}
		m.matchOwnMacros(p, file)
	}
	// Where it cannot be told what is cited, everything is checked.
	lacksAllItsText := p.resolved == 0 && p.hasEntries && len(p.missing) > 0 && len(p.unresolved) == 0
	if p.citesAll || p.hasUnkeyed || lacksAllItsText {
		m.citeAll(p)
	}
}

// isUnkeyed reports whether a bibliography has references whose keys cannot be told.
func (src *source) isUnkeyed() bool {
	return src.entries == nil && src.hasMentions || src.entries[noKey] != nil
}

// lacksBibliography reports whether the paper names one that was not found.
func (p *paper) lacksBibliography() bool {
	return slices.ContainsFunc(p.missing, func(i placedInclude) bool { return i.bibliography })
}

// lookUp returns the entries with a key in the paper's own bibliographies. If those
// have none, it can turn to any other that came with the paper.
func (m *matcher) lookUp(p *paper, key string, tryOthers bool) []*entry {
	var own, others []*entry
	candidates := m.entries[foldKey(key)]
	m.steps += 1 + len(candidates)
	for _, e := range candidates {
		if p.has[e.in] {
			own = append(own, e)
		} else if e.in.belongsWith(p.main) && (tryOthers || !p.hasEntries) {
			others = append(others, e)
		}
	}
	if len(own) > 0 {
		return own
	}
	return others
}

// markCited marks entries, and those that they bring with them.
func (m *matcher) markCited(p *paper, entries []*entry) {
	for queue := slices.Clone(entries); len(queue) > 0; queue = queue[1:] {
		e := queue[0]
		m.used[e.in] = true
		if e.cited {
			continue
		}
		e.cited = true
		for _, key := range e.related {
			queue = append(queue, m.lookUp(p, key, true)...)
		}
	}
}

// matchOwnMacros takes a macro for one that cites if at least half of its arguments are keys. Authors
// define their own, often in a style file that is not read.
func (m *matcher) matchOwnMacros(p *paper, file *source) {
	for _, arguments := range file.arguments {
		var entries []*entry
		keys := 0
		for argument := range arguments {
			if found := m.lookUp(p, argument, false); found != nil && m.steps <= maxMatchingSteps {
				keys++
				entries = append(entries, found...)
			}
		}
		if keys > 0 && 2*keys >= len(arguments) {
			p.resolved += keys
			m.markCited(p, entries)
		}
	}
}

// citeAll marks every entry of the paper's bibliographies, or of those that came with it if it has none.
func (m *matcher) citeAll(p *paper) {
	files := p.files
	if !p.hasEntries {
		m.steps += len(m.sources)
		files = slices.DeleteFunc(slices.Clone(m.sources), func(src *source) bool { return !src.belongsWith(p.main) })
	}
	for _, file := range files {
		m.steps += len(file.entries)
		if m.steps <= maxMatchingSteps {
			p.resolved += len(file.entries)
			file.citeAllEntries()
		}
	}
}

func (src *source) citeAllEntries() {
	for _, entries := range src.entries {
		for _, e := range entries {
			e.cited = true
		}
	}
}

// citeUnused marks the whole of each bibliography that was given for its own sake: by its
// name, or in a submission that has no paper to choose from it.
func (m *matcher) citeUnused(papers []*paper) {
	hasPaper := map[*submission]bool{}
	for _, p := range papers {
		hasPaper[p.main.in] = hasPaper[p.main.in] || p.resolved > 0
	}
	for _, src := range m.sources {
		if !m.used[src] && (src.named || !hasPaper[src.in]) {
			src.citeAllEntries()
		}
	}
}
