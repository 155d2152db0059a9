package textio

import (
	"math"
	"strconv"
)

// FormatFloat writes a number of 32 or 64 bits with the fewest digits that keep it, and NaN as "".
// It uses an exponent where whole numbers are no longer exact, so that none passes for an id.
func FormatFloat(number float64, bits int) string {
	exactBelow := 1e15
	if bits == 32 {
		exactBelow = 1 << 24
	}
	size := math.Abs(number)
	switch {
	case math.IsNaN(number):
		return ""
	case size >= exactBelow, size != 0 && size < 1e-6:
		return strconv.FormatFloat(number, 'e', -1, bits)
	}
	return strconv.FormatFloat(number, 'f', -1, bits)
}

// BigEndianInteger reads an integer as FITS and VOTable store it: one byte has no sign, and more have.
func BigEndianInteger(data []byte) int64 {
	var number int64
	if len(data) > 1 && data[0] >= 0x80 {
		number = -1
	}
	for _, b := range data {
		number = number<<8 | int64(b)
	}
	return number
}
