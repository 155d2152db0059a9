package figure

import (
	"fmt"
	"slices"
)

// Node is a box of a graph.
type Node struct {
	// Caption stands above Label, and URL is where the box leads.
	Caption, Label, URL string
	// The rest is set by [NewGraph]. Line is the path that joins the box to the centre.
	X, Y, Width int
	Line        string
	IsCentre    bool
}

// Graph is a record with what it comes from above it and what comes from it
// below. It is one column, so that it can be read on a phone.
type Graph struct {
	Nodes  []Node
	Height int
}

const (
	graphWidth = 320
	// indent leaves room for the lines, to the left of every box but the centre.
	indent     = 30
	nodeHeight = 40
	rowHeight  = 48
	// gap is the extra space above and below the centre.
	gap = 12
	// maxSide is the most boxes on each side of the centre.
	maxSide = 4
	// maxLabel is in characters.
	maxLabel = 40
)

// NewGraph returns nil if the centre stands alone. A long side ends in a box that leads to more.
func NewGraph(above []Node, centre Node, below []Node, more string) *Graph {
	if len(above)+len(below) == 0 {
		return nil
	}
	above, below = shorten(above, more), shorten(below, more)
	top := 0 // of the centre
	if len(above) > 0 {
		top = len(above)*rowHeight + gap
	}
	g := &Graph{Nodes: slices.Concat(above, []Node{centre}, below)}
	for i := range g.Nodes {
		n := &g.Nodes[i]
		n.X, n.Y = indent, i*rowHeight
		switch {
		case i < len(above):
			n.Line = fmt.Sprintf("M%d %dH%dV%dm-4-6l4 6 4-6", indent, n.Y+nodeHeight/2, indent/2, top-1)
		case i == len(above):
			n.X, n.Y = 0, top
			n.IsCentre = true
		default:
			n.Y = top + gap + (i-len(above))*rowHeight
			n.Line = fmt.Sprintf("M%d %dV%dH%dm-6-4l6 4-6 4", indent/2, top+nodeHeight, n.Y+nodeHeight/2, indent-1)
		}
		n.Width = graphWidth - n.X
		n.Caption = clip(n.Caption, maxLabel+8)
		n.Label = clip(n.Label, maxLabel)
		g.Height = n.Y + nodeHeight + 2
	}
	return g
}

func shorten(side []Node, more string) []Node {
	if len(side) <= maxSide {
		return side
	}
	shown := side[:maxSide-1]
	rest := Node{Caption: "and", Label: fmt.Sprint(len(side)-len(shown), " more"), URL: more}
	return append(slices.Clone(shown), rest)
}

// clip shortens in the middle, since titles in one archive differ at their ends.
func clip(text string, limit int) string {
	if runes := []rune(text); len(runes) > limit {
		return string(runes[:limit-15]) + "…" + string(runes[len(runes)-14:])
	}
	return text
}
