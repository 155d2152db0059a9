package sky

import (
	"math"
	"slices"

	"github.com/golang/geo/s2"
)

// slack forgives rounding, so that a cone of radius zero finds its own position.
const slack = 1e-8

// Cone is the part of the sky within a radius of a position.
type Cone struct {
	Center Point
	Radius float64
}

func (c Cone) cap() s2.Cap { return s2.CapFromCenterAngle(c.Center.vector(), angle(c.Radius+slack)) }

// Touches reports whether the cone and the region have a point in common.
func (c Cone) Touches(r Region) bool {
	if r.Position != nil && c.Center.Distance(*r.Position) <= c.Radius+r.Radius+slack {
		return true
	}
	center := c.Center.vector()
	radius := angle(c.Radius + slack)
	return slices.ContainsFunc(r.Polygons, func(polygon Polygon) bool {
		vertices := polygon.vectors()
		around := bound(vertices)
		if around.Center().Distance(center) > around.Radius()+radius {
			return false
		}
		for i, vertex := range vertices {
			if s2.DistanceFromSegment(center, vertex, vertices[(i+1)%len(vertices)]) <= radius {
				return true
			}
		}
		return around.ContainsPoint(center) && windsAround(vertices, center)
	})
}

// windsAround reports whether the polygon goes once around p. It cannot tell a
// point from its antipode, but a polygon's bound never holds both.
func windsAround(vertices []s2.Point, p s2.Point) bool {
	turn := 0.0
	for i, vertex := range vertices {
		a, b := p.Cross(vertex.Vector), p.Cross(vertices[(i+1)%len(vertices)].Vector)
		turn += math.Atan2(p.Dot(a.Cross(b)), a.Dot(b))
	}
	return math.Abs(turn) > math.Pi
}

// Cell is a patch of the sky, and then each of the larger ones around it. The
// names are stored in the search index.
type Cell []string

// Cells of level 10 are about five arcminutes wide.
const (
	finestLevel = 10
	levelStep   = 2
)

func cover(caps ...s2.Cap) (cells []Cell) {
	coverer := s2.RegionCoverer{MaxLevel: finestLevel, LevelMod: levelStep, MaxCells: 8}
	for _, around := range caps {
		for _, id := range coverer.Covering(around.Expanded(angle(slack))) {
			var cell Cell
			for level := id.Level(); level >= 0; level -= levelStep {
				cell = append(cell, id.Parent(level).ToToken())
			}
			cells = append(cells, cell)
		}
	}
	return cells
}

// Cells returns cells that together cover the cone.
func (c Cone) Cells() []Cell { return cover(c.cap()) }

// Cells returns cells that together cover the region.
func (r Region) Cells() []Cell {
	if r.IsZero() {
		return nil
	}
	if whole := r.Bound(); whole.Radius < 1 {
		return whole.Cells()
	}
	var caps []s2.Cap
	if r.Position != nil {
		caps = append(caps, Cone{*r.Position, r.Radius}.cap())
	}
	for _, polygon := range r.Polygons {
		caps = append(caps, bound(polygon.vectors()))
	}
	return cover(caps...)
}
