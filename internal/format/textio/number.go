package textio

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	plainNumber = regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?$`)
	oneGroup    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2},\d{3}$`)
	commaGroups = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	pointGroups = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`)
	spaceGroups = regexp.MustCompile(`^[+-]?\d{1,3}([ '’\x{a0}\x{202f}]\d{3})+([.,]\d+)?$`)
	groupSpaces = regexp.MustCompile(`[ '’\x{a0}\x{202f}]`)
)

// Number reads a number with a decimal point or comma, and with its thousands
// set apart or not. If whole is set it must be a whole number, which settles 1,234.
func Number(text string, whole bool) (float64, error) {
	digits := strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	// A text such as 1.234 is a plain number too. Its mark sets off thousands only if the number must be whole.
	plain := plainNumber.MatchString(digits)
	commasMayGroup := !plain || whole
	pointsMayGroup := !plain || (whole && !strings.HasSuffix(digits, ".000"))
	switch {
	case oneGroup.MatchString(digits) && !whole:
		return 0, fmt.Errorf("in %q the comma could be a decimal one or set off thousands; "+
			"write a decimal point, and no groups", text)
	case commasMayGroup && commaGroups.MatchString(digits):
		digits = strings.ReplaceAll(digits, ",", "")
	case pointsMayGroup && pointGroups.MatchString(digits):
		digits = strings.ReplaceAll(digits, ".", "")
	case spaceGroups.MatchString(digits):
		digits = groupSpaces.ReplaceAllString(digits, "")
	}
	value, err := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
	switch {
	case err != nil || !plainNumber.MatchString(digits):
		return 0, fmt.Errorf("%.40q is not a number", text)
	case whole && value != float64(int64(value)):
		return 0, fmt.Errorf("%.40q is not a whole number", text)
	}
	return value, nil
}
