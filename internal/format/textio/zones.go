package textio

import (
	"fmt"
	"regexp"
	"strings"
	"time"
	_ "time/tzdata" // a heading must mean the same on a machine without a zone database
)

// zoneHours leaves out abbreviations that several zones share, such as CST, IST and BST.
var zoneHours = map[string]float64{
	"JST": 9, "KST": 9, "HKT": 8, "SGT": 8, "AWST": 8, "ACST": 9.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
	"WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "SAST": 2, "MSK": 3,
	"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10,
	"CLT": -4, "CLST": -3,
}

var (
	zoneOffset = regexp.MustCompile(`^(?:UTC|UT|GMT)?\s*([+-])\s*(0?\d|1[0-4])(?::?([0-5]\d))?$`)
	zonePlace  = regexp.MustCompile(`^[A-Z][A-Za-z]+(/[A-Za-z_+\d-]+)+$`)
)

// zoneNamed knows abbreviations, offsets from UTC, and names such as Asia/Tokyo.
func zoneNamed(name string) (*time.Location, bool) {
	upper := strings.ToUpper(strings.ReplaceAll(name, "−", "-"))
	if hours, known := zoneHours[upper]; known {
		return time.FixedZone(upper, int(hours*3600)), true
	}
	if match := zoneOffset.FindStringSubmatch(upper); match != nil {
		seconds := number(match[2])*3600 + number(match[3])*60
		if match[1] == "-" {
			seconds = -seconds
		}
		return time.FixedZone(upper, seconds), true
	}
	if !zonePlace.MatchString(name) {
		return nil, false
	}
	zone, err := time.LoadLocation(name)
	return zone, err == nil
}

// fromZone refuses a reading that the zone's clocks skipped or showed twice.
func fromZone(reading time.Time, zone *time.Location) (time.Time, error) {
	var found time.Time
	for _, nearby := range []time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := reading.Add(nearby).In(zone).Zone()
		candidate := reading.Add(-time.Duration(offset) * time.Second)
		if _, actual := candidate.In(zone).Zone(); actual != offset {
			continue
		}
		if !found.IsZero() && !found.Equal(candidate) {
			return found, fmt.Errorf("came twice in %s, when the clocks went back; add its offset from UTC", zone)
		}
		found = candidate
	}
	if found.IsZero() {
		return found, fmt.Errorf("never came in %s, since the clocks went forward", zone)
	}
	return found, nil
}

// leapMonths start just after a leap second. TAI was 10 seconds ahead of UTC before the first.
var leapMonths = strings.Fields(`1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07
	1982-07 1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01
	2012-07 2015-07 2017-01`)

// aheadOfTAI takes TDB for TT, from which it differs by less than 2 ms.
var aheadOfTAI = map[string]time.Duration{
	"TT": 32184 * time.Millisecond, "TDT": 32184 * time.Millisecond, "TDB": 32184 * time.Millisecond,
	"TAI": 0, "GPS": -19 * time.Second,
}

func fromScale(reading time.Time, scale string) (time.Time, error) {
	if reading.Year() < 1972 {
		return reading, fmt.Errorf("is in %s before 1972, when UTC had no leap seconds; give it in UTC", scale)
	}
	at := reading.Add(-aheadOfTAI[scale] - 10*time.Second)
	for _, month := range leapMonths {
		if at.Format("2006-01") >= month {
			at = at.Add(-time.Second)
		}
	}
	return at, nil
}
