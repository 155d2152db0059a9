package scan

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/datagate/datagate/identifier"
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

var (
	// Merging and aspect tools write these where there is no one dataset.
	placeholder = regexp.MustCompile(`(?i)^(merged|unknown|none|null|n/?a|undefined|tbd|)$|^(ads/sa\.cxo#obs|10\.25574)/0+$`)
	chandraID   = regexp.MustCompile(`(?i)^(?:ads/sa\.cxo#obs|10\.25574)/0*(\d+)$`)
)

// readFITS reads every header, and none of the data.
func (d *document) readFITS(r io.Reader) error {
	f := fitsFile{document: d, facts: map[string]string{}}
	defer f.finish()
	for hdu := 0; ; hdu++ {
		h, err := readHeader(r)
		if errors.Is(err, io.EOF) {
			return nil
		}
		f.take(h, fmt.Sprint("HDU ", hdu))
		var size int64
		if err == nil {
			size, err = h.dataSize()
		}
		if err == nil {
			err = skipData(r, size)
		}
		if err != nil {
			return fmt.Errorf("HDU %d: %w", hdu, err)
		}
	}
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
	card
	part string
}

func (f *fitsFile) take(h header, part string) {
	f.part = part
	for _, c := range h {
		value := strings.TrimSpace(c.value)
		switch {
		case placeholder.MatchString(value):
		case strings.HasPrefix(c.keyword, "DS_ID"):
			if id, err := identifier.Parse(value); err == nil {
				f.has(id, c.number)
			} else {
				f.malformed(value, fmt.Sprintf("The keyword %s holds no identifier: %s.", c.keyword, whyNot(value)), c.number)
			}
		case f.facts[c.keyword] != value && c.keyword == "OBS_ID" && len(f.observations) < maxEntries:
			f.observations = append(f.observations, placedCard{c, part})
			fallthrough
		default:
			f.facts[c.keyword] = cmp.Or(f.facts[c.keyword], value)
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
			if number, err := strconv.Atoi(strings.TrimSpace(c.value)); err == nil && number > 0 {
				id, _ := identifier.Parse(fmt.Sprintf("ADS/Sa.CXO#obs/%05d", number))
				f.part = c.part
				f.has(id, c.number)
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
		o.Exposure, _ = strconv.ParseFloat(strings.ReplaceAll(f.facts["EXPOSURE"], "D", "E"), 64)
	}
	return o
}
