package fdsn

import (
	"cmp"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
)

// identify sets the code and the start year. The year can be given in its own field, in the
// code, in the start date or in the DOI.
func (n *Network) identify(f *record.Findings) {
	name, err := ParseName(n.Code)
	if err != nil {
		f.Problemf("code: %v", err)
		return
	}
	n.Code = name.Code
	n.Start = tidyDate("start_date", n.Start, f)
	n.End = openEnd(tidyDate("end_date", n.End, f))

	yearInCode := 0
	if dated := datedCode.FindStringSubmatch(name.Code); dated != nil {
		yearInCode, _ = strconv.Atoi(dated[2])
	}
	givenYears := []int{name.Year, n.Year, yearInCode}
	n.Year = cmp.Or(name.Year, n.Year, yearInCode, n.firstYearOfData())
	for _, year := range givenYears {
		if year != 0 && year != n.Year {
			f.Problemf("year: it is given both %d and %d as its start year", n.Year, year)
		}
	}
	// FDSN's older DOIs have the year in them.
	_, yearInDOI, found := strings.Cut(strings.ToUpper(n.DOI), "/SN/"+n.Code+"_")
	if found && n.Name().IsAmbiguous() {
		n.Year, _ = strconv.Atoi(yearInDOI)
		if n.Year != 0 {
			f.Warnf("its start year %d is taken from its DOI", n.Year)
		}
	}
	switch {
	case n.Name().IsAmbiguous():
		f.Problemf("year: %s is a temporary code, which is reused, so it needs its start year", n.Code)
	case n.Year != 0 && (n.Year < 1850 || n.Year > 2199):
		f.Problemf("year: %d is not between 1850 and 2199", n.Year)
	}
}

func tidyDate(field, text string, f *record.Findings) string {
	if strings.TrimSpace(text) == "" {
		return ""
	}
	date, err := textio.Date(text, "")
	if err != nil || strings.Contains(date, "/") || strings.HasPrefix(date, "-") {
		f.Problemf("%s: %v", field, cmp.Or(err, fmt.Errorf("%.60q is not one date", text)))
		return ""
	}
	day, _, _ := strings.Cut(date, "T")
	return day
}

// openEnd returns "" for a year such as 2500 or 2599, which services write for "still running".
func openEnd(date string) string {
	if date >= "2200" {
		return ""
	}
	return date
}

// tidy normalises and checks the whole network. Call [Network.identify] first.
func (n *Network) tidy(f *record.Findings) {
	if err := record.CheckText(n); err != nil {
		f.Problemf("%v", err)
	}
	n.Title = textio.OneLine(n.Title)
	n.Publisher = textio.OneLine(n.Publisher)
	n.Embargo = tidyDate("embargo", n.Embargo, f)
	if len(n.Title) > 500 {
		f.Problemf("name: it is longer than the limit of 500 bytes")
	}
	n.checkDates(f)
	n.tidyDOI(f)
	n.tidyStationService(f)
	n.checkPlaces(f)
	if !n.Mint && !reflect.DeepEqual(n.basics(), *n) {
		*n = n.basics()
		f.Warnf("only the code, name, dates and DOI are kept, since the rest is for a DOI that is minted here")
	}
}

func (n Network) checkDates(f *record.Findings) {
	first := n.firstYearOfData()
	switch {
	case n.Start == "" || first == n.Year:
	case first < n.Year:
		f.Problemf("start_date: %s is before the start year, %d", n.Start, n.Year)
	case first > n.Year+1 && n.Name().IsTemporary():
		// So late a start is more likely that of another deployment.
		f.Problemf("start_date: %s is neither in the start year of %s nor in the next", n.Start, n.ID())
	default:
		f.Warnf("its data begin in %d, after its start year %d", first, n.Year)
	}
	if _, ordered := textio.ParseSpan(n.Begins() + "/" + n.End); !ordered && n.End != "" {
		f.Problemf("end_date: it is before the start")
	}
}

func (n *Network) tidyDOI(f *record.Findings) {
	n.DOI = strings.TrimSpace(n.DOI)
	if n.DOI == "" {
		return
	}
	id, err := identifier.Parse(n.DOI)
	if err != nil || !strings.HasPrefix(id.String(), "10.") {
		f.Problemf("doi: %.80q is not a full DOI, such as 10.14470/TR560404", n.DOI)
		return
	}
	n.DOI = id.String()
}

func (n *Network) tidyStationService(f *record.Findings) {
	if n.StationService == "" {
		return
	}
	// People paste the address together with a query.
	address, _, _ := strings.Cut(strings.TrimSpace(n.StationService), "?")
	if _, err := fetch.ParseURL(address); err != nil {
		f.Problemf("station_service: %v", err)
	}
	n.StationService = strings.TrimRight(address, "/")
}

func (n Network) checkPlaces(f *record.Findings) {
	check := func(field string, degrees, least, most float64) {
		if degrees < least || degrees > most {
			f.Problemf("%s: %v is not between %v and %v", field, degrees, least, most)
		}
	}
	if b := n.Box; b != nil {
		check("box, west", b.West, -180, 360)
		check("box, east", b.East, -180, 360)
		check("box, south", b.South, -90, 90)
		check("box, north", b.North, -90, 90)
		if b.South > b.North {
			f.Problemf("box: its south is above its north")
		}
	}
	for i, p := range n.Points {
		check(fmt.Sprintf("points %d, latitude", i+1), p.Latitude, -90, 90)
		check(fmt.Sprintf("points %d, longitude", i+1), p.Longitude, -180, 360)
	}
}

// advise warns of what a reviewer should weigh, given the other networks.
func (n Network) advise(others Mapping, f *record.Findings) {
	if n.Name().IsTemporary() && n.End == "" {
		f.Warnf("%s is a temporary code, and the deployment has no end date", n.Code)
	}
	if n.Code == "XX" || n.Code == "SS" {
		f.Warnf("the code %s is reserved, for tests and examples or for single stations", n.Code)
	}
	for _, other := range others {
		switch {
		case other.ID() == n.ID():
		case other.Code == n.Code && n.Time().Overlaps(other.Time()):
			f.Warnf("it overlaps the deployment %s, which runs from %s to %s",
				other.ID(), other.Begins(), cmp.Or(other.End, "an open end"))
		case n.DOI != "" && record.Key(n.DOI) == record.Key(other.DOI):
			f.Warnf("%s has the same DOI", other.ID())
		}
	}
	if !n.Mint {
		return
	}
	if words := len(strings.Fields(n.Title)); words < 5 || words > 10 {
		f.Warnf("a title of about 5 to 10 words is recommended, and this has %d", words)
	}
	if words := len(strings.Fields(n.Abstract)); words == 0 || words > 300 {
		f.Warnf("an abstract of up to 300 words is recommended, and this has %d", words)
	}
	if len(n.Points) > 20 {
		f.Warnf("points are recommended only for a few stations; a box would do")
	}
}
