package pattern

import (
	"regexp/syntax"
	"slices"
	"strings"
)

// Unlikely makes up an id that matches, and that no archive is likely to have.
// A well-formed id is the better test: a site may refuse nonsense, and still
// answer 200 to every id of the right shape. It fails for a pattern that leads
// to one place only.
func (p *Pattern) Unlikely() (string, bool) {
	expression, err := syntax.Parse(p.match.String(), syntax.Perl)
	if err != nil || len(p.parts) == 1 {
		return "", false
	}
	var g generator
	g.write(expression)
	_, matches := p.Apply(g.String())
	return g.String(), matches && g.invented > 0
}

// generator writes a text that matches a regular expression.
type generator struct {
	strings.Builder
	// invented counts the characters that the expression left to be chosen.
	invented int
}

func (g *generator) write(e *syntax.Regexp) {
	if g.Len() > maxLength {
		return
	}
	const many = 9 // digits that still fit a database's integer
	repeat := func(times int) {
		for range times {
			g.write(e.Sub[0])
		}
	}
	switch e.Op {
	case syntax.OpLiteral:
		if text := string(e.Rune); e.Flags&syntax.FoldCase != 0 {
			g.WriteString(strings.ToLower(text))
		} else {
			g.WriteString(text)
		}
	case syntax.OpCharClass:
		g.invent(e.Rune)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		g.invent([]rune{'!', '~'})
	case syntax.OpCapture, syntax.OpConcat:
		for _, sub := range e.Sub {
			g.write(sub)
		}
	case syntax.OpAlternate:
		g.write(e.Sub[0])
	case syntax.OpStar, syntax.OpPlus:
		if e.Sub[0].Op != syntax.OpLiteral {
			repeat(many)
		} else if e.Op == syntax.OpPlus {
			repeat(1)
		}
	case syntax.OpRepeat:
		if e.Max < 0 {
			repeat(max(e.Min, many))
		} else {
			repeat(max(e.Min, min(e.Max, many)))
		}
	case syntax.OpQuest:
		if e.Sub[0].Op != syntax.OpLiteral {
			repeat(1)
		}
	default: // anchors
	}
}

// invent writes a character from the ranges, preferring the rare ends of the alphabets.
func (g *generator) invent(ranges []rune) {
	preferred := []string{"9zZ", "9qQ", "8xX"}[g.invented%3]
	g.invented++
	for _, r := range preferred {
		for pair := range slices.Chunk(ranges, 2) {
			if slices.Min(pair) <= r && r <= slices.Max(pair) {
				g.WriteRune(r)
				return
			}
		}
	}
	if len(ranges) > 0 {
		g.WriteRune(ranges[len(ranges)-1])
	}
}
