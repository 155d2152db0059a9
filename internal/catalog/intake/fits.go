package intake

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/fits"
	"github.com/datagate/datagate/internal/format/sky"
)

// positionKeywords are in order of preference: the target, and then where the telescope pointed.
var positionKeywords = []struct{ ra, dec string }{
	{"RA_TARG", "DEC_TARG"}, {"RA_OBJ", "DEC_OBJ"}, {"RA_PNT", "DEC_PNT"}, {"RA_NOM", "DEC_NOM"},
	{"RA", "DEC"}, {"CRVAL1", "CRVAL2"},
}

func isWanted(keyword []byte) bool {
	switch string(keyword) {
	case "OBS_ID", "TITLE", "OBJECT", "OBSERVER", "TELESCOP", "INSTRUME", "GRATING", "FILTER", "REVISION",
		"DATE", "DATE-OBS", "DATE-END", "EXPOSURE", "EXPTIME", "RADESYS", "RADECSYS", "EQUINOX", "CTYPE1":
		return true
	}
	for _, pair := range positionKeywords {
		if string(keyword) == pair.ra || string(keyword) == pair.dec {
			return true
		}
	}
	return bytes.HasPrefix(keyword, []byte("DS_ID")) || fits.IsRegionKeyword(keyword)
}

// fitsReading is a FITS file's record in the making.
type fitsReading struct {
	record.Filling
	// cards has the first value of each keyword in the file.
	cards map[string]string
	// sources are the datasets that a merged file names in DS_ID001, DS_ID002 and so on.
	sources []string
	// listsRecords means that it has a table with the columns of records.
	listsRecords bool
}

var errNoDataset = errors.New("its headers name no dataset in DS_IDENT or OBS_ID; give it an identifier, " +
	"or if its rows are records, choose its table with --sheet")

// obsID returns the OBS_ID, or "" if that is only zeros.
func (f *fitsReading) obsID() string {
	if strings.Trim(f.cards["OBS_ID"], "0") == "" {
		return ""
	}
	return f.cards["OBS_ID"]
}

// readFITS reads an observation. It calls onNamed after each HDU, once the dataset has a name.
func readFITS(r io.Reader, options Options, onNamed func()) (record.Submission, error) {
	f := fitsReading{cards: map[string]string{}}
	err := fits.Walk(r, isWanted, func(hdu int, h fits.Header, data io.Reader) error {
		err := f.takeHDU(hdu, h, data)
		if f.cards["DS_IDENT"] != "" || f.obsID() != "" || options.Identifier != "" {
			onNamed()
		}
		return err
	})
	if err != nil {
		return record.Submission{}, err
	}
	f.Identifier = f.cards["DS_IDENT"]
	if f.Identifier == "" {
		f.ID = f.obsID()
	}
	isNamed := f.Identifier+f.ID+options.Identifier != ""
	if f.listsRecords && !isNamed {
		return record.Submission{}, errListsRecords
	}
	if f.listsRecords {
		f.Warnf("its headers name a dataset, so it is one record; to read its rows as records, choose --sheet")
	}
	if !isNamed {
		return record.Submission{}, errNoDataset
	}
	for _, source := range f.sources {
		if record.Key(source) != record.Key(f.Identifier) {
			f.Class = record.Aggregate
			f.set("DS_ID", record.DerivedFrom, source)
		}
	}
	f.describe()
	f.locate()
	f.Finish()
	return record.Submission{
		Form: record.FITS, Description: f.Description, Processed: f.date(), Findings: f.Findings,
	}, nil
}

func (f *fitsReading) takeHDU(_ int, h fits.Header, data io.Reader) error {
	f.listsRecords = f.listsRecords || listsRecords(h)
	for _, card := range h {
		value := strings.TrimSpace(card.Value)
		// CRVAL1 and CRVAL2 are a position only if the first axis is the right ascension.
		isOtherAxis := strings.HasPrefix(card.Keyword, "CRVAL") && !strings.HasPrefix(h.Get("CTYPE1"), "RA--")
		switch {
		case fits.IsPlaceholder(value):
		case strings.HasPrefix(card.Keyword, "DS_ID") && card.Keyword != "DS_IDENT":
			f.sources = append(f.sources[:min(len(f.sources), record.MaxEdges)], value)
		case card.Keyword == "DS_IDENT" && record.Key(cmp.Or(f.cards[card.Keyword], value)) != record.Key(value):
			f.Warnf("a later HDU has the DS_IDENT %.80s, and the first is used", value)
		case !isOtherAxis:
			f.cards[card.Keyword] = cmp.Or(f.cards[card.Keyword], value)
		}
	}
	if !h.IsFieldOfView() || len(f.Sky.Polygons) > sky.MaxPolygons {
		return nil
	}
	polygons, others, err := fits.ReadRegion(h, data)
	f.Sky.Polygons = append(f.Sky.Polygons, polygons...)
	for _, shape := range others {
		f.Warnf("its field of view has a shape %.20q, which is left out of the footprint", shape)
	}
	return err
}

// set fills a column. A value that cannot be read is no reason to refuse the file.
func (f *fitsReading) set(keyword, column, value string) {
	c, _ := record.ColumnNamed(column)
	err := record.CheckText(&value)
	if err == nil {
		// A failure can leave a part of the value behind, so it is tried on a scratch description first.
		var trial record.Filling
		err = trial.Set(c, value)
	}
	if err != nil {
		f.Warnf("%s is left out: %v", keyword, err)
		return
	}
	_ = f.Set(c, value) // it has just worked
}

// oldDate is DD/MM/YY, which FITS used until 1999 and only for the 1900s.
var oldDate = regexp.MustCompile(`^(\d\d)/(\d\d)/(\d\d)$`)

func (f *fitsReading) describe() {
	for _, keyword := range []string{"DATE", "DATE-OBS", "DATE-END"} {
		f.cards[keyword] = oldDate.ReplaceAllString(f.cards[keyword], "19$3-$2-$1")
	}
	for _, pair := range []struct{ keyword, column string }{
		{"TITLE", "abstract"}, {"OBJECT", "target"}, {"OBSERVER", "observer"}, {"TELESCOP", "Facility"},
		{"INSTRUME", "Instrument"}, {"GRATING", "Instrument"}, {"FILTER", "bandpass"}, {"REVISION", "version"},
		{"DATE-OBS", "start time"}, {"DATE-END", "stop time"},
	} {
		f.set(pair.keyword, pair.column, f.cards[pair.keyword])
	}
	name := f.cards["TELESCOP"] + " " + f.cards["INSTRUME"] + " observation " + f.cards["OBS_ID"]
	name = strings.Join(strings.Fields(name), " ")
	if f.cards["OBJECT"] != "" {
		name += " of " + f.cards["OBJECT"]
	}
	f.set("TITLE", "title", cmp.Or(f.cards["TITLE"], name))
	if f.VO.StartTime != "" {
		f.set("DATE-OBS", "collected", withoutTime(f.VO.StartTime))
	}
	if created := f.date(); created != "" {
		f.SetDate(datacite.Date{
			Text: withoutTime(created), Type: "Created", Information: "When its FITS file was written",
		})
	}
	if seconds, known := fits.Number(cmp.Or(f.cards["EXPOSURE"], f.cards["EXPTIME"])); known && seconds > 0 {
		f.Sizes = []string{record.Exposure(seconds)}
	}
	f.Formats = []string{"FITS"}
}

func withoutTime(date string) string { return date[:min(len(date), len("2012-02-09"))] }

// date returns when the file was written, or "".
func (f *fitsReading) date() string {
	var trial record.Filling
	column, _ := record.ColumnNamed("Date")
	if err := trial.Set(column, f.cards["DATE"]); err != nil {
		return ""
	}
	return trial.VO.Date
}

func (f *fitsReading) locate() {
	frame := strings.ToUpper(cmp.Or(f.cards["RADESYS"], f.cards["RADECSYS"]))
	equinox, stated := fits.Number(strings.TrimPrefix(f.cards["EQUINOX"], "J"))
	isJ2000 := (frame == "FK5" || frame == "") && (!stated || equinox == 2000)
	if frame != "ICRS" && !isJ2000 {
		f.Warnf("its positions are left out, since they are in %s and not in ICRS or J2000",
			strings.TrimSpace(frame+" "+f.cards["EQUINOX"]))
		f.Sky.Polygons = nil
		return
	}
	for _, pair := range positionKeywords {
		// FITS may write an exponent with D.
		ra, raErr := sky.ParseRA(strings.Replace(f.cards[pair.ra], "D", "E", 1))
		dec, decErr := sky.ParseDec(strings.Replace(f.cards[pair.dec], "D", "E", 1))
		if raErr != nil || decErr != nil {
			continue
		}
		position := sky.Point{RA: ra, Dec: dec}
		// Two zeros stand for a target that moves, or for none.
		if position != (sky.Point{}) && position.Check() == nil {
			f.Sky.Position = &position
			return
		}
	}
}
