package textio

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// DateOrder settles dates such as 02/09/2012.
type DateOrder string

// The orders. Without one, such a date is read only if it can mean one day.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
)

// Span is a stretch of time, from Start up to but without End. An open end is zero.
type Span struct{ Start, End time.Time }

var (
	isoDate = regexp.MustCompile(`^(-?\d{4})(?:-(\d\d)(?:-(\d\d)(T.+)?)?)?$`)
	// clockTime has the hour, the minute, the second, its fraction, am or pm, and the zone.
	clockTime = regexp.MustCompile(`(?i)(?:T|,?\s+)(\d\d?):(\d\d)(?::(\d\d)([.,]\d+)?)?` +
		`\s*([ap]m)?\s*(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$`)
	ordinal   = regexp.MustCompile(`(?i)(\d)(st|nd|rd|th)\b`)
	dateWords = regexp.MustCompile(`\d+|\pL+`)
	dateRange = regexp.MustCompile(`\s+(?:to|-|–)\s+|\s*–\s*`)
)

// ParseSpan reads what [Date] returns: a year, a month, a day or an instant in
// ISO 8601, or a range of two with a "/" between, of which one may be missing.
func ParseSpan(text string) (Span, bool) {
	from, to, isRange := strings.Cut(text, "/")
	first, firstOK := parseISO(from)
	if !isRange {
		return first, firstOK
	}
	last, lastOK := parseISO(to)
	ordered := !firstOK || !lastOK || first.Start.Before(last.End)
	endsAreValid := (firstOK || from == "") && (lastOK || to == "")
	return Span{first.Start, last.End}, endsAreValid && ordered && text != "/"
}

func parseISO(text string) (Span, bool) {
	match := isoDate.FindStringSubmatch(text)
	if match == nil {
		return Span{}, false
	}
	if match[4] != "" {
		for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00"} {
			if at, err := time.Parse(layout, text); err == nil {
				return Span{at.UTC(), at.UTC().Add(time.Second)}, true
			}
		}
		return Span{}, false
	}
	year, month, day := number(match[1]), number(match[2]), number(match[3])
	if match[2] == "" {
		return Span{utc(year, 1, 1), utc(year+1, 1, 1)}, true
	}
	if match[3] == "" {
		return Span{utc(year, month, 1), utc(year, month+1, 1)}, exists(year, month, 1)
	}
	return Span{utc(year, month, day), utc(year, month, day+1)}, exists(year, month, day)
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func utc(year, month, day int) time.Time {
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
}

func exists(year, month, day int) bool {
	_, m, d := utc(year, month, day).Date()
	return int(m) == month && d == day
}

// Date returns a date or a range, as people and spreadsheets write them, in
// ISO 8601. A time without a zone is in UTC.
func Date(text string, order DateOrder) (string, error) { return readDate(text, order, nil) }

// clockFunc turns the reading of a clock that is not on UTC into the instant that it means.
type clockFunc func(reading time.Time) (time.Time, error)

// readDate passes each time without a zone through toUTC, unless that is nil.
func readDate(text string, order DateOrder, toUTC clockFunc) (string, error) {
	text = strings.Join(strings.Fields(text), " ")
	if _, ok := ParseSpan(text); ok {
		return text, nil
	}
	ends := dateRange.Split(text, -1)
	if halves := strings.Split(text, "/"); len(halves) == 2 && len(halves[0]) >= 8 {
		ends = halves
	}
	for i, end := range ends {
		end = strings.TrimSpace(end)
		if i > 0 && end == "" { // the range is open
			continue
		}
		date, err := oneDateInUTC(end, order, toUTC)
		if err != nil {
			return "", fmt.Errorf("%.60q %w", text, err)
		}
		ends[i] = date
	}
	date := strings.Join(ends, "/")
	if _, ok := ParseSpan(date); !ok {
		return "", fmt.Errorf("%.60q is no day of the calendar, or a range that ends before it starts", text)
	}
	return date, nil
}

func oneDateInUTC(text string, order DateOrder, toUTC clockFunc) (string, error) {
	date, err := oneDate(text, order)
	clock := clockTime.FindStringSubmatch(text)
	hasTimeWithoutZone := clock != nil && clock[6] == ""
	if err != nil || toUTC == nil || !hasTimeWithoutZone {
		return date, err
	}
	if !strings.Contains(date, "T") {
		date += "T00:00:00Z"
	}
	reading, err := time.Parse(time.RFC3339, date)
	if err != nil {
		return "", errNoDate
	}
	at, err := toUTC(reading)
	return at.Format(time.RFC3339Nano), err
}

// dateError is the rest of a sentence that starts with the date's text.
type dateError string

func (e dateError) Error() string { return string(e) }

// oneDate returns a date that is no range in ISO 8601.
func oneDate(text string, order DateOrder) (string, error) {
	if _, ok := parseISO(text); ok {
		return text, nil
	}
	text, clock := cutClock(text)
	var numbers []string
	month := 0
	for _, word := range dateWords.FindAllString(ordinal.ReplaceAllString(text, "$1"), 6) {
		switch {
		case word[0] <= '9':
			numbers = append(numbers, word)
		case month == 0 && nameAmong(word, months) > 0:
			month = nameAmong(word, months)
		case nameAmong(word, weekdays) == 0:
			return "", errNoDate
		}
	}
	if len(numbers) == 1 && len(numbers[0]) == 8 && month == 0 {
		numbers = []string{numbers[0][:4], numbers[0][4:6], numbers[0][6:]}
	}
	year, month, day, err := arrange(numbers, month, order, strings.Contains(text, "."))
	if day < 0 {
		return fmt.Sprintf("%s-%02d", year, month), err
	}
	return fmt.Sprintf("%s-%02d-%02d%s", year, month, day, clock), err
}

const errNoDate dateError = "is not a date such as 2012-02-09"

const (
	months   = "january february march april may june july august september october november december"
	weekdays = "monday tuesday wednesday thursday friday saturday sunday"
)

// nameAmong returns the place, from 1, of the name that word is short for.
func nameAmong(word, names string) int {
	for i, name := range strings.Fields(names) {
		if len(word) >= 3 && strings.HasPrefix(name, strings.ToLower(word)) {
			return i + 1
		}
	}
	return 0
}

// arrange tells which of a date's numbers is which part. NamedMonth is the month
// if it was written as a word, and otherwise 0. The day is -1 if there is none.
func arrange(numbers []string, namedMonth int, order DateOrder, dotted bool) (year string, month, day int, _ error) {
	n := len(numbers)
	parts := n
	if namedMonth > 0 {
		parts++
	}
	switch {
	case n == 1 && namedMonth == 0 && len(numbers[0]) == 5:
		return "", 0, 0, dateError("may be a spreadsheet's day number or an MJD; write it as a date such as 2012-02-09")
	case n == 1 && namedMonth > 0 && len(numbers[0]) == 4:
		return numbers[0], namedMonth, -1, nil
	case parts != 3:
		return "", 0, 0, errNoDate
	case len(numbers[0]) == 4 && namedMonth > 0:
		return numbers[0], namedMonth, number(numbers[1]), nil
	case len(numbers[0]) == 4:
		return numbers[0], number(numbers[1]), number(numbers[2]), nil
	case len(numbers[n-1]) != 4:
		return "", 0, 0, dateError("has no year of four digits; write it as in 2012-02-09")
	case namedMonth > 0:
		return numbers[1], namedMonth, number(numbers[0]), nil
	}
	first, second := number(numbers[0]), number(numbers[1])
	switch {
	case order == MonthFirst, order == "" && second > 12:
		return numbers[2], first, second, nil
	case order == DayFirst, dotted, first > 12, first == second:
		return numbers[2], second, first, nil
	}
	return "", 0, 0, dateError("could have the day or the month first; " +
		"write it as in 2012-02-09, or give the date order, dmy or mdy")
}

// cutClock splits off a time of day, and returns it in ISO 8601. Midnight
// without a zone is how a spreadsheet shows a plain date.
func cutClock(text string) (date, clock string) {
	match := clockTime.FindStringSubmatch(text)
	if match == nil {
		return text, ""
	}
	date = strings.TrimSuffix(text, match[0])
	hour := number(match[1])
	if half := strings.ToLower(match[5]); half != "" && hour <= 12 {
		hour %= 12
		if half == "pm" {
			hour += 12
		}
	}
	zone := "Z"
	if offset := strings.ReplaceAll(match[6], ":", ""); strings.ContainsAny(offset, "+-") {
		zone = offset[:3] + ":" + (offset + "00")[3:5]
	}
	fraction := strings.Replace(match[4], ",", ".", 1)
	clock = fmt.Sprintf("T%02d:%s:%02d%s%s", hour, match[2], number(match[3]), fraction, zone)
	if clock == "T00:00:00Z" && match[6] == "" {
		clock = ""
	}
	return date, clock
}

// Overlaps reports whether two spans share an instant. An end that is zero is open.
func (s Span) Overlaps(other Span) bool {
	before := func(start, end time.Time) bool { return start.IsZero() || end.IsZero() || start.Before(end) }
	return before(s.Start, other.End) && before(other.Start, s.End)
}
