package record

import (
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/sky"
)

// skyPlace is the geoLocationPlace that marks coordinates as the sky's. DataCite has no better field for it.
const skyPlace = "ICRS"

// LiftSky moves the geoLocations that are on the sky to Sky.
func (d *Description) LiftSky() {
	others := d.GeoLocations[:0]
	for _, location := range d.GeoLocations {
		if region, isSky := addToRegion(d.Sky, location); isSky {
			d.Sky = region
		} else {
			others = append(others, location)
		}
	}
	d.GeoLocations = others
}

// addToRegion returns the region with a geoLocation's point and polygons. It reports
// false if the geoLocation is not on the sky, or has anything that a region cannot hold.
func addToRegion(region sky.Region, g datacite.GeoLocation) (sky.Region, bool) {
	isOnSky := len(g.Places) == 1 && strings.EqualFold(g.Places[0], skyPlace)
	hasShapes := len(g.Points)+len(g.Polygons) > 0
	if !isOnSky || !hasShapes || g.Boxes != nil {
		return sky.Region{}, false
	}
	for _, p := range g.Points {
		position, readable := skyPoint(p)
		if !readable || region.Position != nil { // A region has only one position.
			return sky.Region{}, false
		}
		region.Position = &position
	}
	for _, polygon := range g.Polygons {
		if polygon.Inside != (datacite.Point{}) {
			return sky.Region{}, false
		}
		var vertices sky.Polygon
		for _, p := range polygon.Points {
			vertex, readable := skyPoint(p)
			if !readable {
				return sky.Region{}, false
			}
			vertices = append(vertices, vertex)
		}
		region.Polygons = append(region.Polygons, vertices)
	}
	return region, true
}

func skyPoint(p datacite.Point) (_ sky.Point, readable bool) {
	ra, raErr := p.Longitude.Float64()
	dec, decErr := p.Latitude.Float64()
	return sky.Point{RA: ra, Dec: dec}, raErr == nil && decErr == nil
}

func geoPoint(p sky.Lon) datacite.Point {
	return datacite.Point{Longitude: datacite.Degrees(p.Longitude), Latitude: datacite.Degrees(p.Latitude)}
}

// ThroughXML returns a region as it comes back from DataCite's XML, which cuts polygons at 180.
func ThroughXML(region sky.Region) sky.Region {
	var d Description
	d.GeoLocations = geoLocations(region)
	d.LiftSky()
	region, _ = d.Sky.Tidy()
	return region
}

func geoLocations(region sky.Region) (all []datacite.GeoLocation) {
	if region.Position != nil {
		point := geoPoint(region.Position.Lon())
		all = append(all, datacite.GeoLocation{Places: []string{skyPlace}, Points: []datacite.Point{point}})
	}
	for _, polygon := range region.Polygons {
		for _, ring := range polygon.Rings() {
			var outline datacite.Polygon
			for _, vertex := range ring {
				outline.Points = append(outline.Points, geoPoint(vertex))
			}
			all = append(all, datacite.GeoLocation{Places: []string{skyPlace}, Polygons: []datacite.Polygon{outline}})
		}
	}
	return all
}
