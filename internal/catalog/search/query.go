package search

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/sky"
	"github.com/datagate/datagate/internal/format/textio"
)

// Limits on a query.
const (
	MaxLimit = 1000
	maxTerms = 200

	defaultLimit = 20
	// defaultRadius is an arcminute.
	defaultRadius = 1.0 / 60
)

var errNoWord = errors.New("it has no letter or digit to search for")

// Parameters returns the names that [Parse] reads.
func Parameters() []string {
	return []string{
		"q", "repository", "facility", "instrument", "type", "quality", "data_format", "content_level",
		"ra", "dec", "radius", "from", "to", "wavelength_min", "wavelength_max", "limit", "cursor",
	}
}

// Query is a search for published records, which are listed newest first.
type Query struct {
	// Groups are lists of terms. A candidate has one of each.
	Groups [][]string
	// Before is the record after which the page starts.
	Before int64
	Limit  int

	cone               *sky.Cone
	times, wavelengths *[2]float64
}

// Parse reads a query. A parameter that is repeated matches any of its values.
func Parse(values url.Values) (Query, error) {
	p := parser{values: values, Query: Query{Before: math.MaxInt64, Limit: defaultLimit}}
	p.readWords()
	p.readFacets()
	if len(slices.Concat(p.Groups...)) > maxTerms {
		return Query{}, fmt.Errorf("the query has more words than the limit of %d", maxTerms)
	}
	p.readCone()
	p.readTimes()
	p.readWavelengths()
	p.readPaging()
	for i, group := range p.Groups {
		p.Groups[i] = slices.Compact(slices.Sorted(slices.Values(group)))
	}
	return p.Query, p.err
}

// parser builds a query, and keeps the first error that it meets.
type parser struct {
	Query
	values url.Values
	err    error
}

func (p *parser) get(name string) string { return strings.TrimSpace(p.values.Get(name)) }

// fail notes a parameter's error, unless that is nil or there is one already.
func (p *parser) fail(name string, err error) {
	if err != nil && p.err == nil {
		p.err = fmt.Errorf("%s: %w", name, err)
	}
}

func (p *parser) number(name string, fallback float64, parse func(string) (float64, error)) float64 {
	if p.get(name) == "" {
		return fallback
	}
	value, err := parse(p.get(name))
	p.fail(name, err)
	return value
}

// quantityIn returns a function that reads a number, and converts it to a unit.
func quantityIn(unit string) func(string) (float64, error) {
	return func(text string) (float64, error) { return record.Quantity(text, "", unit) }
}

// readWords gives each word a group of its own, so that a record needs all of them.
func (p *parser) readWords() {
	terms := wordTerms(identifier.Unwrap(strings.Join(p.values["q"], " ")))
	for _, term := range terms {
		p.Groups = append(p.Groups, []string{term})
	}
	if p.get("q") != "" && len(terms) == 0 {
		p.fail("q", errNoWord)
	}
}

// readFacets gives each parameter one group, so that a record needs any of its values.
func (p *parser) readFacets() {
	for _, facet := range []struct{ parameter, kind string }{
		{"facility", facilityTerm}, {"instrument", instrumentTerm}, {"type", typeTerm}, {"quality", qualityTerm},
		{"data_format", formatTerm}, {"content_level", levelTerm},
	} {
		names := p.values[facet.parameter]
		if strings.TrimSpace(strings.Join(names, "")) == "" {
			continue
		}
		terms := nameTerms(facet.kind, names...)
		if terms == nil {
			p.fail(facet.parameter, errNoWord)
		}
		p.Groups = append(p.Groups, terms)
	}
	if id := p.get("repository"); id != "" {
		p.Groups = append(p.Groups, []string{repositoryName(id)})
	}
}

func (p *parser) readCone() {
	if p.get("ra")+p.get("dec")+p.get("radius") == "" {
		return
	}
	if p.get("ra") == "" || p.get("dec") == "" {
		p.fail("ra and dec", errors.New("a cone needs both"))
	}
	center := sky.Point{RA: p.number("ra", 0, sky.ParseRA), Dec: p.number("dec", 0, sky.ParseDec)}
	radius := p.number("radius", defaultRadius, quantityIn("deg"))
	circle, err := sky.Region{Position: &center, Radius: radius}.Tidy()
	p.fail("the cone", err)
	if p.err == nil {
		p.cone = &sky.Cone{Center: *circle.Position, Radius: circle.Radius}
		p.Groups = append(p.Groups, queryTerms(skyTerm, p.cone.Cells()))
	}
}

// date returns a parameter as an ISO date, or "".
func (p *parser) date(name string) string {
	if p.get(name) == "" {
		return ""
	}
	date, err := textio.Date(p.get(name), "")
	if strings.Contains(date, "/") {
		err = errors.New("it must be one date")
	}
	p.fail(name, err)
	return date
}

func (p *parser) readTimes() {
	from := p.date("from")
	to := p.date("to")
	if from == "" && to == "" {
		return
	}
	span, ordered := textio.ParseSpan(from + "/" + to)
	if !ordered {
		p.fail("to", errors.New("it is before from"))
	}
	p.times = new(seconds(span))
	p.Groups = append(p.Groups, queryTerms(timeTerm, timeCells(*p.times)))
}

func (p *parser) readWavelengths() {
	if p.get("wavelength_min")+p.get("wavelength_max") == "" {
		return
	}
	shortest := p.number("wavelength_min", 0, quantityIn("m"))
	longest := p.number("wavelength_max", math.Inf(1), quantityIn("m"))
	if shortest < 0 || longest < shortest {
		p.fail("wavelength_min", errors.New("it must be between zero and wavelength_max"))
		return
	}
	p.wavelengths = &[2]float64{shortest, longest}
	p.Groups = append(p.Groups, queryTerms(spectrumTerm, spectrumCells(*p.wavelengths)))
}

func (p *parser) readPaging() {
	var err error
	p.Limit, err = strconv.Atoi(cmp.Or(p.get("limit"), strconv.Itoa(defaultLimit)))
	if err != nil || p.Limit < 1 || p.Limit > MaxLimit {
		p.fail("limit", fmt.Errorf("it must be a number from 1 to %d", MaxLimit))
	}
	if p.get("cursor") != "" {
		p.Before, err = strconv.ParseInt(p.get("cursor"), 10, 64)
		if err != nil {
			p.fail("cursor", errors.New("it is not one that an earlier page gave"))
		}
	}
}

// Accepts reports whether a candidate's exact extent, as its [Entry] has it, meets the query.
func (q Query) Accepts(encoded []byte) bool {
	if q.cone == nil && q.times == nil && q.wavelengths == nil {
		return true
	}
	e := decodeExtent(encoded)
	if !overlaps(q.times, e.times) || !overlaps(q.wavelengths, e.wavelengths) {
		return false
	}
	return q.cone == nil || q.cone.Touches(e.region)
}

// overlaps reports whether any of the ranges meets the wanted one. If none is wanted, anything does.
func overlaps(wanted *[2]float64, ranges [][2]float64) bool {
	if wanted == nil {
		return true
	}
	return slices.ContainsFunc(ranges, func(r [2]float64) bool { return r[0] <= wanted[1] && wanted[0] <= r[1] })
}
