package sky

import (
	"math"
	"slices"
	"testing"

	"github.com/golang/geo/s2"
	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

// anywhere favours the places where coordinates misbehave.
func anywhere(t *rapid.T) Point {
	near := func(name string, places ...float64) float64 {
		return rapid.SampledFrom(places).Draw(t, name) + float64(rapid.IntRange(-1000, 1000).Draw(t, name+" offset"))/1000
	}
	return Point{near("ra", 0, 45, 180, 266), max(-90, min(90, near("dec", 0, 35, 89.5, -90)))}.tidy()
}

// star returns a polygon that need not be convex, and its projection.
func star(t *rapid.T) (Polygon, TAN) {
	tan := TAN{
		Reference: anywhere(t),
		ScaleX:    -0.01,
		ScaleY:    0.01,
		Rotation:  float64(rapid.IntRange(0, 359).Draw(t, "roll")),
	}
	var polygon Polygon
	reaches := rapid.SliceOfN(rapid.IntRange(10, 150), 3, 9).Draw(t, "reaches")
	for i, reach := range reaches {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(reaches)))
		polygon = append(polygon, tan.Sky(float64(reach)*cos, float64(reach)*sin))
	}
	return polygon, tan
}

func loop(p Polygon) *s2.Loop {
	l := s2.LoopFromPoints(p.vectors())
	l.Normalize()
	return l
}

func TestAConeTouchesWhatS2SaysItDoesAndSharesACell(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		polygon, tan := star(t)
		region := Region{Polygons: []Polygon{polygon}}
		for range 10 {
			pixel := rapid.Float64Range(-200, 200)
			cone := Cone{
				tan.Sky(pixel.Draw(t, "x"), pixel.Draw(t, "y")),
				rapid.SampledFrom([]float64{0, 0.05, 0.7, 100}).Draw(t, "radius"),
			}
			index := s2.NewShapeIndex()
			index.Add(s2.PolygonFromLoops([]*s2.Loop{loop(polygon)}))
			query := s2.NewClosestEdgeQuery(index, s2.NewClosestEdgeQueryOptions().IncludeInteriors(true))
			gap := query.Distance(s2.NewMinDistanceToPointTarget(cone.Center.vector())).Angle().Degrees()
			if touches := cone.Touches(region); touches != (gap <= cone.Radius) && math.Abs(gap-cone.Radius) > 1e-7 {
				t.Fatalf("%v is %v away, and touches: %v", cone, gap, touches)
			}
			shared := slices.ContainsFunc(region.Cells(), func(a Cell) bool {
				return slices.ContainsFunc(
					cone.Cells(),
					func(b Cell) bool { return slices.Contains(a, b[0]) || slices.Contains(b, a[0]) },
				)
			})
			if cone.Touches(region) && !shared {
				t.Fatalf("%v shares no cell", cone)
			}
		}
		if opposite := (Cone{Point{tan.Reference.RA + 180, -tan.Reference.Dec}, 1}); opposite.Touches(region) {
			t.Fatal("the other side of the sky touches it")
		}
	})
}

func TestRingsStayOnTheMapAndKeepTheArea(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		polygon, _ := star(t)
		pole := Cone{Point{0, math.Copysign(90, polygon[0].Dec)}, 1e-6}
		aroundPole := pole.Touches(Region{Polygons: []Polygon{polygon}})
		area := 0.0
		for _, ring := range polygon.Rings() {
			var piece Polygon
			for i, p := range ring[1:] {
				piece = append(piece, Point{p.Longitude, p.Latitude})
				jumps := math.Abs(p.Longitude-ring[i].Longitude) > 180
				if math.Abs(p.Longitude) > 180 || (jumps && !aroundPole) {
					t.Fatalf("%v jumps", ring)
				}
			}
			if len(ring) < 4 || ring[0] != ring[len(ring)-1] {
				t.Fatalf("%v is no ring", ring)
			}
			signed := 0.0
			for i, v := range piece.vectors() {
				signed += s2.SignedArea(polygon[0].vector(), v, piece[(i+1)%len(piece)].vector())
			}
			area += math.Abs(signed)
		}
		if want := loop(polygon).Area(); math.Abs(area-want) > 1e-5*want {
			t.Fatalf("area %v, want %v", area, want)
		}
	})
}

func TestRingsAtZeroAnd180(t *testing.T) {
	if diff := cmp.Diff([][]Lon{{{-0.5, 0}, {0.5, 0}, {0, 1}, {-0.5, 0}}},
		Polygon{{359.5, 0}, {0.5, 0}, {0, 1}}.Rings()); diff != "" {
		t.Error(diff)
	}
	want := [][]Lon{{{179, 0}, {180, 0}, {180, 1}, {179, 0}}, {{-180, 0}, {-179, 0}, {-180, 1}, {-180, 0}}}
	if diff := cmp.Diff(want, Polygon{{179, 0}, {181, 0}, {180, 1}}.Rings()); diff != "" {
		t.Error(diff)
	}
}

func TestAngles(t *testing.T) {
	for text, want := range map[string]float64{
		"266.25": 266.25, "266,25": 266.25, "17:45:00": 266.25, "17 45 00.0": 266.25, "17h45m": 266.25, "266°15′": 266.25,
	} {
		if got, err := ParseRA(text); got != want {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
	if got, err := ParseDec("−00:30:00"); got != -0.5 {
		t.Errorf("%v, %v", got, err)
	}
	if _, err := ParseRA("17:61:00"); err == nil {
		t.Error("61 minutes passed")
	}
	if got := (Point{359.9999999, -0.5}).Sexagesimal(); got != "00h00m00.00s −00°30′00.0″" {
		t.Error(got)
	}
}

func TestARegionReadsBack(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		polygon, tan := star(t)
		region := Region{
			Position: &tan.Reference,
			Radius:   float64(rapid.IntRange(0, 2).Draw(t, "radius")),
			Polygons: []Polygon{polygon},
		}
		if got, err := ParseRegion(region.String()); !cmp.Equal(got, region) {
			t.Fatalf("%s: %v, %v", region, got, err)
		}
	})
}

func FuzzRegion(f *testing.F) {
	f.Add("Union ICRS (Circle 0 90 1 Polygon 179 0 181 0 180 1)")
	f.Fuzz(func(t *testing.T, text string) {
		region, err := ParseRegion(text)
		if err != nil || region.IsZero() {
			return
		}
		for _, polygon := range region.Polygons {
			for _, ring := range polygon.Rings() {
				if len(ring) < 4 ||
					slices.ContainsFunc(
						ring,
						func(p Lon) bool { return !(math.Abs(p.Longitude) <= 180 && math.Abs(p.Latitude) <= 90) },
					) {
					t.Errorf("%q: %v", text, ring)
				}
			}
		}
		if len(region.Cells()) == 0 {
			t.Errorf("%q has no cell", text)
		}
	})
}
