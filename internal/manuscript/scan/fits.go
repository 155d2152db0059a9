package scan

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/fits"
)

// Observation is what FITS headers say of a dataset. Any field may be empty.
type Observation struct {
	Telescope, Instrument, Grating string
	// Number is the archive's own, such as a Chandra ObsId.
	Number                       string
	Target, Mode, Date, Observer string
	// Exposure is in seconds.
	Exposure float64
}

var chandraID = regexp.MustCompile(`(?i)^(?:ads/sa\.cxo#obs|10\.25574)/0*(\d+)$`)

func isWanted(keyword []byte) bool {
	switch string(keyword) {
	case "OBS_ID", "TELESCOP", "MISSION", "INSTRUME", "GRATING", "OBJECT", "DATAMODE", "READMODE", "DATE-OBS", "EXPOSURE", "OBSERVER":
		return true
	}
	return bytes.HasPrefix(keyword, []byte("DS_ID"))
}

// readFITS reads every header, and none of the data.
func (d *document) readFITS(r io.Reader) error {
	f := fitsFile{document: d, facts: map[string]string{}}
	defer f.finish()
	return fits.Walk(r, isWanted, func(hdu int, h fits.Header, _ io.Reader) error {
		f.take(h, fmt.Sprint("HDU ", hdu))
		return nil
	})
}

type fitsFile struct {
	*document
	// facts has the first value of each keyword in the file.
	facts map[string]string
	items map[*Item]bool
	// observations are the OBS_ID cards, for a file without any identifier.
	observations []placedCard
}

type placedCard struct {
	fits.Card
	part string
}

func (f *fitsFile) take(h fits.Header, part string) {
	f.part = part
	for _, c := range h {
		value := strings.TrimSpace(c.Value)
		switch {
		case fits.IsPlaceholder(value):
		case strings.HasPrefix(c.Keyword, "DS_ID"):
			if id, err := identifier.Parse(value); err == nil {
				f.has(id, c.Number)
			} else {
				f.malformed(value, fmt.Sprintf("The keyword %s holds no identifier: %s.", c.Keyword, whyNot(value)), c.Number)
			}
		case f.facts[c.Keyword] != value && c.Keyword == "OBS_ID" && len(f.observations) < maxEntries:
			f.observations = append(f.observations, placedCard{c, part})
			fallthrough
		default:
			f.facts[c.Keyword] = cmp.Or(f.facts[c.Keyword], value)
		}
	}
}

func (f *fitsFile) has(id identifier.ID, cardNumber int) {
	if f.items == nil {
		f.items = map[*Item]bool{}
	}
	f.items[f.found(id, mention{line: cardNumber, dataset: true})] = true
}

func (f *fitsFile) finish() {
	chandra := strings.EqualFold(f.facts["TELESCOP"], "CHANDRA") || strings.EqualFold(f.facts["TELESCOP"], "AXAF") || strings.EqualFold(f.facts["MISSION"], "AXAF")
	if chandra && f.items == nil {
		for _, c := range f.observations {
			if number, err := strconv.Atoi(strings.TrimSpace(c.Value)); err == nil && number > 0 {
				id, _ := identifier.Parse(fmt.Sprintf("ADS/Sa.CXO#obs/%05d", number))
				f.part = c.part
				f.has(id, c.Number)
			}
		}
	}
	for item := range f.items {
		if item.Observation == nil {
			item.Observation = f.describe(item, chandra)
		}
	}
}

func (f *fitsFile) describe(item *Item, chandra bool) *Observation {
	o := &Observation{Telescope: f.facts["TELESCOP"], Instrument: f.facts["INSTRUME"], Grating: f.facts["GRATING"], Target: f.facts["OBJECT"]}
	if chandra {
		o.Telescope = "Chandra"
	}
	if match := chandraID.FindStringSubmatch(item.Identifier); match != nil {
		o.Number = match[1]
	}
	if len(f.items) == 1 { // in a merged file, the rest is not true of any one dataset
		o.Number, o.Observer = cmp.Or(o.Number, f.facts["OBS_ID"]), f.facts["OBSERVER"]
		o.Mode = strings.Trim(f.facts["DATAMODE"]+"/"+f.facts["READMODE"], "/")
		o.Date, _, _ = strings.Cut(f.facts["DATE-OBS"], "T")
		o.Exposure, _ = fits.Number(f.facts["EXPOSURE"])
	}
	return o
}
