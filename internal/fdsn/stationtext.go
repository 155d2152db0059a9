package fdsn

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/format/textio"
)

// The number of columns tells the level of a station service's text.
const (
	networkColumns = 5
	stationColumns = 8
	channelColumns = 17
)

// ParseText reads a station service's text at any level. It goes by position,
// since servers rename columns. A network's row gives a station without a code,
// and a channel's row its station. Rows that cannot be read are left out, and the
// error that names the first comes with the others.
func ParseText(data []byte, charset string) (stations []Station, _ error) {
	text, err := textio.Decode(data, charset)
	if err != nil {
		return nil, err
	}
	var firstProblem error
	badRows := 0
	columns := 0 // It is set by the header, or else by the first good row.
	for i, line := range strings.Split(text.Content, "\n") {
		cells := strings.Split(line, "|")
		if strings.TrimSpace(line) == "" || strings.HasPrefix(line, "#") {
			if columns == 0 && len(cells) > 1 {
				columns = len(cells)
			}
			continue
		}
		width := cmp.Or(columns, len(cells))
		station, err := parseStationRow(cells, width)
		if err != nil {
			badRows++
			if firstProblem == nil {
				firstProblem = fmt.Errorf("line %d: %w", i+1, err)
			}
			continue
		}
		stations = append(stations, station)
		columns = width
	}
	if badRows > 1 {
		return stations, fmt.Errorf("%w (and %d more)", firstProblem, badRows-1)
	}
	return stations, firstProblem
}

// parseStationRow reads a row of a text with so many columns. The format has no quoting, so a "|"
// in a name adds cells, and the times are counted from the end of the row.
func parseStationRow(cells []string, columns int) (Station, error) {
	controlToSpace := func(r rune) rune { return max(r, ' ') }
	for i := range cells {
		cells[i] = strings.TrimSpace(strings.Map(controlToSpace, cells[i]))
	}
	n := len(cells)
	s := Station{Network: cells[0]}
	if n < columns || !slices.Contains([]int{networkColumns, stationColumns, channelColumns}, columns) {
		return s, errors.New("it is not a row of a station service's text")
	}
	if columns == networkColumns {
		s.Site = strings.Join(cells[1:n-3], "|")
		err := s.setTimes(cells[n-3], cells[n-2])
		return s, err
	}
	s.Code = cells[1]
	place := cells[4:]
	if columns == stationColumns {
		place = cells[2:]
		s.Site = strings.Join(cells[5:n-2], "|")
	}
	if err := s.setPlace(place[0], place[1], place[2]); err != nil {
		return s, err
	}
	err := s.setTimes(cells[n-2], cells[n-1])
	return s, err
}

func (s *Station) setPlace(latitudeText, longitudeText, elevation string) error {
	north, latitudeErr := strconv.ParseFloat(latitudeText, 64)
	east, longitudeErr := strconv.ParseFloat(longitudeText, 64)
	east = longitude(east)
	onEarth := math.Abs(north) <= 90 && math.Abs(east) <= 180 // NaN fails this too.
	if latitudeErr != nil || longitudeErr != nil || !onEarth {
		return fmt.Errorf("%.20q, %.20q is no latitude and longitude", latitudeText, longitudeText)
	}
	s.Latitude = north
	s.Longitude = east
	s.Elevation = strings.TrimSuffix(elevation, ".0")
	return nil
}

func (s *Station) setTimes(start, end string) error {
	day := func(instant string) string { return instant[:min(len(instant), len(time.DateOnly))] }
	for _, instant := range []string{start, end} {
		if _, valid := textio.ParseSpan(day(instant)); !valid && instant != "" {
			return fmt.Errorf("%.40q is not a time", instant)
		}
	}
	s.Start = day(start)
	s.End = openEnd(day(end))
	return nil
}
