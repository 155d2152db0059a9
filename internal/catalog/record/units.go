package record

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

// units has, for each unit that values are kept in, what others are worth in it.
var units = map[string]map[string]float64{
	"m": {
		"km": 1e3, "m": 1, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "µm": 1e-6, "μm": 1e-6, "nm": 1e-9, "Å": 1e-10,
		"pm": 1e-12,
	},
	"deg": {"deg": 1, "arcmin": 1.0 / 60, "arcsec": 1.0 / 3600, "mas": 1.0 / 3600e3, "rad": 180 / math.Pi},
	"s": {
		"s": 1, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9, "ks": 1e3, "Ms": 1e6,
		"min": 60, "h": 3600, "d": 86400, "yr": 365.25 * 86400,
	},
	"Jy":       {"Jy": 1, "mJy": 1e-3, "uJy": 1e-6, "µJy": 1e-6, "μJy": 1e-6, "nJy": 1e-9, "kJy": 1e3, "MJy": 1e6},
	"deg-2":    {"deg-2": 1, "arcmin-2": 3600},
	"fraction": {"%": 0.01},
}

// unitSymbols has the symbol for each other way to write a unit, in lower case.
var unitSymbols = spelledAs(map[string]string{
	"m": "metre,metres,meter,meters", "um": "micron,microns", "nm": "nanometres,nanometers",
	"Å":   "angstrom,angstroms,ångström,aa,0.1nm,å",
	"deg": "degree,degrees,decimal degrees,°", "rad": "radian,radians",
	"arcmin": "arcminute,arcminutes,',′", "arcsec": `arcsecond,arcseconds,",″`,
	"s": "sec,secs,second,seconds", "ks": "ksec,kiloseconds", "min": "mins,minute,minutes",
	"h": "hr,hrs,hour,hours", "d": "day,days", "yr": "year,years",
	"deg-2": "/deg2,1/deg2,1 / deg2,deg**-2,deg^-2", "arcmin-2": "/arcmin2,1/arcmin2,1 / arcmin2,arcmin**-2",
	"%": "percent",
})

func spelledAs(spellings map[string]string) map[string]string {
	symbols := map[string]string{}
	for symbol, list := range spellings {
		for spelling := range strings.SplitSeq(list, ",") {
			symbols[spelling] = symbol
		}
	}
	return symbols
}

// sizeUnit is a unit in which a size is written out. A count has no decimals.
type sizeUnit struct {
	symbol  string
	isCount bool
}

// sizeUnits are by their spellings in lower case.
var sizeUnits = func() map[string]sizeUnit {
	all := map[string]sizeUnit{"b": {"bytes", true}, "byte": {"bytes", true}}
	for _, counted := range []string{"bytes", "files", "rows", "pages", "records"} {
		all[counted] = sizeUnit{counted, true}
	}
	for prefix, word := range map[string]string{"k": "kilo", "M": "mega", "G": "giga", "T": "tera", "P": "peta"} {
		lower := strings.ToLower(prefix)
		for _, spelling := range []string{lower + "b", lower + "byte", lower + "bytes", word + "bytes"} {
			all[spelling] = sizeUnit{symbol: prefix + "B"}
		}
		for _, spelling := range []string{lower + "ib", lower + "ibyte"} {
			all[spelling] = sizeUnit{symbol: strings.ToUpper(prefix) + "iB"}
		}
	}
	return all
}()

// quantity splits a text into its number and its unit, if it has one.
var quantity = regexp.MustCompile(`^(.*?\d\.?)\s*([^\d\s.,+-]\D*|(?:deg|arcmin)-2|/deg2)?$`)

// Quantity reads a number, and converts it to the unit base. Its own unit is the
// one in the text, or else columnUnit, or else base itself.
func Quantity(text, columnUnit, base string) (float64, error) {
	match := quantity.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	value, err := textio.Number(match[1], false)
	unit := cmp.Or(match[2], columnUnit)
	if err != nil || unit == "" {
		return value, err
	}
	factor, err := unitFactor(unit, base)
	// Twelve digits hide the rounding of the product.
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value*factor, 'g', 12, 64), 64)
	return value, err
}

// unitFactor returns what a unit is worth in the unit base.
func unitFactor(unit, base string) (float64, error) {
	if factor, known := units[base][unit]; known {
		return factor, nil
	}
	if factor, known := units[base][unitSymbols[strings.ToLower(unit)]]; known {
		return factor, nil
	}
	names := slices.Sorted(maps.Keys(units[base]))
	// Letter case is forgiven unless it tells milli from mega.
	alike := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !strings.EqualFold(name, unit) })
	if len(alike) == 1 {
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
