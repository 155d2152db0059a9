package sky

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	decimal = regexp.MustCompile(`^([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(?:°|d|deg)?$`)
	// sexagesimal has a sign, the hours or degrees, the mark after those, the minutes, and the seconds if any.
	sexagesimal = regexp.MustCompile(`^([+-]?)(\d{1,3})\s*([:hd° ])\s*([0-5]?\d)` +
		`(?:\s*[:m'′’ ]\s*([0-5]?\d(?:[.,]\d+)?)\s*[s"″”]?|[m'′’])?$`)
)

// ParseRA reads degrees, or hours as in 17:45:40.0 and 17h45m40s.
func ParseRA(text string) (float64, error) { return parseAngle(text, 15, "266.4167 or 17:45:40.0") }

// ParseDec reads degrees, also as in -29:00:28 and -29°00′28″.
func ParseDec(text string) (float64, error) { return parseAngle(text, 1, "-29.0078 or -29:00:28") }

// ParseLongitude is [ParseRA] for a column in degrees, where 10:41:05 is 10.68. Only 10h41m05s is still in hours.
func ParseLongitude(text string) (float64, error) {
	if strings.Contains(text, "h") {
		return ParseRA(text)
	}
	return parseAngle(text, 1, "266.4167 or 266:25:00")
}

// parseAngle returns degrees. The scale is the degrees in one unit of a sexagesimal angle: 15 for hours, or 1.
func parseAngle(text string, scale float64, examples string) (float64, error) {
	number := func(digits string) float64 {
		value, _ := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
		return value
	}
	text = strings.NewReplacer("−", "-", "–", "-").Replace(strings.TrimSpace(text))
	if match := decimal.FindStringSubmatch(text); match != nil {
		return number(match[1]), nil
	}
	match := sexagesimal.FindStringSubmatch(text)
	notAnAngle := func() error { return fmt.Errorf("%.40q is not an angle such as %s", text, examples) }
	if match == nil {
		return 0, notAnAngle()
	}
	sign, whole, mark, minutes, seconds := match[1], match[2], match[3], match[4], match[5]
	hoursForDegrees := mark == "h" && scale == 1
	negativeHours := sign == "-" && scale > 1
	if hoursForDegrees || negativeHours {
		return 0, notAnAngle()
	}
	if mark == "d" || mark == "°" {
		scale = 1
	}
	if sign == "-" {
		scale = -scale
	}
	return round(scale * (number(whole) + number(minutes)/60 + number(seconds)/3600)), nil
}

// Sexagesimal returns the position as 17h45m40.00s −29°00′28.1″.
func (p Point) Sexagesimal() string {
	// Rounding comes first, so that 59.999 seconds carry into the next minute.
	ra := int(math.Round(p.RA/15*360_000)) % 8_640_000 // in hundredths of a second
	dec := int(math.Round(math.Abs(p.Dec) * 36_000))   // in tenths of an arcsecond
	sign := "+"
	if p.Dec < 0 {
		sign = "−"
	}
	return fmt.Sprintf("%02dh%02dm%05.2fs %s%02d°%02d′%04.1f″",
		ra/360_000, ra/6000%60, float64(ra%6000)/100, sign, dec/36_000, dec/600%60, float64(dec%600)/10)
}

// String returns the region in STC-S, the Virtual Observatory's notation.
func (r Region) String() string {
	shape := func(name string, points []Point, rest ...float64) string {
		var numbers []float64
		for _, p := range points {
			numbers = append(numbers, p.RA, p.Dec)
		}
		for _, number := range append(numbers, rest...) {
			name += " " + strconv.FormatFloat(number, 'f', -1, 64)
		}
		return name
	}
	var shapes []string
	switch {
	case r.Radius == 180:
		return "AllSky ICRS"
	case r.Radius > 0:
		shapes = append(shapes, shape("Circle", []Point{*r.Position}, r.Radius))
	case r.Position != nil:
		shapes = append(shapes, shape("Position", []Point{*r.Position}))
	}
	for _, polygon := range r.Polygons {
		shapes = append(shapes, shape("Polygon", polygon))
	}
	if len(shapes) > 1 {
		return "Union ICRS (" + strings.Join(shapes, " ") + ")"
	}
	return strings.Replace(strings.Join(shapes, ""), " ", " ICRS ", 1)
}

// ParseRegion reads the STC-S shapes AllSky, Position, Circle and Polygon, and their Union.
func ParseRegion(text string) (Region, error) { return ParseRegionIn(text, "") }

// ParseRegionIn is [ParseRegion] for a text that is said to be in a frame. It returns the region in ICRS.
func ParseRegionIn(text string, frame Frame) (r Region, _ error) {
	words := strings.Fields(strings.NewReplacer("(", " ", ")", " ").Replace(strings.ToLower(text)))
	for _, word := range words {
		if named, isFrame := regionFrames[word]; isFrame {
			if frame != "" && named != frame {
				return Region{}, fmt.Errorf("it is said to be both in %s and in %s", frame, named)
			}
			frame = named
		}
	}
	words = slices.DeleteFunc(words, func(word string) bool {
		return regionFrames[word] != "" || slices.Contains(regionFillers, word)
	})
	for len(words) > 0 {
		shape := words[0]
		numbers := leadingNumbers(words[1:])
		n := len(numbers)
		words = words[1+n:]
		needsPosition := r.Position == nil // a region has at most one
		switch {
		case shape == "allsky" && n == 0 && needsPosition:
			r.Position = &Point{}
			r.Radius = 180
		case shape == "position" && n == 2 && needsPosition:
			r.Position = &Point{numbers[0], numbers[1]}
		case shape == "circle" && n == 3 && needsPosition:
			r.Position = &Point{numbers[0], numbers[1]}
			r.Radius = numbers[2]
		case shape == "polygon" && n >= 6 && n%2 == 0:
			var polygon Polygon
			for pair := range slices.Chunk(numbers, 2) {
				polygon = append(polygon, Point{pair[0], pair[1]})
			}
			r.Polygons = append(r.Polygons, polygon)
		default:
			return Region{}, errors.New(`it is not ICRS degrees such as ` +
				`"Circle ICRS 10.68 41.27 0.2" or "Polygon ICRS 10 41 11 41 11 42"`)
		}
	}
	r, err := r.Tidy()
	if err != nil || r.Radius == 180 {
		return r, err
	}
	return frame.regionToICRS(r), nil
}

// leadingNumbers returns the numbers before the first word that is none.
func leadingNumbers(words []string) []float64 {
	var numbers []float64
	for _, word := range words {
		number, err := strconv.ParseFloat(word, 64)
		if err != nil {
			break
		}
		numbers = append(numbers, number)
	}
	return numbers
}

var (
	regionFrames = map[string]Frame{
		"icrs": ICRS, "fk5": ICRS, "j2000": ICRS, "fk4": FK4, "b1950": FK4, "galactic": Galactic,
	}
	regionFillers = []string{"union", "geocenter", "barycenter", "topocenter", "unknownrefpos", "spherical2"}
)
