package record

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// ColumnNamed finds a column whatever the case and punctuation of its name,
// which may end in a unit, as in "Exposure (ks)" and "exposure_ks".
func ColumnNamed(heading string) (Column, bool) { return ColumnOf(textio.ParseHeading(heading)) }

// nameWithSuffix splits "exposure_ks" and "RA B1950".
var nameWithSuffix = regexp.MustCompile(`^(.+)[ _]([^\s_]+)$`)

// ColumnOf finds a column by its heading's name. Whatever else the heading says
// is honoured, or becomes the column's refusal.
func ColumnOf(heading textio.Heading) (Column, bool) {
	// A note may be the rest of the name, as in "Creator (ORCID)".
	for i, note := range heading.Notes {
		c, found := columns()[datacite.Fold(heading.Name+note)]
		if found && note != "s" && datacite.Fold(note) != "" {
			heading.Notes = slices.Delete(slices.Clone(heading.Notes), i, i+1)
			return c.withHeading(heading), true
		}
	}
	if c, found := columns()[datacite.Fold(heading.Name)]; found {
		return c.withHeading(heading), true
	}
	match := nameWithSuffix.FindStringSubmatch(heading.Name)
	if match == nil {
		return Column{}, false
	}
	c, suffix := columns().named(match[1]), match[2]
	// Beside ra_m and ra_s, ra_h is a part of an angle, and not one in hours.
	isPart := len(suffix) == 1 && (c.base == "" || c.Field == "sky.position")
	if !c.IsMeasured || isPart || c.withHeading(textio.Heading{Notes: []string{suffix}}).Refusal != nil {
		return Column{}, false
	}
	heading.AddNotes(suffix)
	return c.withHeading(heading), true
}

// ucdColumns are the UCDs that say enough for a column whose name is unknown.
var ucdColumns = map[string]string{
	"poseqra": "ra", "poseqdec": "dec", "posgalacticlon": "glon", "posgalacticlat": "glat",
	"timestart": "start_time", "timestartobs": "start_time", "timestartobsexposure": "start_time",
	"timeend": "stop_time", "timeendobs": "stop_time", "timeendobsexposure": "stop_time",
	"timedurationobsexposure": "exposure", "timerelease": "available", "posoutlineobsfield": "footprint",
}

// ColumnOfUCD finds a column by its heading's UCD alone, and says whether that marks it as the table's main one.
func ColumnOfUCD(heading textio.Heading) (c Column, isMain, found bool) {
	ucd, isMain := strings.CutSuffix(datacite.Fold(heading.UCD), "main")
	name, found := ucdColumns[strings.TrimSuffix(ucd, "meta")]
	if !found {
		return Column{}, false, false
	}
	return columns().named(name).withHeading(heading), isMain, true
}

// listNotes say how the items of a list are set apart. Each has the separator that it adds to the usual ones.
var listNotes = map[string]string{
	"comma separated": ",", "comma-separated": ",", "semicolon separated": "", "semicolon-separated": "", "list": "",
}

// withHeading returns the column with what a heading says of it, such as a unit, or else with a refusal.
func (c Column) withHeading(heading textio.Heading) Column {
	var notes []string
	for _, note := range heading.Notes {
		separator, isListNote := listNotes[strings.ToLower(note)]
		switch {
		case isListNote && c.separators != "":
			c.separators += separator
		case note == "s" && (!c.IsMeasured || c.Key == "size"): // as in "Author(s)"
		case !c.IsMeasured && columns().named(note).Key == c.Key: // as in "Identifier (DOI)"
		default:
			notes = append(notes, note)
		}
	}
	heading.Notes = notes
	if c.honour == nil {
		c.Refusal = heading.WantNotesAmong()
	} else {
		c.Refusal = c.honour(&c, heading)
	}
	return c
}

// accepting returns an honour function that allows notes which say only what the column holds anyway.
func accepting(notes ...string) func(*Column, textio.Heading) error {
	return func(_ *Column, heading textio.Heading) error { return heading.WantNotesAmong(notes...) }
}

// honourUnit lets a heading's unit take the place of the one that the name implies.
func honourUnit(c *Column, heading textio.Heading) error {
	var first float64
	for i, note := range heading.Notes {
		factor, err := unitFactor(note, c.base)
		if err != nil {
			return err
		}
		if i > 0 && factor != first {
			return twoUnits(c.unit, note)
		}
		c.unit = note
		first = factor
	}
	return nil
}

func twoUnits(first, second string) error {
	return fmt.Errorf("it is said to be both in %.20q and in %.20q", first, second)
}

func honourSize(c *Column, heading textio.Heading) error {
	stated := ""
	for _, note := range heading.Notes {
		unit, known := sizeUnits[strings.ToLower(note)]
		if !known {
			return textio.UnknownNote(note, "bytes, kB, MB, GB, TB, KiB and their kin, or files, rows and pages")
		}
		// Mb may be megabits, so it stays as it is.
		if len(note) == 2 && note[1] == 'b' {
			unit.symbol = note
		}
		if stated != "" && stated != unit.symbol {
			return twoUnits(stated, unit.symbol)
		}
		c.unit = unit.symbol
		stated = unit.symbol
	}
	return nil
}

func honourDates(c *Column, heading textio.Heading) (err error) {
	c.dates, err = textio.DateNotationOf(heading)
	return err
}

// honourMJD is for a name that says MJD. A unit, a time scale or a zone may still be added.
func honourMJD(c *Column, heading textio.Heading) error {
	heading.AddNotes("MJD")
	return honourDates(c, heading)
}

var languageTag = regexp.MustCompile(`^[A-Za-z]{2}(-[A-Za-z]{2,4})?$`)

// honourLanguage takes a language's tag, or its English name.
func honourLanguage(c *Column, heading textio.Heading) error {
	for _, note := range heading.Notes {
		tag := languageNamed(note)
		if tag == "" || c.label != "" {
			return textio.UnknownNote(note, "one language, such as en or English")
		}
		c.label = tag
	}
	return nil
}

func languageNamed(name string) string {
	if tag, err := language.Parse(name); err == nil && languageTag.MatchString(name) {
		return tag.String()
	}
	return languagesByName[strings.ToLower(name)]
}

var languagesByName = map[string]string{
	"english": "en", "german": "de", "french": "fr", "spanish": "es", "italian": "it", "portuguese": "pt",
	"dutch": "nl", "polish": "pl", "russian": "ru", "japanese": "ja", "chinese": "zh", "korean": "ko",
}

var acronym = regexp.MustCompile(`^[A-Z][A-Za-z]*[A-Z]\d*$`)

// honourVocabulary takes the scheme of subjects, as in "Keywords (UAT)".
func honourVocabulary(c *Column, heading textio.Heading) error {
	for _, note := range heading.Notes {
		if !acronym.MatchString(note) || c.label != "" {
			return textio.UnknownNote(note, "the short name of one vocabulary, such as UAT")
		}
		c.label = note
		c.Field = partOf("subjects", note)
	}
	return nil
}
