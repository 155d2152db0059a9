package record

import (
	"net/mail"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

var (
	ucd           = regexp.MustCompile(`^[A-Za-z][\w.:-]*(;[A-Za-z][\w.:-]*)*$`)
	contentLevels = []string{
		"General", "Elementary Education", "Middle School Education", "Secondary Education", "Community College",
		"University", "Research", "Amateur", "Informal Education",
	}
)

func (k *Keywords) tidy(f *Findings) {
	for _, word := range keywords() {
		switch value := word.fieldIn(k).Addr().Interface().(type) {
		case *string:
			if *value != "" {
				word.tidyText(value, f)
			}
		case *[]string:
			for i := range *value {
				word.tidyText(&(*value)[i], f)
			}
		case **int64:
			if *value != nil && **value < 0 {
				f.Problemf("%s: it cannot be negative", word.name)
			}
		case **float64:
			if *value != nil {
				word.checkNumber(**value, f)
			}
		}
	}
	var wavelengths []float64
	for _, wavelength := range []*float64{k.MinimumWavelength, k.CentralWavelength, k.MaximumWavelength} {
		if wavelength != nil {
			wavelengths = append(wavelengths, *wavelength)
		}
	}
	if !slices.IsSorted(wavelengths) {
		f.Problemf("Coverage.Spectral: the minimum, central and maximum wavelengths are not in that order")
	}
	_, ordered := textio.ParseSpan(k.StartTime + "/" + k.StopTime)
	// A time that cannot be read fails here too, but it has been reported already.
	if !ordered && k.StartTime != "" && len(f.Problems) == 0 {
		f.Problemf("Coverage.Temporal: StopTime is before StartTime")
	}
}

func (k keyword) checkNumber(number float64, f *Findings) {
	switch {
	case number < 0:
		f.Problemf("%s: %v is negative", k.name, number)
	case k.kind == "fraction" && number > 1:
		f.Problemf("%s: %v is not between 0 and 1", k.name, number)
	}
}

func (k keyword) tidyText(text *string, f *Findings) {
	var terms []string
	want := func(ok bool, what string) {
		if !ok {
			f.Problemf("%s: %.60q is not %s", k.name, *text, what)
		}
	}
	switch k.kind {
	case "url":
		tidyURL(k.name, text, f)
	case "uri":
		want(IsAbsoluteURI(*text), "a URI such as ivo://archive.example")
	case "email":
		_, err := mail.ParseAddress(*text)
		want(err == nil, "an e-mail address")
	case "ucd":
		want(ucd.MatchString(*text), "a UCD such as phot.flux;em.X-ray")
	case "quality":
		*text = strings.ToUpper(*text)
		want(slices.Contains([]string{"A", "B", "C", "U"}, *text), "one of A, B, C and U")
	case "date":
		iso, err := textio.Date(*text, "")
		want(err == nil && !strings.Contains(iso, "/"), "one date such as 2012-02-09")
		if err == nil {
			*text = iso
		}
	case "type":
		terms = Types()
	case "level":
		terms = contentLevels
	case "band":
		terms = texts(bands, func(b band) string { return b.name })
	}
	if term, known := datacite.Among(terms, *text); known {
		*text = term
	} else if terms != nil {
		f.Warnf("%s: %.40q is kept, but is none of %s", k.name, *text, strings.Join(terms, ", "))
	}
}
