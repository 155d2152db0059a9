package textio

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func readUnder(heading, cell string) string {
	notation, err := DateNotationOf(ParseHeading(heading))
	if err != nil {
		return err.Error()
	}
	date, err := notation.Read(cell, "")
	if err != nil {
		return err.Error()
	}
	return date
}

func TestADatesHeadingIsHonoured(t *testing.T) {
	for _, c := range [][3]string{
		{"at (JST)", "2012-02-09 06:00", "2012-02-08T21:00:00Z"},
		{"at (JST)", "2012-02-09", "2012-02-09"},
		{"at (JST)", "2012-02-09T06:00:00+01:00", "2012-02-09T06:00:00+01:00"},
		{"at (JST)", "2012-02-09 00:00 to 2012-02-09 10:00", "2012-02-08T15:00:00Z/2012-02-09T01:00:00Z"},
		{"at [UTC-3:30]", "2012-02-09 06:00", "2012-02-09T09:30:00Z"},
		{"at (Europe/Berlin)", "2012-07-01 06:00", "2012-07-01T04:00:00Z"},
		{"at (UTC)", "2012-02-09 00:00", "2012-02-09"},
		{"at (DD/MM/YYYY)", "02/09/2012", "2012-09-02"},
		{"at (mm/dd/yyyy hh:mm, HST)", "02/09/2012 20:00", "2012-02-10T06:00:00Z"},
		{"at (MJD)", "55966", "2012-02-09"},
		{"at (MJD) [d]", "55966,25", "2012-02-09T06:00:00Z"},
		{"at (MJD)", "55966-55968", "2012-02-09/2012-02-11"},
		{"at (JD)", "2455966.5", "2012-02-09"},
		{"at (JD)", "2455967", "2012-02-09T12:00:00Z"},
		{"at (JD - 2450000)", "5967", "2012-02-09T12:00:00Z"},
		{"at (unix)", "1328767200", "2012-02-09T06:00:00Z"},
	} {
		if got := readUnder(c[0], c[1]); got != c[2] {
			t.Errorf("%s: %s is %s, want %s", c[0], c[1], got, c[2])
		}
	}
	for _, c := range [][3]string{
		{"at (CST)", "2012-02-09", `"CST" is not understood`},
		{"at (local time)", "2012-02-09", `"local time" is not understood`},
		{"at (BJD)", "2455967", `"BJD" is not understood`},
		{"at (d)", "55966", "from when it counts"},
		{"at (MJD, JD)", "55966", "both MJD and JD"},
		{"at (MJD, JST)", "55966", "cannot be in the time zone"},
		{"at (MJD)", "2455967", "not between the years"},
		{"at (JD)", "55966", "not between the years"},
		{"at (MJD)", "2012-02-09", "it must be MJD"},
		{"at (Europe/Berlin)", "2012-10-28 02:30", "came twice"},
		{"at (Europe/Berlin)", "2012-03-25 02:30", "never came"},
	} {
		if got := readUnder(c[0], c[1]); !strings.Contains(got, c[2]) {
			t.Errorf("%s: %s gives %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestTimeScalesAreAstropys(t *testing.T) {
	python := testenv.Program(t, "/usr/bin/python3", "-c", "import astropy")
	const script = `import json
from astropy.time import Time
from astropy.utils import iers
iers.conf.auto_download = False
days = [41400.25 + 97 * i for i in range(185)]
print(json.dumps([[s, str(d), t] for s in ("tt", "tai")
    for d, t in zip(days, Time(days, format="mjd", scale=s, precision=0).utc.isot)]))`
	out, err := exec.Command(python, "-c", script).Output()
	var cases [][3]string
	if err != nil || json.Unmarshal(out, &cases) != nil || len(cases) == 0 {
		t.Fatal(err, string(out))
	}
	for _, c := range cases {
		if got := readUnder("at (MJD, "+c[0]+")", c[1]); got != c[2]+"Z" {
			t.Errorf("%v is %s", c, got)
		}
	}
}

func TestAnInstantComesBackFromEachNotation(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		seconds := rapid.Int64Range(0, 3e9).Filter(func(s int64) bool { return s%86400 != 0 }).Draw(t, "seconds")
		hours := rapid.IntRange(-12, 14).Draw(t, "offset")
		at, mjd := time.Unix(seconds, 0).UTC(), float64(seconds)/86400+40587
		for heading, cell := range map[string]string{
			"at (MJD)":                        fmt.Sprintf("%.8f", mjd),
			"at (JD)":                         fmt.Sprintf("%.8f", mjd+2400000.5),
			fmt.Sprintf("at (UTC%+d)", hours): at.Add(time.Duration(hours) * time.Hour).Format(time.DateTime),
		} {
			if got := readUnder(heading, cell); got != at.Format(time.RFC3339) {
				t.Fatalf("%s: %s is %s, want %s", heading, cell, got, at)
			}
		}
	})
}

func FuzzDateNotation(f *testing.F) {
	f.Add("at (JD-2400000.5, TT) [d]", "55966.5/55967")
	f.Add("at (Europe/Berlin; dd.mm.yyyy)", "09.02.2012 06:00")
	f.Fuzz(func(t *testing.T, heading, cell string) {
		notation, err := DateNotationOf(ParseHeading(heading))
		if err != nil {
			return
		}
		date, err := notation.Read(cell, "")
		if _, isISO := ParseSpan(date); err == nil && !isISO {
			t.Errorf("%q is not ISO 8601", date)
		}
	})
}
