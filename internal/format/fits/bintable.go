package fits

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

var (
	// binaryForm has a repeat count, the letter of an array in the heap if it is one, and the type.
	binaryForm  = regexp.MustCompile(`^(\d{0,8})([PQ]?)([LXBIJKAEDCM])`)
	firstAxis   = regexp.MustCompile(`^\(\s*([1-9]\d{0,7})\s*,`)
	elementSize = map[string]int{
		"L": 1, "X": 1, "B": 1, "A": 1, "I": 2, "J": 4, "E": 4, "K": 8, "D": 8, "C": 8, "M": 16, "P": 8, "Q": 16,
	}
)

var errOutsideHeap = errors.New("its array lies outside the table's heap")

// byteCount returns the bytes that a number of elements of a type take. The type X is bits.
func byteCount(code string, elements int) int {
	if code == "X" {
		return (elements + 7) / 8
	}
	return elements * elementSize[code]
}

// binaryField returns the field that starts at an offset in the row, and where the next one starts.
func (t *Table) binaryField(number, offset int) (_ Field, next int, _ error) {
	form := binaryForm.FindStringSubmatch(t.FieldKeyword("TFORM", number))
	if form == nil {
		return Field{}, 0, fmt.Errorf("its TFORM%d is missing or wrong", number)
	}
	repeat, _ := strconv.Atoi(cmp.Or(form[1], "1"))
	descriptor, code := form[2], form[3]
	next = offset + byteCount(cmp.Or(descriptor, code), repeat)
	if next > t.rowSize {
		return Field{}, 0, errors.New("its NAXIS1 is less than the width of its columns")
	}
	decode, err := t.decoderOf(number, code)
	read := func(row []byte) (string, error) {
		value := row[offset:next]
		if descriptor == "" || repeat == 0 {
			return decode(value), nil
		}
		value, err := t.fromHeap(value[:elementSize[descriptor]], code)
		return decode(value), err
	}
	return Field{IsFloat: code == "E" || code == "D", read: read}, next, err
}

// fromHeap returns the array whose length and place a descriptor gives.
func (t *Table) fromHeap(descriptor []byte, code string) ([]byte, error) {
	length := textio.BigEndianInteger(descriptor[:len(descriptor)/2])
	offset := textio.BigEndianInteger(descriptor[len(descriptor)/2:])
	start, err := strconv.Atoi(t.Keyword("THEAP"))
	if err != nil {
		start = t.rowSize * t.count
	}
	size := int64(len(t.data))
	// Each number is checked alone first, so that their sum cannot overflow.
	inData := func(n int64) bool { return n >= 0 && n <= size }
	if !inData(int64(start)) || !inData(length) || !inData(offset) {
		return nil, errOutsideHeap
	}
	heap := t.data[start:]
	end := int(offset) + byteCount(code, int(length))
	if end > len(heap) {
		return nil, errOutsideHeap
	}
	return heap[offset:end], nil
}

// decoderOf returns the function that writes a field's bytes as text.
func (t *Table) decoderOf(number int, code string) (func([]byte) string, error) {
	switch code {
	case "A", "L":
		length := math.MaxInt
		if match := firstAxis.FindStringSubmatch(t.FieldKeyword("TDIM", number)); match != nil {
			length, _ = strconv.Atoi(match[1])
		}
		return func(value []byte) string { return joinElements(value, length, "; ", characters) }, nil
	case "X", "C", "M":
		return func(value []byte) string { return fmt.Sprintf("%x", value) }, nil
	}
	scale, err := t.scalingOf(number)
	null, nullErr := strconv.ParseInt(t.FieldKeyword("TNULL", number), 10, 64)
	element := func(value []byte) string {
		switch code {
		case "E":
			return scale.ofFloat(float64(math.Float32frombits(binary.BigEndian.Uint32(value))), 32)
		case "D":
			return scale.ofFloat(math.Float64frombits(binary.BigEndian.Uint64(value)), 64)
		}
		stored := textio.BigEndianInteger(value)
		if nullErr == nil && stored == null {
			return ""
		}
		return scale.ofInteger(stored)
	}
	return func(value []byte) string { return joinElements(value, elementSize[code], " ", element) }, err
}

func characters(value []byte) string {
	text, _, _ := strings.Cut(string(value), "\x00")
	return strings.TrimSpace(text)
}

// joinElements leaves out the elements that are null.
func joinElements(value []byte, size int, separator string, decode func([]byte) string) string {
	var elements []string
	for element := range slices.Chunk(value, size) {
		if text := decode(element); text != "" {
			elements = append(elements, text)
		}
	}
	return strings.Join(elements, separator)
}

// scaling turns a stored number into the one that is meant, by TSCAL and TZERO.
type scaling struct{ factor, zero float64 }

func (t *Table) scalingOf(number int) (scaling, error) {
	factor, hasFactor := Number(cmp.Or(t.FieldKeyword("TSCAL", number), "1"))
	zero, hasZero := Number(cmp.Or(t.FieldKeyword("TZERO", number), "0"))
	if !hasFactor || !hasZero {
		return scaling{}, fmt.Errorf("its TSCAL%d or TZERO%[1]d is not a number", number)
	}
	return scaling{factor, zero}, nil
}

func (s scaling) isNone() bool { return s == scaling{factor: 1} }

func (s scaling) ofFloat(stored float64, bits int) string {
	if s.isNone() {
		return textio.FormatFloat(stored, bits)
	}
	// Fifteen digits hide the rounding of the product.
	value, _ := strconv.ParseFloat(strconv.FormatFloat(stored*s.factor+s.zero, 'g', 15, 64), 64)
	return textio.FormatFloat(value, 64)
}

// ofInteger keeps every digit of an unsigned integer, which is stored with an offset.
func (s scaling) ofInteger(stored int64) string {
	if s.isNone() {
		return strconv.FormatInt(stored, 10)
	}
	if s.factor != 1 || s.zero != math.Trunc(s.zero) {
		return s.ofFloat(float64(stored), 64)
	}
	sum, _ := big.NewFloat(s.zero).Int(nil)
	return sum.Add(sum, big.NewInt(stored)).String()
}
