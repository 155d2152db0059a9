package figure

import (
	"fmt"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/format/sky"
)

func wantText(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("\ngot  %q\nwant %q", got, want)
	}
}

func TestBars(t *testing.T) {
	for _, test := range []struct {
		name   string
		counts []int
		want   string
	}{
		{"all zero", []int{0, 0}, "[]"},
		{"scaled to the highest", []int{4, 0, 1},
			"[{a 4 2.40% 12.00% 15.20% 74.00% 10.00% true true} {b 0 22.40% 86.00% 15.20% 0.00% 30.00% true false} {c " +
				"1 42.40% 67.50% 15.20% 18.50% 50.00% true true}]"},
	} {
		t.Run(test.name, func(t *testing.T) {
			wantText(t, fmt.Sprint(NewBars([]string{"a", "b", "c"}, test.counts)), test.want)
		})
	}
}

func TestCrowdedBarsLoseLabelsButNeverTheLast(t *testing.T) {
	// A bar is "L" with its label and count, "c" with only its count, and "." with neither.
	for _, want := range []string{"LLLLLLLLL", "cLcLcLcLcL", "L..L..L..L..L..L..L"} {
		t.Run(fmt.Sprint(len(want), " bars"), func(t *testing.T) {
			counts := make([]int, len(want))
			for i := range counts {
				counts[i] = 1
			}
			got := ""
			for _, bar := range NewBars(make([]string, len(want)), counts) {
				switch {
				case bar.Labelled && bar.Counted:
					got += "L"
				case bar.Counted:
					got += "c"
				default:
					got += "."
				}
			}
			wantText(t, got, want)
		})
	}
}

func TestFootprints(t *testing.T) {
	middle := &sky.Point{RA: 180}
	triangle := sky.Polygon{{RA: 10}, {RA: 11}, {RA: 11, Dec: 1}}
	for _, test := range []struct {
		name   string
		region sky.Region
		want   string
	}{
		{"a position", sky.Region{Position: middle},
			"[] marker M160.0 160.0m-9 0h6m6 0h6m-9-9v6m0 6v6 bar M14 301v5h53.3v-5 of 2′ at 0.0 -0.0"},
		{"a circle", sky.Region{Position: middle, Radius: 10},
			"[M160.0 160.0m-133.3 0a133.3 133.3 0 1 0 266.7 0a133.3 133.3 0 1 0 -266.7 0Z] marker M160.0 160.0m-9 " +
				"0h6m6 0h6m-9-9v6m0 6v6 bar M14 301v5h66.7v-5 of 5° at 0.0 -0.0"},
		{"east is left and north is up", sky.Region{Polygons: []sky.Polygon{triangle}},
			"[M279.3 219.6L100.4 219.6L100.4 40.7Z] marker  bar M14 301v5h29.8v-5 of 10′ at 38.1 -0.1"},
	} {
		t.Run(test.name, func(t *testing.T) {
			f := NewFootprint(test.region)
			got := fmt.Sprintf("%v marker %s bar %s of %s at %s %s", f.Shapes, f.Marker, f.Bar, f.Scale, f.SpotX, f.SpotY)
			wantText(t, got, test.want)
			if strings.Count(f.Grid, "M") != 4 || strings.Count(f.Grid, "L") != 3*12 {
				t.Errorf("the grid is not the equator and three meridians: %s", f.Grid)
			}
		})
	}
	if f := NewFootprint(sky.Region{}); f != nil {
		t.Errorf("nowhere is drawn as %+v", f)
	}
}

func TestRoundAngle(t *testing.T) {
	for limit, want := range map[float64]string{
		108: "30°", 1: "1°", 0.4: "10′", 0.001: "2″", 1e-4: "100 mas", 0: "1 mas",
	} {
		t.Run(want, func(t *testing.T) {
			_, got := roundAngle(limit)
			wantText(t, got, want)
		})
	}
}

func TestGraphs(t *testing.T) {
	long := Node{Label: "Chandra X-ray Observatory observation with the ObsId 927"}
	for _, test := range []struct {
		name         string
		above, below []Node
		want         string
	}{
		{"alone", nil, nil, "<nil>"},
		{"a long label above", []Node{long}, nil,
			"&{[{ Chandra X-ray Observatory… the ObsId 927  30 0 290 M30 20H15V59m-4-6l4 6 4-6 false} { this  0 60 " +
				"320  true}] 102}"},
		{"too many below", nil, make([]Node, 6),
			"&{[{ this  0 0 320  true} {   30 60 290 M15 40V80H29m-6-4l6 4-6 4 false} {   30 108 290 M15 " +
				"40V128H29m-6-4l6 4-6 4 false} {   30 156 290 M15 40V176H29m-6-4l6 4-6 4 false} {and 3 more #all 30 204 " +
				"290 M15 40V224H29m-6-4l6 4-6 4 false}] 246}"},
	} {
		t.Run(test.name, func(t *testing.T) {
			wantText(t, fmt.Sprint(NewGraph(test.above, Node{Label: "this"}, test.below, "#all")), test.want)
		})
	}
}
