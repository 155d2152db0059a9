package search

import (
	"fmt"
	"math"

	"github.com/datagate/datagate/internal/format/sky"
	"github.com/datagate/datagate/internal/format/textio"
)

// Two cells overlap only if they are the same or one is inside the other. So a record is indexed under
// the cells that cover it, and under the larger cells around those. A query asks for its own cells in
// both roles, and for the larger cells around them only as covering ones.
const (
	coveringCell  = "c"
	enclosingCell = "a"
)

func indexTerms(kind string, cells []sky.Cell) (terms []string) {
	for _, cell := range cells {
		terms = append(terms, kind+coveringCell+cell[0])
		for _, around := range cell[1:] {
			terms = append(terms, kind+enclosingCell+around)
		}
	}
	return terms
}

func queryTerms(kind string, cells []sky.Cell) (terms []string) {
	for _, cell := range cells {
		terms = append(terms, kind+enclosingCell+cell[0])
		for _, name := range cell {
			terms = append(terms, kind+coveringCell+name)
		}
	}
	return terms
}

// lineCells covers a range of a line that has 8^levels steps, with at most nine
// cells of one size. What lies beyond the line counts as its end.
func lineCells(from, to float64, levels int) (cells []sky.Cell) {
	lastStep := math.Pow(8, float64(levels)) - 1
	clamp := func(position float64) int { return int(max(0, min(position, lastStep))) }
	first, last := clamp(from), clamp(to)
	level := 0
	for last-first > 8 {
		first, last = first/8, last/8
		level++
	}
	for position := first; position <= last; position++ {
		cells = append(cells, lineCell(level, position, levels))
	}
	return cells
}

// lineCell returns the name of a cell, followed by those of the ever larger cells around it.
func lineCell(level, position, levels int) (cell sky.Cell) {
	for ; level < levels; level++ {
		cell = append(cell, fmt.Sprintf("%dx%d", level, position))
		position /= 8
	}
	return cell
}

// seconds returns a span's first and last second since 1970. An open end is infinite.
func seconds(span textio.Span) [2]float64 {
	ends := [2]float64{math.Inf(-1), math.Inf(1)}
	if !span.Start.IsZero() {
		ends[0] = float64(span.Start.Unix())
	}
	if !span.End.IsZero() {
		ends[1] = float64(span.End.Unix() - 1)
	}
	return ends
}

// timeCells has steps of eight days, from 1611 to 2328.
func timeCells(ends [2]float64) []sky.Cell {
	const step, epoch = 8 * 86400, 1 << 14
	return lineCells(ends[0]/step+epoch, ends[1]/step+epoch, 5)
}

// spectrumCells has sixteen steps for each factor of ten, from 1e-24 m on.
func spectrumCells(ends [2]float64) []sky.Cell {
	return lineCells((math.Log10(ends[0])+24)*16, (math.Log10(ends[1])+24)*16, 3)
}
