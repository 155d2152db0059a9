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

func isObservationKeyword(keyword []byte) bool {
	switch string(keyword) {
	case "OBS_ID", "TELESCOP", "MISSION", "INSTRUME", "GRATING", "OBJECT",
		"DATAMODE", "READMODE", "DATE-OBS", "EXPOSURE", "OBSERVER":
		return true
	}
	return bytes.HasPrefix(keyword, []byte("DS_ID"))
}

// readFITS reads every header, and none of the data.
func (d *document) readFITS(r io.Reader) error {
	f := fitsFile{document: d, keywords: map[string]string{}}
	defer f.finish()
	return fits.Walk(r, isObservationKeyword, func(hdu int, h fits.Header, _ io.Reader) error {
		f.readHeader(h, fmt.Sprint("HDU ", hdu))
		return nil
	})
}

// fitsFile gathers what the headers of one file say.
type fitsFile struct {
	*document
	// keywords has the first value of each keyword in the file.
	keywords map[string]string
	items    map[*Item]bool
	// observations are the OBS_ID cards, for a file without any identifier.
	observations []placedCard
}

type placedCard struct {
	fits.Card
	part string
}

func (f *fitsFile) readHeader(h fits.Header, part string) {
	f.part = part
	for _, c := range h {
		value := strings.TrimSpace(c.Value)
		switch {
		case fits.IsPlaceholder(value):
		case strings.HasPrefix(c.Keyword, "DS_ID"):
			if id, err := identifier.Parse(value); err == nil {
				f.addDataset(id, c.Number)
			} else {
				note := fmt.Sprintf("The keyword %s holds no identifier: %s.", c.Keyword, whyNot(value))
				f.malformed(value, note, c.Number)
			}
		default:
			if c.Keyword == "OBS_ID" && f.keywords[c.Keyword] != value && len(f.observations) < maxEntries {
				f.observations = append(f.observations, placedCard{c, part})
			}
			f.keywords[c.Keyword] = cmp.Or(f.keywords[c.Keyword], value)
		}
	}
}

func (f *fitsFile) addDataset(id identifier.ID, cardNumber int) {
	if f.items == nil {
		f.items = map[*Item]bool{}
	}
	item := f.found(id, mention{line: cardNumber, dataset: true})
	f.items[item] = true
}

// finish describes the file's datasets. A Chandra file that names none has those of its OBS_ID cards.
func (f *fitsFile) finish() {
	telescope := strings.ToUpper(f.keywords["TELESCOP"])
	isChandra := telescope == "CHANDRA" || telescope == "AXAF" || strings.EqualFold(f.keywords["MISSION"], "AXAF")
	if isChandra && f.items == nil {
		for _, c := range f.observations {
			if number, err := strconv.Atoi(strings.TrimSpace(c.Value)); err == nil && number > 0 {
				id, _ := identifier.Parse(fmt.Sprintf("ADS/Sa.CXO#obs/%05d", number))
				f.part = c.part
				f.addDataset(id, c.Number)
			}
		}
	}
	for item := range f.items {
		if item.Observation == nil {
			item.Observation = f.describe(item, isChandra)
		}
	}
}

func (f *fitsFile) describe(item *Item, isChandra bool) *Observation {
	o := &Observation{
		Telescope:  f.keywords["TELESCOP"],
		Instrument: f.keywords["INSTRUME"],
		Grating:    f.keywords["GRATING"],
		Target:     f.keywords["OBJECT"],
	}
	if isChandra {
		o.Telescope = "Chandra"
	}
	if match := chandraID.FindStringSubmatch(item.Identifier); match != nil {
		o.Number = match[1]
	}
	if len(f.items) == 1 { // in a merged file, the rest is not true of any one dataset
		o.Number = cmp.Or(o.Number, f.keywords["OBS_ID"])
		o.Observer = f.keywords["OBSERVER"]
		o.Mode = strings.Trim(f.keywords["DATAMODE"]+"/"+f.keywords["READMODE"], "/")
		o.Date, _, _ = strings.Cut(f.keywords["DATE-OBS"], "T")
		o.Exposure, _ = fits.Number(f.keywords["EXPOSURE"])
	}
	return o
}
