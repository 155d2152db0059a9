package export

import (
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// Place is a place on Earth, in schema.org's terms.
type Place struct {
	Type string `json:"@type"`
	Name string `json:"name,omitempty"`
	Geo  *Geo   `json:"geo,omitempty"`
}

// Geo is a GeoCoordinates or a GeoShape. A shape's points have their latitude first.
type Geo struct {
	Type      string   `json:"@type"`
	Latitude  *float64 `json:"latitude,omitempty"`
	Longitude *float64 `json:"longitude,omitempty"`
	Box       string   `json:"box,omitempty"`
	Polygon   string   `json:"polygon,omitempty"`
}

// celestialFrame finds a place's name which says that its coordinates are the sky's.
var celestialFrame = regexp.MustCompile(`(?i)\b(ICR[SF]\d?|FK[45]|[JB](2000|1950)|galactic|ecliptic|celestial)\b`)

// placesOnEarth returns a place for each point, box and polygon, and for each name that has none of these.
func placesOnEarth(locations []datacite.GeoLocation) (places []Place) {
	// A frame that stands alone is that of the coordinates which have no name of their own.
	unnamedAreSky := slices.ContainsFunc(locations, func(location datacite.GeoLocation) bool {
		return isOnTheSky(location) && shapesOf(location) == nil
	})
	for _, location := range locations {
		name := textio.OneLine(strings.Join(location.Places, "; "))
		if isOnTheSky(location) || name == "" && unnamedAreSky {
			continue
		}
		shapes := shapesOf(location)
		if shapes == nil && name != "" {
			places = append(places, Place{Type: "Place", Name: name})
		}
		for _, shape := range shapes {
			places = append(places, Place{Type: "Place", Name: name, Geo: shape})
		}
	}
	return places[:min(len(places), maxListed)]
}

func isOnTheSky(location datacite.GeoLocation) bool {
	return slices.ContainsFunc(location.Places, celestialFrame.MatchString)
}

func shapesOf(location datacite.GeoLocation) (shapes []*Geo) {
	for _, point := range location.Points {
		latitude, latitudeErr := point.Latitude.Float64()
		longitude, longitudeErr := point.Longitude.Float64()
		if latitudeErr == nil && longitudeErr == nil {
			shapes = append(shapes, &Geo{Type: "GeoCoordinates", Latitude: &latitude, Longitude: &longitude})
		}
	}
	for _, box := range location.Boxes {
		corners := []datacite.Point{{Latitude: box.South, Longitude: box.West},
			{Latitude: box.North, Longitude: box.East}}
		shapes = append(shapes, &Geo{Type: "GeoShape", Box: pointList(corners)})
	}
	for _, polygon := range location.Polygons {
		ring := polygon.Points
		if len(ring) == 0 {
			continue
		}
		if ring[0] != ring[len(ring)-1] { // DataCite's schema allows an open ring, and schema.org does not
			ring = append(slices.Clone(ring), ring[0])
		}
		shapes = append(shapes, &Geo{Type: "GeoShape", Polygon: pointList(ring)})
	}
	return shapes
}

func pointList(points []datacite.Point) string {
	var numbers []string
	for _, point := range points {
		numbers = append(numbers, point.Latitude.String(), point.Longitude.String())
	}
	return strings.Join(numbers, " ")
}
