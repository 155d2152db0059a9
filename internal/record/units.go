package record

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/textio"
)

// units has, for each unit that values are kept in, what others are worth in it.
var units = map[string]map[string]float64{
	"m":        {"m": 1, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "µm": 1e-6, "μm": 1e-6, "micron": 1e-6, "nm": 1e-9, "Å": 1e-10, "Angstrom": 1e-10, "pm": 1e-12},
	"deg":      {"deg": 1, "degrees": 1, "°": 1, "arcmin": 1.0 / 60, "'": 1.0 / 60, "arcsec": 1.0 / 3600, `"`: 1.0 / 3600, "mas": 1.0 / 3600e3},
	"s":        {"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ks": 1e3, "ksec": 1e3, "Ms": 1e6, "min": 60, "h": 3600, "d": 86400},
	"Jy":       {"Jy": 1, "mJy": 1e-3, "uJy": 1e-6, "µJy": 1e-6, "nJy": 1e-9, "MJy": 1e6},
	"deg-2":    {"deg-2": 1, "/deg2": 1, "arcmin-2": 3600},
	"fraction": {"%": 0.01},
}

var quantity = regexp.MustCompile(`^(.*?\d\.?)\s*([^\d\s.,+-]\D*|(?:deg|arcmin)-2|/deg2)?$`)

// Quantity reads a number in the unit base. The text may name another unit, and
// so may given, which is a column's.
func Quantity(text, given, base string) (float64, error) {
	match := quantity.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	value, err := textio.Number(match[1], false)
	unit := cmp.Or(match[2], given)
	if err != nil || unit == "" {
		return value, err
	}
	factor, err := unitFactor(unit, base)
	// Twelve digits hide the rounding of the product.
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value*factor, 'g', 12, 64), 64)
	return value, err
}

func unitFactor(unit, base string) (float64, error) {
	if factor, known := units[base][unit]; known {
		return factor, nil
	}
	names := slices.Sorted(maps.Keys(units[base]))
	// Letter case is forgiven unless it tells milli from mega.
	if alike := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !strings.EqualFold(name, unit) }); len(alike) == 1 {
		return units[base][alike[0]], nil
	}
	if names == nil {
		return 0, fmt.Errorf("it is a plain number, without a unit such as %.20q", unit)
	}
	return 0, fmt.Errorf("the unit %.20q is none of %s", unit, strings.Join(names, ", "))
}

// Exposure returns the size that states an exposure time.
func Exposure(seconds float64) string {
	if seconds < 1000 {
		return strconv.FormatFloat(seconds, 'g', 4, 64) + " s Exposure Time"
	}
	return strconv.FormatFloat(seconds/1000, 'f', 2, 64) + " ks Exposure Time"
}
