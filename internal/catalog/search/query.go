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
	return strings.Fields("q repository facility instrument type quality data_format content_level ra dec radius from to wavelength_min wavelength_max limit cursor")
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
	for _, term := range wordTerms(identifier.Unwrap(strings.Join(values["q"], " "))) {
		p.Groups = append(p.Groups, []string{term})
	}
	if p.get("q") != "" && p.Groups == nil {
		p.fail("q", errNoWord)
	}
	for _, facet := range [][2]string{
		{"facility", facilityTerm}, {"instrument", instrumentTerm}, {"type", typeTerm}, {"quality", qualityTerm},
		{"data_format", formatTerm}, {"content_level", levelTerm},
	} {
		if strings.TrimSpace(strings.Join(values[facet[0]], "")) != "" {
			terms := nameTerms(facet[1], values[facet[0]]...)
			if p.Groups = append(p.Groups, terms); terms == nil {
				p.fail(facet[0], errNoWord)
			}
		}
	}
	if id := p.get("repository"); id != "" {
		p.Groups = append(p.Groups, []string{repositoryName(id)})
	}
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

type parser struct {
	Query
	values url.Values
	err    error
}

func (p *parser) get(name string) string { return strings.TrimSpace(p.values.Get(name)) }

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

func in(unit string) func(string) (float64, error) {
	return func(text string) (float64, error) { return record.Quantity(text, "", unit) }
}

func (p *parser) readCone() {
	if p.get("ra")+p.get("dec")+p.get("radius") == "" {
		return
	}
	if p.get("ra") == "" || p.get("dec") == "" {
		p.fail("ra and dec", errors.New("a cone needs both"))
	}
	center := sky.Point{RA: p.number("ra", 0, sky.ParseRA), Dec: p.number("dec", 0, sky.ParseDec)}
	circle, err := sky.Region{Position: &center, Radius: p.number("radius", defaultRadius, in("deg"))}.Tidy()
	if p.fail("the cone", err); p.err == nil {
		p.cone = &sky.Cone{Center: *circle.Position, Radius: circle.Radius}
		p.Groups = append(p.Groups, queryTerms(skyTerm, p.cone.Cells()))
	}
}

func (p *parser) readTimes() {
	var ends [2]string
	for i, name := range []string{"from", "to"} {
		if p.get(name) != "" {
			var err error
			if ends[i], err = textio.Date(p.get(name), ""); strings.Contains(ends[i], "/") {
				err = errors.New("it must be one date")
			}
			p.fail(name, err)
		}
	}
	if ends == [2]string{} {
		return
	}
	span, ordered := textio.ParseSpan(ends[0] + "/" + ends[1])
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
	ends := [2]float64{p.number("wavelength_min", 0, in("m")), p.number("wavelength_max", math.Inf(1), in("m"))}
	if ends[0] < 0 || ends[1] < ends[0] {
		p.fail("wavelength_min", errors.New("it must be between zero and wavelength_max"))
		return
	}
	p.wavelengths = &ends
	p.Groups = append(p.Groups, queryTerms(spectrumTerm, spectrumCells(ends)))
}

func (p *parser) readPaging() {
	var err error
	if p.Limit, err = strconv.Atoi(cmp.Or(p.get("limit"), strconv.Itoa(defaultLimit))); err != nil || p.Limit < 1 || p.Limit > MaxLimit {
		p.fail("limit", fmt.Errorf("it must be a number from 1 to %d", MaxLimit))
	}
	if p.get("cursor") != "" {
		if p.Before, err = strconv.ParseInt(p.get("cursor"), 10, 64); err != nil {
			p.fail("cursor", errors.New("it is not one that an earlier page gave"))
		}
	}
}

// Accepts holds a candidate against its exact extent.
func (q Query) Accepts(encoded []byte) bool {
	if q.cone == nil && q.times == nil && q.wavelengths == nil {
		return true
	}
	e := decodeExtent(encoded)
	return overlaps(q.times, e.times) && overlaps(q.wavelengths, e.wavelengths) && (q.cone == nil || q.cone.Touches(e.region))
}

func overlaps(wanted *[2]float64, ranges [][2]float64) bool {
	return wanted == nil || slices.ContainsFunc(ranges, func(r [2]float64) bool { return r[0] <= wanted[1] && wanted[0] <= r[1] })
}
