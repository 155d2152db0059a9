package textio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// DateNotation is how a column writes its dates. The zero value reads them as [Date] does.
type DateNotation struct {
	order DateOrder
	// zone is that of the times that name none. It is nil for UTC.
	zone *time.Location
	// scale is an atomic time scale, or "" for UTC.
	scale string
	// origin is set if the dates are numbers, which count from it in steps of so many seconds.
	origin *time.Time
	step   float64
	// counting names the numbers for a message.
	counting string
}

const (
	secondsInDay = 86400
	// mjdOfUnixEpoch is 1970-01-01 as a modified Julian date, and jdOfMJDZero is where those start.
	mjdOfUnixEpoch = 40587
	jdOfMJDZero    = 2400000.5

	knownDateNotes = "a time zone such as JST, UTC+9 or Asia/Tokyo, TT, TAI, MJD, JD, or a pattern such as DD/MM/YYYY"
)

var (
	dayCount      = regexp.MustCompile(`^(m?jd)(?:\s*-\s*(\d+(?:\.\d*)?))?$`)
	datePattern   = regexp.MustCompile(`^(y{2,4}|m{1,4}|mon|d{1,2}|h{1,2}|s{1,3}|[-/.: tz])+$`)
	countRange    = regexp.MustCompile(`^([\d.,]+)\s*(?:/|-|–|to)\s*([\d.,]+)$`)
	secondsInUnit = map[string]float64{"d": secondsInDay, "day": secondsInDay, "days": secondsInDay, "s": 1, "sec": 1}
)

// DateNotationOf honours the notes of a column of dates, or refuses one by name.
func DateNotationOf(heading Heading) (DateNotation, error) {
	var notation DateNotation
	for _, note := range slices.Concat(heading.Notes, heading.TimeNotes) {
		if err := notation.applyNote(note); err != nil {
			return notation, err
		}
	}
	switch {
	case notation.origin == nil && notation.step != 0:
		return notation, errors.New("its unit does not say from when it counts; add (MJD) or (JD) to its name")
	case notation.origin != nil && notation.zone != nil:
		return notation, fmt.Errorf("%s cannot be in the time zone %s", notation.counting, notation.zone)
	case notation.scale != "" && notation.zone != nil:
		return notation, fmt.Errorf("%s cannot be in the time zone %s", notation.scale, notation.zone)
	case notation.step == 0:
		notation.step = secondsInDay
	}
	return notation, nil
}

// applyNote applies one note of a heading to the notation.
func (n *DateNotation) applyNote(note string) error {
	word := strings.ToLower(strings.ReplaceAll(note, "−", "-"))
	switch word {
	case "utc", "ut", "ut1", "gmt", "z", "iso", "iso 8601", "iso8601", "iso-8601", "isot", "date", "year", "yr":
		return nil
	case "tt", "tdt", "tdb", "tai", "gps":
		n.scale = strings.ToUpper(word)
		return nil
	case "unix", "unix time":
		n.step = 1
		return n.countFrom(mjdOfUnixEpoch, "a Unix time")
	case "dmy", "mdy":
		n.order = DateOrder(word)
		return nil
	}
	if step, isUnit := secondsInUnit[word]; isUnit {
		n.step = step
		return nil
	}
	if match := dayCount.FindStringSubmatch(word); match != nil {
		origin, _ := strconv.ParseFloat(match[2], 64) // without an offset it is zero
		if match[1] == "jd" {
			origin -= jdOfMJDZero
		}
		return n.countFrom(origin, strings.ToUpper(note))
	}
	if datePattern.MatchString(word) && strings.Contains(word, "yy") {
		n.applyPattern(word)
		return nil
	}
	if zone, found := zoneNamed(note); found {
		n.zone = zone
		return nil
	}
	words := strings.Fields(note)
	if len(words) < 2 {
		return UnknownNote(note, knownDateNotes)
	}
	for _, part := range words {
		if n.applyNote(part) != nil {
			return UnknownNote(note, knownDateNotes)
		}
	}
	return nil
}

func (n *DateNotation) applyPattern(pattern string) {
	switch pattern[0] {
	case 'd':
		n.order = DayFirst
	case 'm':
		n.order = MonthFirst
	}
}

func (n *DateNotation) countFrom(mjd float64, counting string) error {
	if math.Abs(mjd) > 1e7 {
		return UnknownNote(counting, knownDateNotes)
	}
	origin := time.Unix(int64(math.Round((mjd-mjdOfUnixEpoch)*secondsInDay)), 0).UTC()
	if n.origin != nil && !n.origin.Equal(origin) {
		return fmt.Errorf("it is said to be both %s and %s", n.counting, counting)
	}
	n.origin = &origin
	n.counting = counting
	return nil
}

// Read returns a date or a range in ISO 8601. A day stays that day, and a time is brought to UTC.
// The order is for a column whose heading gives none.
func (n DateNotation) Read(text string, order DateOrder) (string, error) {
	order = cmp.Or(n.order, order)
	if n.origin != nil {
		return n.readCounts(text)
	}
	if n.zone == nil && n.scale == "" {
		return Date(text, order)
	}
	return readDate(text, order, n.toUTC)
}

func (n DateNotation) readCounts(text string) (string, error) {
	match := countRange.FindStringSubmatch(text)
	if match == nil {
		return n.readCount(text)
	}
	start, err := n.readCount(match[1])
	if err != nil {
		return "", err
	}
	end, err := n.readCount(match[2])
	if err != nil {
		return "", err
	}
	return Date(start+"/"+end, "")
}

func (n DateNotation) readCount(text string) (string, error) {
	count, err := Number(text, false)
	if err != nil {
		return "", fmt.Errorf("it must be %s, and %w", n.counting, err)
	}
	// The years from 1600 to 2200 tell a JD from an MJD.
	seconds := math.Round(float64(n.origin.Unix()) + count*n.step)
	if seconds < float64(utc(1600, 1, 1).Unix()) || seconds >= float64(utc(2200, 1, 1).Unix()) {
		return "", fmt.Errorf("as %s, %.40q is not between the years 1600 and 2200", n.counting, text)
	}
	at := time.Unix(int64(seconds), 0).UTC()
	if n.step == secondsInDay && at.Format(time.TimeOnly) == "00:00:00" {
		return at.Format(time.DateOnly), nil
	}
	at, err = n.toUTC(at)
	if err != nil {
		return "", fmt.Errorf("%.40q %w", text, err)
	}
	return at.Round(time.Second).Format(time.RFC3339), nil
}

// toUTC takes a clock's reading, labelled as UTC, and returns the instant that it means.
func (n DateNotation) toUTC(reading time.Time) (time.Time, error) {
	switch {
	case n.zone != nil:
		return fromZone(reading, n.zone)
	case n.scale != "":
		return fromScale(reading, n.scale)
	}
	return reading, nil
}
