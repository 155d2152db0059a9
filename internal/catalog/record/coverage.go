package record

import (
	"cmp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

// band is a spectral region, with its wavelengths in metres.
type band struct {
	name              string
	shortest, longest float64
}

var bands = []band{
	{"Radio", 1e-2, 1e5}, {"Millimeter", 1e-4, 1e-2}, {"Infrared", 1e-6, 1e-4}, {"Optical", 3e-7, 1e-6},
	{"UV", 1e-7, 3e-7}, {"Ultraviolet", 1e-8, 3e-7}, {"EUV", 1e-8, 1e-7},
	{"X-ray", 1e-11, 1e-8}, {"Gamma-ray", 1e-24, 1e-11},
}

// times returns when the data starts and stops. Either may be "".
func (d *Description) times() (start, stop string) {
	for _, dateType := range []string{"Coverage", "Collected"} {
		if _, ok := d.Span(dateType); ok {
			var isRange bool
			start, stop, isRange = strings.Cut(d.Date(dateType), "/")
			if !isRange {
				stop = start
			}
		}
	}
	return cmp.Or(d.VO.StartTime, start), cmp.Or(d.VO.StopTime, stop)
}

// Time returns the time that the data covers.
func (d *Description) Time() (textio.Span, bool) {
	start, stop := d.times()
	if span, ok := textio.ParseSpan(start + "/" + stop); ok {
		return span, true
	}
	return textio.ParseSpan(start)
}

// Wavelengths returns the ranges that the data covers, in metres: the one given, or else those of its bands.
func (d *Description) Wavelengths() (ranges [][2]float64) {
	k := d.VO
	if shortest := cmp.Or(k.MinimumWavelength, k.CentralWavelength, k.MaximumWavelength); shortest != nil {
		return [][2]float64{{*shortest, *cmp.Or(k.MaximumWavelength, k.CentralWavelength, k.MinimumWavelength)}}
	}
	for _, b := range bands {
		if slices.Contains(k.Spectral, b.name) {
			ranges = append(ranges, [2]float64{b.shortest, b.longest})
		}
	}
	return ranges
}
