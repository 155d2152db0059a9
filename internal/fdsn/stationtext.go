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

// ParseText reads a station service's text at any level. It goes by position,
// since servers rename columns. A network's row gives a station without a code,
// and a channel's row its station. Rows that cannot be read are left out, and the
// error that names the first comes with the others.
func ParseText(data []byte, charset string) (stations []Station, _ error) {
	const networkColumns, stationColumns, channelColumns = 5, 8, 17
	text, err := textio.Decode(data, charset)
	if err != nil {
		return nil, err
	}
	var firstBad error
	columns, bad := 0, 0
	for i, line := range strings.Split(text.Content, "\n") {
		cells := strings.Split(line, "|")
		if strings.TrimSpace(line) == "" || strings.HasPrefix(line, "#") {
			if columns == 0 && len(cells) > 1 {
				columns = len(cells)
			}
			continue
		}
		for j := range cells {
			cells[j] = strings.TrimSpace(strings.Map(func(r rune) rune { return max(r, ' ') }, cells[j]))
		}
		// There is no quoting, so a "|" in a name adds cells, and the times are found from the end.
		n, s := len(cells), Station{Network: cells[0]}
		width := cmp.Or(columns, n)
		switch {
		case n < width || !slices.Contains([]int{networkColumns, stationColumns, channelColumns}, width):
			err = errors.New("it is not a row of a station service's text")
		case width == networkColumns:
			s.Site, err = strings.Join(cells[1:n-3], "|"), s.setTimes(cells[n-3], cells[n-2])
		case width == stationColumns:
			s.Code, s.Site, err = cells[1], strings.Join(cells[5:n-2], "|"), cmp.Or(s.setPlace(cells[2:]), s.setTimes(cells[n-2], cells[n-1]))
		default:
			s.Code, err = cells[1], cmp.Or(s.setPlace(cells[4:]), s.setTimes(cells[n-2], cells[n-1]))
		}
		if err != nil {
			firstBad, bad = cmp.Or(firstBad, fmt.Errorf("line %d: %w", i+1, err)), bad+1
			continue
		}
		stations, columns = append(stations, s), width
	}
	if bad > 1 {
		return stations, fmt.Errorf("%w (and %d more)", firstBad, bad-1)
	}
	return stations, firstBad
}

func (s *Station) setPlace(cells []string) error {
	latitude, latitudeErr := strconv.ParseFloat(cells[0], 64)
	east, longitudeErr := strconv.ParseFloat(cells[1], 64)
	if s.Latitude, s.Longitude, s.Elevation = latitude, longitude(east), strings.TrimSuffix(cells[2], ".0"); latitudeErr != nil || longitudeErr != nil || !(math.Abs(latitude) <= 90 && math.Abs(s.Longitude) <= 180) {
		return fmt.Errorf("%.20q, %.20q is no latitude and longitude", cells[0], cells[1])
	}
	return nil
}

func (s *Station) setTimes(start, end string) error {
	for _, instant := range []string{start, end} {
		if _, valid := textio.ParseSpan(instant[:min(len(instant), len(time.DateOnly))]); !valid && instant != "" {
			return fmt.Errorf("%.40q is not a time", instant)
		}
	}
	s.Start, s.End = start[:min(len(start), len(time.DateOnly))], openEnd(end[:min(len(end), len(time.DateOnly))])
	return nil
}
