package datacite

import (
	"encoding/json"
	"strconv"
	"strings"
)

// spellDegrees rewrites the coordinates that XML allows and JSON does not, such
// as +180.0 and .5. What is no number at all stays for [Metadata.Tidy] to refuse.
func (m *Metadata) spellDegrees() {
	spellPoint := func(p *Point) {
		p.Longitude, p.Latitude = asJSONNumber(p.Longitude), asJSONNumber(p.Latitude)
	}
	for _, location := range m.GeoLocations {
		for i := range location.Points {
			spellPoint(&location.Points[i])
		}
		for i, box := range location.Boxes {
			location.Boxes[i] = Box{
				West: asJSONNumber(box.West), East: asJSONNumber(box.East),
				South: asJSONNumber(box.South), North: asJSONNumber(box.North),
			}
		}
		for i, polygon := range location.Polygons {
			spellPoint(&location.Polygons[i].Inside)
			for j := range polygon.Points {
				spellPoint(&polygon.Points[j])
			}
		}
	}
}

// asJSONNumber keeps a number's digits where it can.
func asJSONNumber(number json.Number) json.Number {
	if !float.MatchString(string(number)) {
		return number
	}
	text := strings.TrimPrefix(string(number), "+")
	if json.Valid([]byte(text)) {
		return json.Number(text)
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return number
	}
	return Degrees(value)
}
