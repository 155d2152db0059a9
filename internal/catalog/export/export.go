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

// Formats returns every form that a record can be asked for in.
func Formats() []Format {
	return []Format{
		{Name: "json", Label: "JSON", MediaTypes: []string{"application/json"}, Write: indentedJSON[*record.View]},
		{
			Name: "datacite", Label: "DataCite XML", Extension: "xml",
			MediaTypes: []string{"application/vnd.datacite.datacite+xml", "application/xml", "text/xml"},
			Write:      func(v *record.View) []byte { return v.DataCite().XML(v.Identifier) },
		},
		{
			Name: "vo", Label: "VO keywords",
			MediaTypes: []string{"application/json"},
			Write:      func(v *record.View) []byte { return indentedJSON(v.Keywords()) },
		},
		{
			Name: "jsonld", Label: "JSON-LD",
			MediaTypes: []string{"application/ld+json", "application/vnd.schemaorg.ld+json"},
			Write:      func(v *record.View) []byte { return indentedJSON(SchemaOrg(v)) },
		},
		{Name: "csl", Label: "CSL-JSON", MediaTypes: []string{"application/vnd.citationstyles.csl+json"}, Write: csl},
		{Name: "bibtex", Label: "BibTeX", Extension: "bib", MediaTypes: []string{"application/x-bibtex"}, Write: BibTeX},
		{
			Name: "ris", Label: "RIS", Extension: "ris",
			MediaTypes: []string{"application/x-research-info-systems"},
			Write:      ris,
		},
		{
			Name: "citation", Label: "Text",
			MediaTypes: []string{"text/plain", "text/x-bibliography"},
			Write:      func(v *record.View) []byte { return []byte(Citation(v) + "\n") },
		},
		{Name: "linkset", Label: "Link set", MediaTypes: []string{"application/linkset+json"}, Write: linkset},
	}
}

// ContentType returns the header for the form.
func (f Format) ContentType() string {
	if strings.Contains(f.MediaTypes[0], "json") || strings.Contains(f.MediaTypes[0], "xml") {
		return f.MediaTypes[0]
	}
	return f.MediaTypes[0] + "; charset=utf-8"
}

func indentedJSON[T any](value T) []byte {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	_ = encoder.Encode(value) // these types hold nothing that JSON cannot
	return out.Bytes()
}
