// Package search decides which records answer a query, the same way for every
// database. A record becomes a set of terms, and a query groups of terms of which
// each needs one match, so all that a database provides is one inverted index.
//
// Sky, time and wavelength are terms too: cells of several sizes that cover the
// record. They find candidates, which are then held against their exact extent.
// Terms and extents are stored, so changing them means indexing again.
package search

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/sky"
)

// Hit is a record as a list of results shows it.
type Hit struct {
	Identifier  string       `json:"identifier"`
	LandingPage string       `json:"landing_page,omitempty"`
	Title       string       `json:"title"`
	Subtitle    string       `json:"subtitle,omitempty"`
	Repository  string       `json:"repository"`
	Class       record.Class `json:"class"`
	Year        string       `json:"publication_year"`
	Facilities  []string     `json:"facilities,omitempty"`
	Instruments []string     `json:"instruments,omitempty"`
	Types       []string     `json:"types,omitempty"`
	Quality     string       `json:"quality"`
	Collected   string       `json:"collected,omitempty"`
	Position    *sky.Point   `json:"position,omitempty"`
}

// Entry is what the index keeps of a published record.
type Entry struct {
	Number int64
	Terms  []string
	Extent []byte
	// Hit is in JSON, since most candidates are never shown.
	Hit []byte
}

// Each kind of term starts with a letter of its own.
const (
	wordTerm       = "w"
	facilityTerm   = "f"
	instrumentTerm = "i"
	typeTerm       = "t"
	qualityTerm    = "q"
	formatTerm     = "m"
	levelTerm      = "c"
	repositoryTerm = "r"
	skyTerm        = "s"
	timeTerm       = "d"
	spectrumTerm   = "l"
)

// NewEntry returns what the index keeps of a record.
func NewEntry(r *record.Record) Entry {
	hit := newHit(r)
	e := extent{region: r.Sky, wavelengths: r.Wavelengths()}
	if span, dated := r.Time(); dated {
		e.times = [][2]float64{seconds(span)}
	}
	terms := slices.Concat(wordTerms(searchedTexts(r)...), facetTerms(r, hit), e.terms())
	slices.Sort(terms)
	encoded, _ := json.Marshal(hit) // A hit holds nothing that JSON cannot.
	return Entry{Number: r.Number, Terms: slices.Compact(terms), Extent: e.encode(), Hit: encoded}
}

func newHit(r *record.Record) Hit {
	hit := Hit{
		Identifier:  r.Identifier,
		Title:       r.Title(),
		Repository:  r.Repository,
		Class:       r.Class,
		Year:        r.PublicationYear,
		Facilities:  r.VO.Facility,
		Instruments: r.VO.Instrument,
		Types:       r.VOTypes(),
		Quality:     cmp.Or(r.VO.DataQuality, "U"),
		Collected:   r.Date("Collected"),
		Position:    r.Sky.Position,
	}
	if subtitles := r.Subtitles(); len(subtitles) > 0 {
		hit.Subtitle = subtitles[0]
	}
	return hit
}

// facetTerms returns the terms for the parameters that match a whole name, such as facility and type.
func facetTerms(r *record.Record, hit Hit) []string {
	facilities := slices.Clone(hit.Facilities)
	for _, alias := range r.Aliases {
		id, _ := identifier.Parse(alias)
		facilities = append(facilities, id.Facility())
	}
	types := append([]string{string(r.Class), r.Aggregation, r.Types.General}, hit.Types...)
	return slices.Concat(
		nameTerms(facilityTerm, facilities...),
		nameTerms(instrumentTerm, hit.Instruments...),
		nameTerms(typeTerm, types...),
		nameTerms(qualityTerm, hit.Quality),
		nameTerms(formatTerm, r.Formats...),
		nameTerms(levelTerm, r.VO.ContentLevel...),
		[]string{repositoryName(r.Repository)},
	)
}

// repositoryName returns a repository's term. It is in hexadecimal, since a hyphen may be all that tells two apart.
func repositoryName(id string) string { return fmt.Sprintf("%s%.64x", repositoryTerm, id) }

// searchedTexts returns the texts whose words find a record.
func searchedTexts(r *record.Record) []string {
	texts := slices.Concat(
		[]string{r.Identifier, r.ID, r.VO.ShortName, r.Publisher.Text, r.Types.Text, r.VO.Source},
		r.Aliases, r.CreatorNames(), r.SubjectTexts(), r.Formats, r.Workings.Article,
		r.VO.Facility, r.VO.Instrument, r.VO.Spectral, r.VO.Bandpass, r.VO.Type, r.VO.UCD, r.VO.ContentLevel,
	)
	for _, title := range r.Titles {
		texts = append(texts, title.Text)
	}
	for _, description := range r.Descriptions {
		texts = append(texts, description.Text)
	}
	for _, contributor := range r.Contributors {
		texts = append(texts, contributor.Text)
	}
	for _, alternate := range r.AlternateIdentifiers {
		texts = append(texts, alternate.Text)
	}
	for _, related := range r.RelatedIdentifiers {
		if related.Type == "bibcode" {
			texts = append(texts, related.Text)
		}
	}
	return texts
}
