package sky

import (
	"encoding/json"
	"os/exec"
	"testing"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestFramesAreAstropys(t *testing.T) {
	python := testenv.Program(t, "/usr/bin/python3", "-c", "import astropy")
	out, err := exec.Command(python, "testdata/frames.py").Output()
	var cases []struct {
		Frame       Frame
		Given, ICRS Point
	}
	if err != nil || json.Unmarshal(out, &cases) != nil || len(cases) < 400 {
		t.Fatal(err, string(out))
	}
	worst := 0.0
	for _, c := range cases {
		worst = max(worst, c.Frame.ToICRS(c.Given).Distance(c.ICRS)*3600)
	}
	t.Logf("the largest difference is %.3f arcseconds", worst)
	if worst > 0.1 {
		t.Fail()
	}
}

func TestFrameNames(t *testing.T) {
	for name, want := range map[string]Frame{
		"ICRS": ICRS, "J2000.0": ICRS, "eq_FK5 J2000": ICRS, "FK4 1950.": FK4, "b1950": FK4, "Galactic": Galactic,
		"FK5 B1950": "", "FK4 B1900": "", "J1975": "", "J2000.5": "", "ecl_FK5": "", "FK4-NO-E": "", "": "",
	} {
		if got, known := FrameNamed(name); got != want || known != (want != "") {
			t.Errorf("%q is %q, want %q", name, got, want)
		}
	}
}

func TestARegionIsConvertedFromItsFrame(t *testing.T) {
	centre := Point{266.40499, -28.93617}
	region, err := ParseRegion("Union GALACTIC (Circle 0 0 0.5 Polygon 0 0 1 0 1 1)")
	if err != nil || max(region.Position.Distance(centre), region.Polygons[0][0].Distance(centre)) > 1e-4 {
		t.Errorf("%v, %v", region, err)
	}
	if _, err := ParseRegionIn("Circle ICRS 0 0 1", Galactic); err == nil {
		t.Error("two frames were accepted")
	}
}
