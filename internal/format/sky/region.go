// Package sky is geometry on the celestial sphere, in ICRS degrees. It works
// on unit vectors, so right ascension 0 and the poles are places like any other.
package sky

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/golang/geo/r3"
	"github.com/golang/geo/s1"
	"github.com/golang/geo/s2"
)

// Limits on a [Region].
const (
	MaxPolygons = 2000
	MaxVertices = 50_000
)

// Point is a position. In JSON it is [ra, dec].
type Point struct{ RA, Dec float64 }

// MarshalJSON implements [json.Marshaler].
func (p Point) MarshalJSON() ([]byte, error) { return json.Marshal([2]float64{p.RA, p.Dec}) }

// UnmarshalJSON implements [json.Unmarshaler].
func (p *Point) UnmarshalJSON(data []byte) error {
	var pair []*float64
	if json.Unmarshal(data, &pair) != nil || len(pair) != 2 || pair[0] == nil || pair[1] == nil {
		return fmt.Errorf("a position on the sky is [ra, dec] in degrees, and %.40s is not", data)
	}
	p.RA, p.Dec = *pair[0], *pair[1]
	return nil
}

func (p Point) vector() s2.Point { return s2.PointFromLatLng(s2.LatLngFromDegrees(p.Dec, p.RA)) }

func pointAt(v s2.Point) Point {
	at := s2.LatLngFromPoint(v)
	return Point{at.Lng.Degrees(), at.Lat.Degrees()}.tidy()
}

// round keeps nine decimals, a few microarcseconds, so that a position comes
// back unchanged from a subtraction of 360. Adding zero turns -0 into 0.
func round(degrees float64) float64 { return math.Round(degrees*1e9)/1e9 + 0 }

func (p Point) tidy() Point { return Point{round(math.Mod(round(p.RA)+360, 360)), round(p.Dec)} }

// Check refuses what is no position, NaN included. A negative right ascension is a longitude.
func (p Point) Check() error {
	if !(p.RA >= -180 && p.RA <= 360) {
		return fmt.Errorf("the right ascension %v is not between 0 and 360 degrees", p.RA)
	}
	if !(math.Abs(p.Dec) <= 90) {
		return fmt.Errorf("the declination %v is not between -90 and 90 degrees", p.Dec)
	}
	return nil
}

// Distance returns the angle between two positions.
func (p Point) Distance(q Point) float64 { return p.vector().Distance(q.vector()).Degrees() }

// Polygon is the smaller area inside its vertices, which great circles join.
// The last is joined to the first.
type Polygon []Point

func (p Polygon) vectors() []s2.Point {
	vectors := make([]s2.Point, len(p))
	for i, vertex := range p {
		vectors[i] = vertex.vector()
	}
	return vectors
}

// Region is where a dataset is: a position, with or without a radius, and a footprint.
type Region struct {
	Position *Point    `json:"position,omitempty"`
	Radius   float64   `json:"radius,omitempty"`
	Polygons []Polygon `json:"polygons,omitempty"`
}

// IsZero reports whether the region is nowhere.
func (r Region) IsZero() bool { return r.Position == nil && r.Radius == 0 && len(r.Polygons) == 0 }

// Tidy checks the region, and returns it with right ascensions from 0 to 360
// and without repeated vertices.
func (r Region) Tidy() (Region, error) {
	tidy := Region{Radius: r.Radius}
	switch {
	case !(r.Radius >= 0 && r.Radius <= 180):
		return r, fmt.Errorf("the radius %v is not between 0 and 180 degrees", r.Radius)
	case len(r.Polygons) > MaxPolygons:
		return r, fmt.Errorf("it has more polygons than the limit of %d", MaxPolygons)
	case r.Position != nil:
		if err := r.Position.Check(); err != nil {
			return r, err
		}
		tidy.Position = new(r.Position.tidy())
	case r.Radius > 0:
		return r, errors.New("a radius needs a position")
	}
	vertices := 0
	for i, polygon := range r.Polygons {
		vertices += len(polygon)
		if vertices > MaxVertices {
			return r, fmt.Errorf("it has more vertices than the limit of %d", MaxVertices)
		}
		polygon, err := polygon.tidy()
		if err != nil {
			return r, fmt.Errorf("polygon %d: %w", i+1, err)
		}
		tidy.Polygons = append(tidy.Polygons, polygon)
	}
	return tidy, nil
}

func (p Polygon) tidy() (tidy Polygon, _ error) {
	for _, vertex := range p {
		if err := vertex.Check(); err != nil {
			return nil, err
		}
		vertex = vertex.tidy()
		if len(tidy) == 0 || vertex != tidy[len(tidy)-1] {
			tidy = append(tidy, vertex)
		}
	}
	if len(tidy) > 1 && tidy[0] == tidy[len(tidy)-1] {
		tidy = tidy[:len(tidy)-1]
	}
	if len(tidy) < 3 {
		return nil, errors.New("it needs three different vertices")
	}
	if bound(tidy.vectors()).Radius().Degrees() >= 89 {
		return nil, errors.New("it does not fit in one half of the sky; split it")
	}
	return tidy, nil
}

// bound returns a small cap around the points, though not the smallest.
func bound(points []s2.Point) s2.Cap {
	var sum r3.Vector
	for _, p := range points {
		sum = sum.Add(p.Vector)
	}
	if sum.Norm() < 1e-9 {
		return s2.FullCap()
	}
	around := s2.CapFromPoint(s2.Point{Vector: sum.Normalize()})
	for _, p := range points {
		around = around.AddPoint(p)
	}
	return around
}

func angle(degrees float64) s1.Angle { return s1.Angle(degrees) * s1.Degree }

// Bound returns a cone that holds the whole region, which must not be zero.
func (r Region) Bound() Cone {
	var vertices []s2.Point
	for _, polygon := range r.Polygons {
		vertices = append(vertices, polygon.vectors()...)
	}
	around := s2.EmptyCap()
	if vertices != nil {
		around = bound(vertices)
	}
	if r.Position != nil {
		around = around.Union(Cone{*r.Position, r.Radius}.cap())
	}
	if around.Radius().Degrees() >= 90 && vertices != nil { // such a cap need not hold the edges between its points
		around = s2.FullCap()
	}
	return Cone{pointAt(around.Center()), around.Radius().Degrees()}
}
