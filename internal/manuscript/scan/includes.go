package scan

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

// include is a file that a manuscript asks for.
type include struct {
	line int
	// names are the spellings to try.
	names        []string
	bibliography bool
	// optional means that the manuscript does not name it, and nothing is amiss without it.
	optional bool
	// found is nil as long as the file is missing.
	found *source
}

// include notes a file that the document asks for at a place. If the name has no
// ending, or another one, it may also be meant with the given ending. It returns nil if it notes nothing.
func (d *document) include(name, ending string, offset int, bibliography bool) *include {
	name = strings.Trim(name, whiteSpace+`"`)
	if name == "" || len(name) > maxKeyLength || len(d.source.includes) >= maxEntries {
		return nil
	}
	name = strings.Clone(name)
	names := []string{name}
	if ending != "" && extensionOf(name) != ending {
		names = []string{name + ending, name}
	}
	i := &include{line: d.lineAt(offset), names: names, bibliography: bibliography}
	d.source.includes = append(d.source.includes, i)
	return i
}

// drawings are the endings of figures that TeX reads as it reads text.
var drawings = strings.Fields(".pgf .tikz .pdf_tex .eps_tex .pstex_t .pdftex_t")

func (i *include) isDrawing() bool {
	return slices.Contains(drawings, extensionOf(i.names[len(i.names)-1]))
}

// missing is the warning about an include that could not be followed.
func (i *include) missing(from *source) Problem {
	message := fmt.Sprintf("%.200s was not checked, because the submission has no such text file", i.names[0])
	return Problem{File: from.name, Line: i.line, Message: message}
}

// belongsWith reports whether one file may stand for what another asks for.
func (src *source) belongsWith(other *source) bool {
	return src != other && (src.in == other.in || src.named)
}

// matchIncludes finds what manuscripts ask for among the files that were read. Those
// of an archive or an upload are all read anyway, so it is enough to go by name.
func (s *Scanner) matchIncludes() {
	byBase := map[string][]*source{}
	for _, src := range s.sources {
		base := strings.ToLower(path.Base(src.name))
		byBase[base] = append(byBase[base], src)
	}
	for _, from := range s.sources {
		for _, i := range from.includes {
			for _, name := range i.names {
				if i.found == nil {
					i.found = closest(byBase[strings.ToLower(path.Base(name))], from, name)
				}
			}
			if i.found == nil && !i.bibliography && !i.optional && !i.isDrawing() {
				s.problem(i.missing(from))
			}
		}
	}
}

// closest picks the file that a name means, from those with the same last part.
func closest(candidates []*source, from *source, name string) (best *source) {
	const maxCandidates = 100
	beside, bestRank := path.Join(path.Dir(from.name), name), 0
	for _, candidate := range candidates[:min(len(candidates), maxCandidates)] {
		rank := 1
		switch {
		case !candidate.belongsWith(from):
			continue
		case candidate.name == beside:
			rank = 3
		case strings.HasSuffix(candidate.name, path.Clean("/"+name)):
			rank = 2
		}
		if rank > bestRank {
			best = candidate
			bestRank = rank
		}
	}
	return best
}
