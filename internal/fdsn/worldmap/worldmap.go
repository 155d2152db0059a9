// Package worldmap lays out a map of places on the Earth, for a template to draw as SVG.
//
// The coastlines in land.bin are from Natural Earth (naturalearthdata.com), 1:50m,
// version 4.1.0, which is in the public domain.
package worldmap

import (
	_ "embed" // for the coastlines
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
)

// Place is a point, with a name if it is marked.
type Place struct {
	Longitude, Latitude float64
	Name                string
}

// Box goes east from West, across longitude 180 if need be.
type Box struct{ West, East, South, North float64 }

// Map is in a frame of 640 by 400.
type Map struct {
	// Land, Grid and Outline are paths.
	Land, Grid, Outline string
	Labels, Marks       []Label
	// Named means that the marks are few enough to show their names.
	Named bool
}

// Label is a text at a position.
type Label struct{ X, Y, Text string }

const (
	width, height = 640.0, 400.0
	maxMarks      = 3000
	maxNamed      = 20
)

// view is an equirectangular projection that is true to scale at its centre.
type view struct{ longitude, latitude, scaleX, scaleY float64 }

func (v view) at(longitude, latitude float64) [2]float64 {
	return [2]float64{width/2 + (longitude-v.longitude)*v.scaleX, height/2 - (latitude-v.latitude)*v.scaleY}
}

// near returns the longitude as the one closest to the view's centre.
func (v view) near(longitude float64) float64 {
	return v.longitude + math.Remainder(longitude-v.longitude, 360)
}

// Around returns the narrowest box that holds some places.
func Around(places []Place) Box {
	longitudes := make([]float64, len(places))
	box := Box{South: 90, North: -90}
	for i, p := range places {
		longitudes[i] = p.Longitude
		box.South = min(box.South, p.Latitude)
		box.North = max(box.North, p.Latitude)
	}
	slices.Sort(longitudes)
	widest := -1.0
	for i, longitude := range longitudes { // the box leaves out the widest gap
		before := longitudes[(i+len(longitudes)-1)%len(longitudes)]
		gap := longitude - before
		if i == 0 {
			gap += 360 // This gap goes round the back of the globe.
		}
		if gap > widest {
			widest = gap
			box.West, box.East = longitude, before
		}
	}
	return box
}

func (b Box) span() float64 {
	if b.East < b.West {
		return b.East - b.West + 360
	}
	return b.East - b.West
}

func frame(b Box) view {
	if b.span() > 220 || b.North-b.South > 130 {
		return view{scaleX: width / 360, scaleY: height / 180}
	}
	v := view{longitude: b.West + b.span()/2, latitude: (b.South + b.North) / 2}
	squeeze := max(0.25, math.Cos(v.latitude*math.Pi/180))
	// At least two degrees, so that there is something to recognise.
	v.scaleY = min(height/max(2, 1.3*(b.North-b.South)), width/max(2, 1.3*b.span()*squeeze))
	v.scaleX = max(v.scaleY*squeeze, width/360)
	return v
}

// New returns a map of some places and a box, or nil if there is neither.
func New(places []Place, box *Box) *Map {
	var v view
	switch {
	case len(places) > 0:
		v = frame(Around(places))
	case box != nil:
		v = frame(*box)
	default:
		return nil
	}
	m := &Map{Land: v.land()}
	m.Grid, m.Labels = v.grid()
	if box != nil && len(places) == 0 {
		for _, turn := range []float64{-360, 0, 360} {
			west := v.near(box.West+box.span()/2) - box.span()/2 + turn
			from, to := v.at(west, box.North), v.at(west+box.span(), box.South)
			m.Outline += fmt.Sprintf("M%.1f %.1fH%.1fV%.1fH%.1fZ", from[0], from[1], to[0], to[1], from[0])
		}
	}
	taken := map[[2]int]bool{}
	for _, p := range places {
		at := v.at(v.near(p.Longitude), p.Latitude)
		if cell := [2]int{int(at[0] / 3), int(at[1] / 3)}; !taken[cell] && len(m.Marks) < maxMarks {
			taken[cell] = true
			m.Marks = append(m.Marks, Label{fmt.Sprintf("%.1f", at[0]), fmt.Sprintf("%.1f", at[1]), p.Name})
		}
	}
	m.Named = len(m.Marks) <= maxNamed
	return m
}

func (v view) grid() (path string, labels []Label) {
	step := func(scale float64) float64 {
		for _, degrees := range []float64{0.5, 1, 2, 5, 10, 20, 30} {
			if degrees*scale >= 90 {
				return degrees
			}
		}
		return 60
	}
	name := func(degrees float64, positive, negative string) string {
		if degrees == 0 || math.Abs(degrees) == 180 {
			return fmt.Sprint(math.Abs(degrees), "°")
		}
		if degrees < 0 {
			return fmt.Sprint(-degrees, "°", negative)
		}
		return fmt.Sprint(degrees, "°", positive)
	}
	for degrees, every := -540.0, step(v.scaleX); degrees <= 540; degrees += every {
		if x := v.at(degrees, 0)[0]; x > 45 && x < width-45 {
			path += fmt.Sprintf("M%.1f 0v%v", x, height)
			text := name(math.Remainder(degrees, 360), "E", "W")
			labels = append(labels, Label{fmt.Sprintf("%.1f", x+4), fmt.Sprint(height - 6), text})
		}
	}
	for degrees, every := -180.0, step(v.scaleY); degrees <= 90; degrees += every {
		if y := v.at(0, degrees)[1]; y > 20 && y < height-20 && degrees >= -90 {
			path += fmt.Sprintf("M0 %.1fh%v", y, width)
			labels = append(labels, Label{"4", fmt.Sprintf("%.1f", y-4), name(degrees, "N", "S")})
		}
	}
	return path, labels
}

//go:embed land.bin
var landData []byte

// rings are as convert.go describes them.
var rings = sync.OnceValue(func() (all [][][2]float32) {
	data := landData
	next := func() int64 {
		value, size := binary.Varint(data)
		data = data[size:]
		return value
	}
	for len(data) > 0 {
		ring := make([][2]float32, next())
		var at [2]int64
		for i := range ring {
			at = [2]int64{at[0] + next(), at[1] + next()}
			ring[i] = [2]float32{float32(at[0]) / 50, float32(at[1]) / 50}
		}
		all = append(all, ring)
	}
	return all
})

// land presses what lies outside the frame flat against its edge, which keeps
// the inside as it is, and leaves out points that are too close to be seen.
func (v view) land() string {
	const margin, detail = 4.0, 1.5
	var path strings.Builder
	var points [][2]float64
	for _, ring := range rings() {
		for _, turn := range []float64{-360, 0, 360} {
			points = points[:0]
			for _, p := range ring {
				at := v.at(float64(p[0])+turn, float64(p[1]))
				at = [2]float64{max(-margin, min(width+margin, at[0])), max(-margin, min(height+margin, at[1]))}
				n := len(points)
				switch {
				case n > 0 && math.Abs(at[0]-points[n-1][0])+math.Abs(at[1]-points[n-1][1]) < detail:
				case n > 1 && inLine(at, points[n-1], points[n-2]):
					points[n-1] = at
				default:
					points = append(points, at)
				}
			}
			writePolygon(&path, points)
		}
	}
	return path.String()
}

// inLine finds the points that were moved to the same edge of the frame.
func inLine(a, b, c [2]float64) bool {
	return a[0] == b[0] && b[0] == c[0] || a[1] == b[1] && b[1] == c[1]
}

// writePolygon adds a closed shape to an SVG path, if it has enough points for an area.
func writePolygon(path *strings.Builder, points [][2]float64) {
	if len(points) < 3 {
		return
	}
	fmt.Fprintf(path, "M%.0f %.0f", points[0][0], points[0][1])
	for _, p := range points[1:] {
		fmt.Fprintf(path, " %.0f %.0f", p[0], p[1])
	}
	path.WriteString("Z")
}
