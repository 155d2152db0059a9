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

// terms returns those of the cells that cover the extent.
func (e extent) terms() []string {
	terms := indexTerms(skyTerm, e.region.Cells())
	for _, times := range e.times {
		terms = append(terms, indexTerms(timeTerm, timeCells(times))...)
	}
	for _, wavelengths := range e.wavelengths {
		terms = append(terms, indexTerms(spectrumTerm, spectrumCells(wavelengths))...)
	}
	return terms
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
			data = binary.BigEndian.AppendUint64(data, math.Float64bits(pair[0]))
			data = binary.BigEndian.AppendUint64(data, math.Float64bits(pair[1]))
		}
	}
	return data
}

// decodeExtent is the opposite of [extent.encode]. It reads damaged data as far as it goes.
func decodeExtent(data []byte) (e extent) {
	e.times, data = cutList(data)
	e.wavelengths, data = cutList(data)
	circle, data := cutList(data)
	if len(circle) == 2 {
		e.region.Position = &sky.Point{RA: circle[0][0], Dec: circle[0][1]}
		e.region.Radius = circle[1][0]
	}
	for len(data) > 0 {
		var vertices [][2]float64
		vertices, data = cutList(data)
		polygon := make(sky.Polygon, len(vertices))
		for i, pair := range vertices {
			polygon[i] = sky.Point{RA: pair[0], Dec: pair[1]}
		}
		e.region.Polygons = append(e.region.Polygons, polygon)
	}
	return e
}

// cutList reads one list of pairs, and returns the data after it.
func cutList(data []byte) (list [][2]float64, rest []byte) {
	const pairSize = 16
	if len(data) == 0 {
		return nil, nil
	}
	length, size := binary.Uvarint(data)
	rest = data[max(size, 1):] // A broken length still uses up a byte, so that the reading ends.
	for ; length > 0 && len(rest) >= pairSize; length-- {
		first := math.Float64frombits(binary.BigEndian.Uint64(rest))
		second := math.Float64frombits(binary.BigEndian.Uint64(rest[8:]))
		list = append(list, [2]float64{first, second})
		rest = rest[pairSize:]
	}
	return list, rest
}
