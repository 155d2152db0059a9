package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/nfp"

	"github.com/datagate/datagate/internal/format/textio"
)

// numberFormat is what a cell's format adds to its number: that it is a date,
// zeros before or after it, or words such as a unit. A format never rounds a value here.
type numberFormat struct {
	hasYear, hasMonth, hasDay, hasTime bool
	// isISO means that a date is shown as it is returned.
	isISO bool

	// whole has the places before the decimal point, "0" or "#", among pieces of text.
	whole    []formatPiece
	decimals int
	suffix   string
	percent  bool
	// isOpaque means that the format shows another number than the cell's, or words that depend on it.
	isOpaque bool
}

// formatPiece is a place for one digit, or else a text.
type formatPiece struct {
	isDigit, isPadded bool
	text              string
}

// builtInFormat returns a code that means the same here as the format with the id.
func builtInFormat(id int) string {
	switch {
	case id == 2, id == 4:
		return "0.00"
	case id == 9, id == 10:
		return "0%"
	case id == 17:
		return "mmm-yy"
	case id == 22, id == 77:
		return "m/d/yy h:mm"
	case id >= 18 && id <= 21, id >= 45 && id <= 47, id == 32, id == 33, id == 75, id == 76, id >= 78 && id <= 80:
		return "h:mm:ss"
	case id >= 14 && id <= 16, id >= 27 && id <= 36, id >= 50 && id <= 58, id >= 71 && id <= 74, id == 81:
		return "m/d/yy"
	}
	return ""
}

var (
	quotedText = regexp.MustCompile(`"[^"]*"|\\.`)
	// thousandsDropped finds the commas after the last digit, each of which divides by 1000.
	thousandsDropped = regexp.MustCompile(`[0#],+($|[^0#?,])`)
	isoFormat        = regexp.MustCompile(`(?i)^(\[[^\]]*\])?yyyy(\\?-mm(\\?-dd)?)?(;@)?$`)
)

func parseNumberFormat(code string) numberFormat {
	parser := nfp.NumberFormatParser()
	sections := parser.Parse(code)
	if len(sections) == 0 {
		return numberFormat{}
	}
	tokens := sections[0].Items
	has := func(types ...string) bool {
		return slices.ContainsFunc(tokens, func(token nfp.Token) bool { return slices.Contains(types, token.TType) })
	}
	switch {
	case has(nfp.TokenTypeDateTimes, nfp.TokenTypeElapsedDateTimes):
		format := dateFormat(tokens)
		format.isISO = isoFormat.MatchString(code)
		return format
	case has(nfp.TokenTypeExponential, nfp.TokenTypeFraction, nfp.TokenTypeTextPlaceHolder):
		return numberFormat{}
	}
	format := digitFormat(tokens)
	isScaled := thousandsDropped.MatchString(quotedText.ReplaceAllString(code, " "))
	hasConditionalWords := has(nfp.TokenTypeCondition) && quotedText.MatchString(code)
	format.isOpaque = isScaled || hasConditionalWords
	return format
}

func dateFormat(tokens []nfp.Token) (format numberFormat) {
	for _, token := range tokens {
		letters := strings.ToLower(token.TValue)
		switch {
		case token.TType == nfp.TokenTypeElapsedDateTimes:
			format.hasTime = true
		case token.TType != nfp.TokenTypeDateTimes || letters == "":
		case strings.ContainsAny(letters, "hs/"):
			format.hasTime = true
		case letters[0] == 'm': // which is the minute in a format without a year or a day
			format.hasMonth = true
		case letters[0] == 'd':
			format.hasDay = true
		default:
			format.hasYear = true
		}
	}
	return format
}

func digitFormat(tokens []nfp.Token) (format numberFormat) {
	isAfterPoint := false
	for _, token := range tokens {
		switch token.TType {
		case nfp.TokenTypeDecimalPoint:
			isAfterPoint = true
		case nfp.TokenTypePercent:
			format.percent = true
		case nfp.TokenTypeGeneral:
			format.whole = append(format.whole, formatPiece{isDigit: true})
		case nfp.TokenTypeZeroPlaceHolder, nfp.TokenTypeHashPlaceHolder, nfp.TokenTypeDigitalPlaceHolder:
			if isAfterPoint {
				format.decimals += strings.Count(token.TValue, "0")
				continue
			}
			for _, place := range token.TValue {
				format.whole = append(format.whole, formatPiece{isDigit: true, isPadded: place == '0'})
			}
		case nfp.TokenTypeLiteral:
			if isAfterPoint {
				format.suffix += token.TValue
			} else {
				format.whole = append(format.whole, formatPiece{text: token.TValue})
			}
		}
	}
	// Text after the last digit's place follows the decimals, if the number has any.
	for len(format.whole) > 0 && !format.whole[len(format.whole)-1].isDigit {
		last := len(format.whole) - 1
		format.suffix = format.whole[last].text + format.suffix
		format.whole = format.whole[:last]
	}
	return format
}

var errOpaqueFormat = errors.New("its number format shows something other than its value; give it the format General")

// read returns the text that a stored number stands for.
func (f numberFormat) read(raw string, isFrom1904 bool) (string, detail) {
	number, err := strconv.ParseFloat(strings.TrimSpace(raw), 64)
	switch {
	case err != nil || math.IsInf(number, 0) || math.IsNaN(number):
		return raw, detail{}
	case f.hasYear, f.hasDay, f.hasMonth && !f.hasTime:
		return f.readDate(number, isFrom1904)
	case f.hasTime:
		text := clockOf(number)
		return text, detail{doubt: turnedInto("time", text)}
	case f.isOpaque:
		return raw, detail{problem: errOpaqueFormat}
	case f.percent:
		return fifteenDigits(number*100) + "%", detail{}
	}
	return f.pad(fifteenDigits(number)), detail{isNumber: true}
}

// fifteenDigits writes all that a spreadsheet keeps of a number. Any further digits are noise of the binary form.
func fifteenDigits(number float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'g', 15, 64), 64)
	return textio.FormatFloat(rounded, 64)
}

// pad sets a number's digits into the format's places, from the right.
func (f numberFormat) pad(number string) string {
	if strings.Contains(number, "e") {
		return number + f.suffix
	}
	digits, isNegative := strings.CutPrefix(number, "-")
	digits, decimals, _ := strings.Cut(digits, ".")
	decimals += strings.Repeat("0", max(0, f.decimals-len(decimals)))
	text := f.suffix
	if decimals != "" {
		text = "." + decimals + text
	}
	firstPlace := slices.IndexFunc(f.whole, func(piece formatPiece) bool { return piece.isDigit })
	for i, piece := range slices.Backward(f.whole) {
		switch {
		case !piece.isDigit:
			text = piece.text + text
		case digits == "" && piece.isPadded:
			text = "0" + text
		case digits == "":
		case i == firstPlace:
			text = digits + text
			digits = ""
		default:
			text = digits[len(digits)-1:] + text
			digits = digits[:len(digits)-1]
		}
	}
	if isNegative {
		return "-" + strings.TrimPrefix(digits+text, "+")
	}
	return digits + text
}

func turnedInto(what, text string) error {
	return fmt.Errorf("the spreadsheet holds it as the %s %s, which may not be what was typed; "+
		"store the column as text", what, text)
}

const millisecondsInDay = 86_400_000

func (f numberFormat) readDate(serial float64, isFrom1904 bool) (string, detail) {
	// Excel counts a 29 February 1900, so programs disagree on the days before March.
	origin := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	earliest := 61.0
	if isFrom1904 {
		origin = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
		earliest = 1
	}
	const lastDay = 2_958_465 // in the year 9999
	if serial < earliest || serial > lastDay {
		text := fifteenDigits(serial)
		return text, detail{problem: fmt.Errorf("the number %s has the format of a date, but is no sure one; "+
			"write it as text", text)}
	}
	at := time.UnixMilli(origin.UnixMilli() + int64(math.Round(serial*millisecondsInDay))).UTC()
	var text string
	switch {
	case f.hasTime || at.Format(time.TimeOnly) != "00:00:00":
		text = at.Format("2006-01-02 15:04:05.999")
	case f.hasDay || at.Day() != 1:
		text = at.Format(time.DateOnly)
	case f.hasMonth || at.Month() != time.January:
		text = at.Format("2006-01")
	default:
		text = at.Format("2006")
	}
	if f.isISO {
		return text, detail{}
	}
	return text, detail{doubt: turnedInto("date", text)}
}

// clockOf writes a part of a day as hours, minutes and seconds. A spreadsheet
// makes such a number of any angle that is typed as 41:16:09.
func clockOf(days float64) string {
	sign := ""
	if days < 0 {
		sign = "-"
	}
	const perSecond = 10_000
	ticks := int64(math.Round(math.Min(math.Abs(days), 1e6) * 86400 * perSecond))
	seconds := ticks / perSecond
	fraction := strings.TrimRight(fmt.Sprintf(".%04d", ticks%perSecond), ".0")
	return fmt.Sprintf("%s%02d:%02d:%02d%s", sign, seconds/3600, seconds/60%60, seconds%60, fraction)
}
