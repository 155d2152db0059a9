// Package fits reads the headers, tables and region tables of FITS files, and
// makes header cards. A file is a series of HDUs, each a header and its data.
// [Walk] passes over the data that its caller does not read, so a file may have any size.
package fits

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// The sizes of a block and of a card, in bytes.
const (
	BlockSize = 2880
	CardSize  = 80
)

const (
	// maxHeaderBlocks allows 360,000 cards.
	maxHeaderBlocks = 10_000
	maxValue        = 4096
)

var errCutShort = errors.New("it ends inside an HDU, so it is cut short")

// Card is a keyword with its value, and its place in its header from 1.
type Card struct {
	Keyword, Value string
	Number         int
}

// Header has the cards that its reader wanted, in order.
type Header []Card

// Get returns a keyword's value, or "".
func (h Header) Get(keyword string) string {
	for _, c := range h {
		if c.Keyword == keyword {
			return c.Value
		}
	}
	return ""
}

// Number reads a value, whose exponent may be written with a D.
func Number(value string) (float64, bool) {
	number, err := strconv.ParseFloat(strings.ReplaceAll(value, "D", "E"), 64)
	return number, err == nil && !math.IsNaN(number) && !math.IsInf(number, 0)
}

// Walk calls visit for each HDU, with the cards whose keywords wanted accepts.
// What visit leaves unread of the data is skipped, by seeking where r can. A
// header that is cut short is still visited, without data.
func Walk(r io.Reader, wanted func(keyword []byte) bool, visit func(hdu int, h Header, data io.Reader) error) error {
	file := newBlockReader(r)
	defer file.release()
	for hdu := 0; ; hdu++ {
		h, err := readHeader(file, wanted)
		if errors.Is(err, io.EOF) {
			return nil
		}
		var size int64
		if err == nil {
			size, err = h.dataSize()
		}
		data := &io.LimitedReader{R: file, N: size}
		visitErr := visit(hdu, h, data)
		err = cmp.Or(err, visitErr)
		if err == nil {
			err = file.skipData(data.N, size)
		}
		if err != nil {
			return fmt.Errorf("HDU %d: %w", hdu, err)
		}
	}
}

// isStructural reports whether a keyword is needed to find the size of the data.
func isStructural(keyword []byte) bool {
	switch string(keyword) {
	case "BITPIX", "PCOUNT", "GCOUNT", "GROUPS":
		return true
	}
	return bytes.HasPrefix(keyword, []byte("NAXIS"))
}

// readHeader returns io.EOF where no further HDU starts.
func readHeader(file *blockReader, wanted func([]byte) bool) (Header, error) {
	h := make(Header, 0, 16)
	continued := false // whether the last card's value goes on in a CONTINUE card
	for n := range maxHeaderBlocks {
		block, err := file.next()
		if n == 0 && !startsHDU(block) {
			isShortBlock := errors.Is(err, io.ErrUnexpectedEOF) && len(block) > 0
			if err == nil || isShortBlock {
				err = io.EOF // padding, or a special record
			}
			return nil, err
		}
		for i := 0; i+CardSize <= len(block); i += CardSize {
			line := block[i : i+CardSize]
			keyword := bytes.TrimRight(line[:8], " ")
			number := (n*BlockSize+i)/CardSize + 1
			switch {
			case string(keyword) == "END":
				return h, nil
			case string(keyword) == "CONTINUE" && continued:
				last := &h[len(h)-1]
				last.Value = strings.TrimSuffix(last.Value, "&") + cardValue(line[8:])
				continued = strings.HasSuffix(last.Value, "&") && len(last.Value) < maxValue
			case string(keyword) == "COMMENT" && wanted(keyword):
				h = append(h, Card{"COMMENT", string(bytes.TrimRight(line[8:], " ")), number})
				continued = false
			case line[8] == '=' && (isStructural(keyword) || wanted(keyword)):
				h = append(h, Card{string(keyword), cardValue(line[9:]), number})
				continued = strings.HasSuffix(h[len(h)-1].Value, "&")
			default:
				continued = false
			}
		}
		if err != nil {
			return h, cutShort(err)
		}
	}
	return h, fmt.Errorf("a header is longer than the limit of %d blocks", maxHeaderBlocks)
}

func startsHDU(block []byte) bool {
	return bytes.HasPrefix(block, []byte("SIMPLE  =")) || bytes.HasPrefix(block, []byte("XTENSION="))
}

// cutShort rewords an early end of the file, and returns any other error as it is.
func cutShort(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return err
}

// cardValue finds a string's closing quote before it looks for the comment,
// since identifiers hold "/".
func cardValue(field []byte) string {
	quote := []byte("'")
	rest, quoted := bytes.CutPrefix(bytes.TrimLeft(field, " "), quote)
	if !quoted {
		value, _, _ := bytes.Cut(rest, []byte("/"))
		return string(bytes.TrimSpace(value))
	}
	value := make([]byte, 0, CardSize)
	for {
		var piece []byte
		piece, rest, _ = bytes.Cut(rest, quote)
		value = append(value, piece...)
		if !bytes.HasPrefix(rest, quote) {
			return string(bytes.TrimRight(value, " "))
		}
		// Two quotes stand for one.
		value = append(value, quote...)
		rest = rest[1:]
	}
}

// dataSize returns the bytes of data that follow the header, without padding.
func (h Header) dataSize() (int64, error) {
	var failure error
	number := func(keyword, fallback string) float64 {
		text := h.Get(keyword)
		if text == "" {
			text = fallback
		}
		value, err := strconv.ParseInt(text, 10, 64)
		if err != nil || (value < 0 && keyword != "BITPIX") {
			failure = fmt.Errorf("a header's %s is missing or wrong", keyword)
		}
		return math.Abs(float64(value))
	}
	axes := int(min(number("NAXIS", ""), 999))
	if axes == 0 {
		return 0, failure
	}
	elements := 1.0
	for axis := 1; axis <= axes; axis++ {
		length := number("NAXIS"+strconv.Itoa(axis), "")
		// Random groups mark themselves with an empty first axis.
		marksGroups := axis == 1 && length == 0 && h.Get("GROUPS") == "T"
		if !marksGroups {
			elements *= length
		}
	}
	size := number("BITPIX", "") / 8 * number("GCOUNT", "1") * (number("PCOUNT", "0") + elements)
	if math.IsNaN(size) || size >= 1<<52 {
		return 0, errors.New("a header gives an impossible size")
	}
	return int64(size), failure
}
