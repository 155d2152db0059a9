package worldmap

import (
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestABoxCrosses180IfThatIsShorter(t *testing.T) {
	fiji := []Place{{177.4, -17.8, "A"}, {-178.8, -18.2, "B"}}
	if box := Around(fiji); box.West != 177.4 || box.East != -178.8 {
		t.Errorf("%+v", box)
	}
	if m := New(fiji, nil); m.Land == "" || m.Marks[0].X > m.Marks[1].X && len(m.Marks[0].X) == len(m.Marks[1].X) {
		t.Errorf("%+v", m.Marks)
	}
}

func TestEveryPlaceIsOnItsMap(t *testing.T) {
	place := rapid.Custom(func(t *rapid.T) Place {
		return Place{
			Longitude: rapid.Float64Range(-180, 180).Draw(t, "longitude"),
			Latitude:  rapid.Float64Range(-90, 90).Draw(t, "latitude"),
		}
	})
	testenv.Property(t, func(t *rapid.T) {
		for _, mark := range New(rapid.SliceOfN(place, 1, 5).Draw(t, "places"), nil).Marks {
			x, _ := strconv.ParseFloat(mark.X, 64)
			y, _ := strconv.ParseFloat(mark.Y, 64)
			if !(x >= 0 && x <= width && y >= 0 && y <= height) {
				t.Fatalf("%+v", mark)
			}
		}
	})
}
