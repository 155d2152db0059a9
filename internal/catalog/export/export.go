// Package export writes a record in the forms that other programs read.
package export

import (
	"bytes"
	"encoding/json"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
)

// Format is one of a record's forms.
type Format struct {
	// Name is the value of ?format=, and Label is for people.
	Name, Label string
	// MediaTypes has the one that is sent first, and then others that ask for it.
	MediaTypes []string
	// Extension is set for a form that a browser should save rather than show.
	Extension string
	Write     func(*record.View) []byte
}

// Formats returns all.
func Formats() []Format {
	return []Format{
		{"json", "JSON", []string{"application/json"}, "", indented[*record.View]},
		{"datacite", "DataCite XML", []string{"application/vnd.datacite.datacite+xml", "application/xml", "text/xml"}, "xml",
			func(v *record.View) []byte { return v.DataCite().XML(v.Identifier) }},
		{"vo", "VO keywords", []string{"application/json"}, "", func(v *record.View) []byte { return indented(v.Keywords()) }},
		{"jsonld", "JSON-LD", []string{"application/ld+json", "application/vnd.schemaorg.ld+json"}, "", func(v *record.View) []byte { return indented(SchemaOrg(v)) }},
		{"csl", "CSL-JSON", []string{"application/vnd.citationstyles.csl+json"}, "", csl},
		{"bibtex", "BibTeX", []string{"application/x-bibtex"}, "bib", BibTeX},
		{"ris", "RIS", []string{"application/x-research-info-systems"}, "ris", ris},
		{"citation", "Text", []string{"text/plain", "text/x-bibliography"}, "", func(v *record.View) []byte { return []byte(Citation(v) + "\n") }},
		{"linkset", "Link set", []string{"application/linkset+json"}, "", linkset},
	}
}

// ContentType returns the header for the form.
func (f Format) ContentType() string {
	if strings.Contains(f.MediaTypes[0], "json") || strings.Contains(f.MediaTypes[0], "xml") {
		return f.MediaTypes[0]
	}
	return f.MediaTypes[0] + "; charset=utf-8"
}

func indented[T any](value T) []byte {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	_ = encoder.Encode(value) // these types hold nothing that JSON cannot
	return out.Bytes()
}
