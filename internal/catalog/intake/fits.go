package intake

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/fits"
	"github.com/datagate/datagate/internal/format/sky"
)

// positionKeywords are in order of preference: the target, and then where the telescope pointed.
var positionKeywords = [][2]string{{"RA_TARG", "DEC_TARG"}, {"RA_OBJ", "DEC_OBJ"}, {"RA_PNT", "DEC_PNT"}, {"RA_NOM", "DEC_NOM"}, {"RA", "DEC"}, {"CRVAL1", "CRVAL2"}}

func isWanted(keyword []byte) bool {
	switch string(keyword) {
	case "OBS_ID", "TITLE", "OBJECT", "OBSERVER", "TELESCOP", "INSTRUME", "GRATING", "FILTER", "REVISION",
		"DATE", "DATE-OBS", "DATE-END", "EXPOSURE", "EXPTIME", "RADESYS", "RADECSYS", "EQUINOX", "CTYPE1":
		return true
	}
	return bytes.HasPrefix(keyword, []byte("DS_ID")) || fits.IsRegionKeyword(keyword) ||
		slices.ContainsFunc(positionKeywords, func(pair [2]string) bool { return string(keyword) == pair[0] || string(keyword) == pair[1] })
}

// fitsReading is a FITS file's record in the making.
type fitsReading struct {
	record.Filling
	// facts has the first value of each keyword in the file.
	facts map[string]string
	// sources are what a merged file's DS_ID001 and its kin name.
	sources []string
	// listsRecords means that it has a table with the columns of records.
	listsRecords bool
}

var errNoDataset = errors.New("its headers name no dataset in DS_IDENT or OBS_ID; give it an identifier, " +
	"or if its rows are records, choose its table with --sheet")

// readFITS reads an observation. Named is called once the headers have named it.
func readFITS(r io.Reader, options Options, named func()) (record.Submission, error) {
	f := fitsReading{facts: map[string]string{}}
	err := fits.Walk(r, isWanted, func(hdu int, h fits.Header, data io.Reader) error {
		err := f.takeHDU(hdu, h, data)
		if f.facts["DS_IDENT"]+strings.Trim(f.facts["OBS_ID"], "0")+options.Identifier != "" {
			named()
		}
		return err
	})
	if err != nil {
		return record.Submission{}, err
	}
	if f.Identifier = f.facts["DS_IDENT"]; f.Identifier == "" && strings.Trim(f.facts["OBS_ID"], "0") != "" {
		f.ID = f.facts["OBS_ID"]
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
	return record.Submission{Form: record.FITS, Description: f.Description, Processed: f.date(), Findings: f.Findings}, nil
}

func (f *fitsReading) takeHDU(_ int, h fits.Header, data io.Reader) error {
	f.listsRecords = f.listsRecords || listsRecords(h)
	for _, card := range h {
		value := strings.TrimSpace(card.Value)
		switch {
		case fits.IsPlaceholder(value):
		case strings.HasPrefix(card.Keyword, "DS_ID") && card.Keyword != "DS_IDENT":
			f.sources = append(f.sources[:min(len(f.sources), record.MaxEdges)], value)
		case card.Keyword == "DS_IDENT" && record.Key(cmp.Or(f.facts[card.Keyword], value)) != record.Key(value):
			f.Warnf("a later HDU has the DS_IDENT %.80s, and the first is used", value)
		case !strings.HasPrefix(card.Keyword, "CRVAL") || strings.HasPrefix(h.Get("CTYPE1"), "RA--"):
			f.facts[card.Keyword] = cmp.Or(f.facts[card.Keyword], value)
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
	trial := record.Filling{}
	if err := cmp.Or(record.CheckText(&value), trial.Set(c, value)); err != nil {
		f.Warnf("%s is left out: %v", keyword, err)
		return
	}
	_ = f.Set(c, value) // it has just worked
}

// oldDate is DD/MM/YY, which FITS used until 1999 and only for the 1900s.
var oldDate = regexp.MustCompile(`^(\d\d)/(\d\d)/(\d\d)$`)

func (f *fitsReading) describe() {
	for _, keyword := range []string{"DATE", "DATE-OBS", "DATE-END"} {
		f.facts[keyword] = oldDate.ReplaceAllString(f.facts[keyword], "19$3-$2-$1")
	}
	for _, pair := range [][2]string{
		{"TITLE", "abstract"}, {"OBJECT", "target"}, {"OBSERVER", "observer"}, {"TELESCOP", "Facility"}, {"INSTRUME", "Instrument"},
		{"GRATING", "Instrument"}, {"FILTER", "bandpass"}, {"REVISION", "version"}, {"DATE-OBS", "start time"}, {"DATE-END", "stop time"},
	} {
		f.set(pair[0], pair[1], f.facts[pair[0]])
	}
	name := strings.Join(strings.Fields(f.facts["TELESCOP"]+" "+f.facts["INSTRUME"]+" observation "+f.facts["OBS_ID"]), " ")
	if f.facts["OBJECT"] != "" {
		name += " of " + f.facts["OBJECT"]
	}
	f.set("TITLE", "title", cmp.Or(f.facts["TITLE"], name))
	if f.VO.StartTime != "" {
		f.set("DATE-OBS", "collected", f.VO.StartTime[:min(len(f.VO.StartTime), len("2012-02-09"))])
	}
	if created := f.date(); created != "" {
		f.SetDate(datacite.Date{Text: created[:min(len(created), len("2012-02-09"))], Type: "Created", Information: "When its FITS file was written"})
	}
	if seconds, known := fits.Number(cmp.Or(f.facts["EXPOSURE"], f.facts["EXPTIME"])); known && seconds > 0 {
		f.Sizes = []string{record.Exposure(seconds)}
	}
	f.Formats = []string{"FITS"}
}

// date returns when the file was written, or "".
func (f *fitsReading) date() string {
	var trial record.Filling
	if c, _ := record.ColumnNamed("Date"); trial.Set(c, f.facts["DATE"]) != nil {
		return ""
	}
	return trial.VO.Date
}

func (f *fitsReading) locate() {
	frame := strings.ToUpper(cmp.Or(f.facts["RADESYS"], f.facts["RADECSYS"]))
	equinox, stated := fits.Number(strings.TrimPrefix(f.facts["EQUINOX"], "J"))
	if frame != "ICRS" && (frame != "FK5" && frame != "" || stated && equinox != 2000) {
		f.Warnf("its positions are left out, since they are in %s and not in ICRS or J2000", strings.TrimSpace(frame+" "+f.facts["EQUINOX"]))
		f.Sky.Polygons = nil
		return
	}
	for _, pair := range positionKeywords {
		ra, raErr := sky.ParseRA(strings.Replace(f.facts[pair[0]], "D", "E", 1))
		dec, decErr := sky.ParseDec(strings.Replace(f.facts[pair[1]], "D", "E", 1))
		// Two zeros stand for a target that moves, or for none.
		if position := (sky.Point{RA: ra, Dec: dec}); raErr == nil && decErr == nil && position != (sky.Point{}) && position.Check() == nil {
			f.Sky.Position = &position
			return
		}
	}
}
