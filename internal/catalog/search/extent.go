package search

import (
	"encoding/binary"
	"math"

	"github.com/datagate/datagate/internal/format/sky"
)

// extent is a record's exact coverage.
type extent struct {
	times, wavelengths [][2]float64
	region             sky.Region
}

// encode writes lists of pairs of numbers, each after its length: the times, the
// wavelengths, the position with its radius, and each polygon.
func (e extent) encode() (data []byte) {
	var circle [][2]float64
	if p := e.region.Position; p != nil {
		circle = [][2]float64{{p.RA, p.Dec}, {e.region.Radius}}
	}
	lists := [][][2]float64{e.times, e.wavelengths, circle}
	for _, polygon := range e.region.Polygons {
		vertices := make([][2]float64, len(polygon))
		for i, vertex := range polygon {
			vertices[i] = [2]float64{vertex.RA, vertex.Dec}
		}
		lists = append(lists, vertices)
	}
	for _, list := range lists {
		data = binary.AppendUvarint(data, uint64(len(list)))
		for _, pair := range list {
			data = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(data, math.Float64bits(pair[0])), math.Float64bits(pair[1]))
		}
	}
	return data
}

func decodeExtent(data []byte) (e extent) {
	next := func() (list [][2]float64) {
		length, size := binary.Uvarint(data)
		for data = data[max(size, min(1, len(data))):]; length > 0 && len(data) >= 16; length, data = length-1, data[16:] {
			list = append(list, [2]float64{math.Float64frombits(binary.BigEndian.Uint64(data)), math.Float64frombits(binary.BigEndian.Uint64(data[8:]))})
		}
		return list
	}
	e.times, e.wavelengths = next(), next()
	if circle := next(); len(circle) == 2 {
		e.region.Position, e.region.Radius = &sky.Point{RA: circle[0][0], Dec: circle[0][1]}, circle[1][0]
	}
	for len(data) > 0 {
		vertices := next()
		polygon := make(sky.Polygon, len(vertices))
		for i, pair := range vertices {
			polygon[i] = sky.Point{RA: pair[0], Dec: pair[1]}
		}
		e.region.Polygons = append(e.region.Polygons, polygon)
	}
	return e
}
