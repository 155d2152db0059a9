package scan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

const (
	fitsBlock = 2880
	fitsCard  = 80
	// maxHeaderBlocks allows 360,000 cards.
	maxHeaderBlocks = 10_000
)

var errFITSCutShort = errors.New("it ends inside an HDU, so it is cut short")

type card struct {
	keyword, value string
	number         int
}

// header has the cards that matter here, in order.
type header []card

func (h header) get(keyword string) string {
	for _, c := range h {
		if c.keyword == keyword {
			return c.value
		}
	}
	return ""
}

var wantedKeywords = strings.Fields("BITPIX PCOUNT GCOUNT GROUPS OBS_ID TELESCOP MISSION INSTRUME GRATING OBJECT DATAMODE READMODE DATE-OBS EXPOSURE OBSERVER")

func isWanted(keyword []byte) bool {
	for _, wanted := range wantedKeywords {
		if string(keyword) == wanted {
			return true
		}
	}
	return bytes.HasPrefix(keyword, []byte("DS_ID")) || bytes.HasPrefix(keyword, []byte("NAXIS"))
}

// readHeader returns io.EOF where no further HDU starts.
func readHeader(r io.Reader) (h header, _ error) {
	var block [fitsBlock]byte
	continued := false
	for n := range maxHeaderBlocks {
		size, err := io.ReadFull(r, block[:])
		if n == 0 && !bytes.HasPrefix(block[:size], []byte("SIMPLE  =")) && !bytes.HasPrefix(block[:size], []byte("XTENSION=")) {
			if err == nil || errors.Is(err, io.ErrUnexpectedEOF) && size > 0 {
				err = io.EOF // padding, or a special record
			}
			return nil, err
		}
		for i := 0; i+fitsCard <= size; i += fitsCard {
			line := block[i : i+fitsCard]
			switch keyword := bytes.TrimRight(line[:8], " "); {
			case string(keyword) == "END":
				return h, nil
			case string(keyword) == "CONTINUE" && continued:
				last := &h[len(h)-1]
				last.value = strings.TrimSuffix(last.value, "&") + cardValue(line[8:])
				continued = strings.HasSuffix(last.value, "&") && len(last.value) < maxToken
			case line[8] == '=' && isWanted(keyword):
				h = append(h, card{string(keyword), cardValue(line[9:]), (n*fitsBlock+i)/fitsCard + 1})
				continued = strings.HasSuffix(h[len(h)-1].value, "&")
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

func cutShort(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errFITSCutShort
	}
	return err
}

// cardValue finds a string's closing quote before it looks for the comment,
// since identifiers hold "/".
func cardValue(field []byte) string {
	rest, quoted := strings.CutPrefix(strings.TrimLeft(string(field), " "), "'")
	if !quoted {
		value, _, _ := strings.Cut(rest, "/")
		return strings.TrimSpace(value)
	}
	var value string
	for {
		var piece string
		piece, rest, _ = strings.Cut(rest, "'")
		if value += piece; !strings.HasPrefix(rest, "'") {
			return strings.TrimRight(value, " ")
		}
		value, rest = value+"'", rest[1:]
	}
}

// dataSize returns the bytes of data that follow the header, without padding.
func (h header) dataSize() (int64, error) {
	var failure error
	number := func(keyword, fallback string) float64 {
		text := h.get(keyword)
		if text == "" {
			text = fallback
		}
		value, err := strconv.ParseInt(text, 10, 64)
		if err != nil || value < 0 && keyword != "BITPIX" {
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
		// Random groups mark themselves with an empty first axis.
		if length := number("NAXIS"+strconv.Itoa(axis), ""); axis > 1 || length > 0 || h.get("GROUPS") != "T" {
			elements *= length
		}
	}
	size := number("BITPIX", "") / 8 * number("GCOUNT", "1") * (number("PCOUNT", "0") + elements)
	if !(size < 1<<52) {
		return 0, errors.New("a header gives an impossible size")
	}
	return int64(size), failure
}

// skipData passes over an HDU's data, by seeking where it can.
func skipData(r io.Reader, size int64) error {
	if size == 0 {
		return nil
	}
	var err error
	rest := size
	if seeker, ok := r.(io.Seeker); ok {
		_, err = seeker.Seek(size-1, io.SeekCurrent)
		rest = 1 // reading the last byte shows that it is there
	}
	if err == nil {
		_, err = io.CopyN(io.Discard, r, rest)
	}
	if err != nil {
		return cutShort(err)
	}
	if _, err := io.CopyN(io.Discard, r, (fitsBlock-size%fitsBlock)%fitsBlock); !errors.Is(err, io.EOF) { // the last padding is often left out
		return err
	}
	return nil
}
