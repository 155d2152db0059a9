//go:build ignore

// Convert makes land.bin from Natural Earth's land at 1:50m, in TopoJSON:
//
//	go run convert.go < land-50m.json > land.bin
//
// Each ring is its number of points, and then each point's step in longitude and
// latitude, in fiftieths of a degree, all as varints. Longitudes never jump, so a
// ring may reach beyond 180.
package main

import (
	"encoding/binary"
	"encoding/json"
	"log"
	"math"
	"os"
	"slices"
)

func main() {
	var topology struct {
		Transform struct{ Scale, Translate [2]float64 }
		Arcs      [][][2]float64
		Objects   struct {
			Land struct{ Geometries []struct{ Arcs [][][]int } }
		}
	}
	if err := json.NewDecoder(os.Stdin).Decode(&topology); err != nil {
		log.Fatal(err)
	}
	for _, arc := range topology.Arcs {
		var sum [2]float64
		for i := range arc {
			for axis := range 2 {
				sum[axis] += arc[i][axis]
				arc[i][axis] = sum[axis]*topology.Transform.Scale[axis] + topology.Transform.Translate[axis]
			}
		}
	}
	var out []byte
	for _, indexes := range slices.Concat(topology.Objects.Land.Geometries[0].Arcs...) {
		var ring [][2]float64
		for _, index := range indexes {
			arc := slices.Clone(topology.Arcs[max(index, ^index)])
			if index < 0 {
				slices.Reverse(arc)
			}
			ring = append(ring, arc...)
		}
		out = appendRing(out, ring)
	}
	if _, err := os.Stdout.Write(out); err != nil {
		log.Fatal(err)
	}
}

func appendRing(out []byte, ring [][2]float64) []byte {
	for i := 1; i < len(ring); i++ {
		ring[i][0] = ring[i-1][0] + math.Remainder(ring[i][0]-ring[i-1][0], 360)
	}
	if first, last := ring[0], ring[len(ring)-1]; math.Abs(last[0]-first[0]) > 180 { // Antarctica
		ring = append(ring, [2]float64{last[0], -90}, [2]float64{first[0], -90})
	}
	var steps []byte
	var at [2]int64
	count := 0
	for _, point := range ring {
		if next := [2]int64{int64(math.Round(point[0] * 50)), int64(math.Round(point[1] * 50))}; next != at {
			steps = binary.AppendVarint(steps, next[0]-at[0])
			steps = binary.AppendVarint(steps, next[1]-at[1])
			at = next
			count++
		}
	}
	return append(binary.AppendVarint(out, int64(count)), steps...)
}
