package fdsn

import "github.com/datagate/datagate/internal/fdsn/worldmap"

// Map shows a network's stations, or else its points or its box. It is nil if there is nothing to show.
func (n Network) Map(stations []Station) *worldmap.Map {
	var places []worldmap.Place
	for _, s := range stations {
		places = append(places, worldmap.Place{Longitude: s.Longitude, Latitude: s.Latitude, Name: s.Code})
	}
	if len(stations) == 0 {
		for _, p := range n.Points {
			places = append(places, worldmap.Place{Longitude: longitude(p.Longitude), Latitude: p.Latitude})
		}
	}
	var box *worldmap.Box
	if b := n.Box; b != nil {
		box = &worldmap.Box{West: longitude(b.West), East: longitude(b.East), South: b.South, North: b.North}
	}
	return worldmap.New(places, box)
}
