package sky

import (
	"math"
	"slices"

	"github.com/golang/geo/r3"
	"github.com/golang/geo/s2"
)

// TAN is the gnomonic projection of FITS: the pixel X, Y is at Reference.
type TAN struct {
	Reference Point
	X, Y      float64
	// ScaleX and ScaleY are degrees a pixel, and Rotation is FITS's CROTA2.
	ScaleX, ScaleY, Rotation float64
}

// compassAt returns the directions of east and north at a position.
func compassAt(at Point) (east, north r3.Vector) {
	sin, cos := math.Sincos(angle(at.RA).Radians())
	east = r3.Vector{X: -sin, Y: cos}
	return east, at.vector().Cross(east)
}

// Sky returns the position of a pixel.
func (t TAN) Sky(x, y float64) Point {
	dx, dy := angle((x-t.X)*t.ScaleX).Radians(), angle((y-t.Y)*t.ScaleY).Radians()
	sin, cos := math.Sincos(angle(t.Rotation).Radians())
	east, north := compassAt(t.Reference)
	v := t.Reference.vector().Add(east.Mul(dx*cos - dy*sin)).Add(north.Mul(dx*sin + dy*cos))
	return pointAt(s2.Point{Vector: v.Normalize()})
}

// Offset returns how many degrees p is east and north of the centre of a chart
// that keeps distances from its centre, and so can show the whole sky.
func (p Point) Offset(center Point) (east, north float64) {
	e, n := compassAt(center)
	sin, cos := math.Sincos(math.Atan2(p.vector().Dot(n), p.vector().Dot(e)))
	return p.Distance(center) * cos, p.Distance(center) * sin
}

// Lon is a position as a map of the Earth has it, with a longitude from -180 to 180.
type Lon struct{ Longitude, Latitude float64 }

// Lon returns the position with 360 taken off a right ascension above 180.
func (p Point) Lon() Lon {
	if p.RA > 180 {
		p.RA = round(p.RA - 360)
	}
	return Lon{p.RA, p.Dec}
}

// Rings returns the polygon as closed rings of longitudes. One that crosses 180
// is cut in two there, since a map would draw it the long way round. One around
// a pole crosses every meridian, and stays whole.
func (p Polygon) Rings() [][]Lon {
	// With longitudes that never jump, the polygon is an ordinary one.
	unwrapped := make([]float64, len(p)+1)
	unwrapped[0] = p[0].RA
	for i := range p {
		unwrapped[i+1] = unwrapped[i] + math.Remainder(p[(i+1)%len(p)].RA-p[i].RA, 360)
	}
	west, east := round(slices.Min(unwrapped)), round(slices.Max(unwrapped))
	seam := 180 + 360*math.Ceil((west-180)/360)
	aroundPole := math.Abs(unwrapped[len(p)]-unwrapped[0]) > 180
	if aroundPole || seam > east {
		var ring []Lon
		for _, vertex := range p {
			ring = append(ring, vertex.Lon())
		}
		return [][]Lon{append(ring, ring[0])}
	}
	var rings [][]Lon
	for _, side := range []float64{-1, 1} { // west of the seam, and then east of it
		var ring []Lon
		hasArea := false
		for i, vertex := range p {
			// These are distances from the seam, and positive on this side of it.
			here := round(unwrapped[i]-seam) * side
			next := round(unwrapped[i+1]-seam) * side
			if here >= 0 {
				ring = append(ring, Lon{round(side * (here - 180)), vertex.Dec})
				hasArea = hasArea || here > 0
			}
			if here*next < 0 {
				ring = append(ring, Lon{-180 * side, crossing(vertex, p[(i+1)%len(p)])})
			}
		}
		if hasArea {
			rings = append(rings, append(ring, ring[0]))
		}
	}
	return rings
}

// crossing returns the declination at which an edge meets the meridian 180.
func crossing(from, to Point) float64 {
	a, b := from.vector(), to.vector()
	return pointAt(s2.Point{Vector: a.Mul(math.Abs(b.Y)).Add(b.Mul(math.Abs(a.Y))).Normalize()}).Dec
}
