package record

import (
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/sky"
)

// frame is the geoLocationPlace that marks coordinates as the sky's. DataCite has no better field for it.
const frame = "ICRS"

// LiftSky moves the geoLocations that are on the sky to Sky.
func (d *Description) LiftSky() {
	d.GeoLocations = slices.DeleteFunc(d.GeoLocations, func(g datacite.GeoLocation) bool {
		lifted, readable := d.Sky, len(g.Places) == 1 && strings.EqualFold(g.Places[0], frame) && g.Boxes == nil && len(g.Points)+len(g.Polygons) > 0
		point := func(p datacite.Point) sky.Point {
			ra, raErr := p.Longitude.Float64()
			dec, decErr := p.Latitude.Float64()
			readable = readable && raErr == nil && decErr == nil
			return sky.Point{RA: ra, Dec: dec}
		}
		for _, p := range g.Points {
			readable = readable && lifted.Position == nil
			lifted.Position = new(point(p))
		}
		for _, polygon := range g.Polygons {
			var vertices sky.Polygon
			for _, p := range polygon.Points {
				vertices = append(vertices, point(p))
			}
			readable, lifted.Polygons = readable && polygon.Inside == datacite.Point{}, append(lifted.Polygons, vertices)
		}
		if readable {
			d.Sky = lifted
		}
		return readable
	})
}

func geoPoint(p sky.Lon) datacite.Point {
	return datacite.Point{Longitude: datacite.Degrees(p.Longitude), Latitude: datacite.Degrees(p.Latitude)}
}

// DataCite returns all that DataCite's schema can say of the record.
func (v *View) DataCite() datacite.Metadata {
	m := v.Metadata
	m.MendParties() // for a record that an earlier release stored
	m.RelatedIdentifiers, m.GeoLocations = v.RelatedIdentifiers(), slices.Clone(m.GeoLocations)
	v.addKeywordFields(&m)
	m.AlternateIdentifiers = slices.Clone(m.AlternateIdentifiers)
	for _, alias := range v.Aliases {
		id, _ := identifier.Parse(alias)
		if !slices.ContainsFunc(m.AlternateIdentifiers, func(a datacite.AlternateIdentifier) bool { return Key(a.Text) == id.Key() }) {
			m.AlternateIdentifiers = append(m.AlternateIdentifiers, datacite.AlternateIdentifier{Text: alias, Type: map[identifier.Kind]string{identifier.ADS: "ADS", identifier.IVO: "IVOID"}[id.Kind()]})
		}
	}
	if v.Class == Collection && len(v.Papers) == 1 {
		m.RelatedItems = append(slices.DeleteFunc(slices.Clone(m.RelatedItems), func(item datacite.RelatedItem) bool { return item.Relation == IsCitedBy }), v.Papers[0].item())
	}
	if v.State == Withdrawn {
		m.SetDate(datacite.Date{Text: Day(v.WithdrawnAt), Type: "Withdrawn", Information: v.Reason})
	}
	m.GeoLocations = append(m.GeoLocations, geoLocations(v.Sky)...)
	return m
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
		all = append(all, datacite.GeoLocation{Places: []string{frame}, Points: []datacite.Point{geoPoint(region.Position.Lon())}})
	}
	for _, polygon := range region.Polygons {
		for _, ring := range polygon.Rings() {
			var outline datacite.Polygon
			for _, vertex := range ring {
				outline.Points = append(outline.Points, geoPoint(vertex))
			}
			all = append(all, datacite.GeoLocation{Places: []string{frame}, Polygons: []datacite.Polygon{outline}})
		}
	}
	return all
}
