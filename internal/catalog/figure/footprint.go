// Package figure lays out the drawings of pages. Templates turn them into SVG,
// and the stylesheet colours them.
package figure

import (
	"fmt"
	"math"
	"strings"

	"github.com/datagate/datagate/internal/format/sky"
)

// chartSize is the width and height of a footprint's drawing.
const chartSize = 320

// Footprint is a chart of a region with north up and east to the left, and a
// map of the whole sky that shows where that is.
type Footprint struct {
	// Shapes, Marker, Bar and Grid are paths.
	Shapes       []string
	Marker, Bar  string
	Scale, Grid  string
	SpotX, SpotY string
}

// NewFootprint returns nil for a region that is nowhere.
func NewFootprint(r sky.Region) *Footprint {
	if r.IsZero() {
		return nil
	}
	bound := r.Bound()
	if bound.Radius >= 180 && r.Position != nil {
		bound.Center = *r.Position
	}
	reach := bound.Radius * 1.2
	if reach < 1e-6 { // a bare position
		reach = 0.1
	}
	scale := chartSize / 2 / reach
	at := func(p sky.Point) string {
		east, north := p.Offset(bound.Center)
		return fmt.Sprintf("%.1f %.1f", chartSize/2-east*scale, chartSize/2-north*scale)
	}
	f := &Footprint{Grid: graticule()}
	for _, polygon := range r.Polygons {
		points := make([]string, len(polygon))
		for i, vertex := range polygon {
			points[i] = at(vertex)
		}
		f.Shapes = append(f.Shapes, "M"+strings.Join(points, "L")+"Z")
	}
	if r.Position != nil {
		f.Marker = "M" + at(*r.Position) + "m-9 0h6m6 0h6m-9-9v6m0 6v6"
	}
	if radius := r.Radius * scale; radius > 0 {
		// A path draws a circle as two arcs, from its left edge to its right and back.
		arc := func(to float64) string { return fmt.Sprintf("a%.1f %.1f 0 1 0 %.1f 0", radius, radius, to) }
		leftEdge := fmt.Sprintf("M%sm%.1f 0", at(*r.Position), -radius)
		f.Shapes = append(f.Shapes, leftEdge+arc(2*radius)+arc(-2*radius)+"Z")
	}
	var length float64
	length, f.Scale = roundAngle(reach / 2)
	f.Bar = fmt.Sprintf("M14 %dv5h%.1fv-5", chartSize-19, length*scale)
	x, y := hammer(bound.Center)
	f.SpotX, f.SpotY = fmt.Sprintf("%.1f", x), fmt.Sprintf("%.1f", y)
	return f
}

// roundAngle returns the largest round angle up to limit, in degrees and in words.
func roundAngle(limit float64) (degrees float64, text string) {
	for _, unit := range []struct {
		size float64
		sign string
	}{{1, "°"}, {1.0 / 60, "′"}, {1.0 / 3600, "″"}, {1.0 / 3600e3, " mas"}} {
		for _, count := range []float64{100, 30, 10, 5, 2, 1} {
			if count == 100 && unit.sign != " mas" { // Only milliarcseconds are counted in hundreds.
				continue
			}
			degrees = count * unit.size
			text = fmt.Sprint(count, unit.sign)
			if degrees <= limit {
				return degrees, text
			}
		}
	}
	return degrees, text
}

// hammer projects the sky on an ellipse of 80 by 40 around the origin, with 12h in its middle.
func hammer(p sky.Point) (x, y float64) {
	lon, lat := (180-p.RA)*math.Pi/180, p.Dec*math.Pi/180
	d := math.Sqrt(1 + math.Cos(lat)*math.Cos(lon/2))
	return 40 * math.Cos(lat) * math.Sin(lon/2) / d, -20 * math.Sin(lat) / d
}

// graticule returns the path of the equator and of three meridians on the map of the whole sky.
func graticule() string {
	path := "M-40 0H40"
	for ra := 90.0; ra < 360; ra += 90 {
		command := "M"
		for dec := -90.0; dec <= 90; dec += 15 {
			x, y := hammer(sky.Point{RA: ra, Dec: dec})
			path += fmt.Sprintf("%s%.1f %.1f", command, x, y)
			command = "L"
		}
	}
	return path
}
