package export

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/textio"
)

// Thing is any of the small objects inside a [Dataset].
type Thing struct {
	Type           string `json:"@type"`
	ID             string `json:"@id,omitempty"`
	Name           string `json:"name,omitempty"`
	PropertyID     string `json:"propertyID,omitempty"`
	Value          string `json:"value,omitempty"`
	URL            string `json:"url,omitempty"`
	ContentURL     string `json:"contentUrl,omitempty"`
	EncodingFormat string `json:"encodingFormat,omitempty"`
}

// Dataset is a record in schema.org's terms.
type Dataset struct {
	Context        string   `json:"@context"`
	Type           string   `json:"@type"`
	ID             string   `json:"@id"`
	Name           string   `json:"name"`
	AlternateName  []string `json:"alternateName,omitempty"`
	Description    string   `json:"description"`
	Identifier     Thing    `json:"identifier"`
	URL            string   `json:"url"`
	SameAs         []string `json:"sameAs,omitempty"`
	Version        string   `json:"version,omitempty"`
	Creator        []Thing  `json:"creator,omitempty"`
	Publisher      Thing    `json:"publisher"`
	Funder         []Thing  `json:"funder,omitempty"`
	DatePublished  string   `json:"datePublished,omitempty"`
	DateModified   string   `json:"dateModified,omitempty"`
	Keywords       []string `json:"keywords,omitempty"`
	InLanguage     string   `json:"inLanguage,omitempty"`
	License        []string `json:"license,omitempty"`
	Conditions     string   `json:"conditionsOfAccess,omitempty"`
	Free           *bool    `json:"isAccessibleForFree,omitempty"`
	Status         string   `json:"creativeWorkStatus,omitempty"`
	Temporal       string   `json:"temporalCoverage,omitempty"`
	Spatial        []Place  `json:"spatialCoverage,omitempty"`
	Technique      []string `json:"measurementTechnique,omitempty"`
	Variables      []string `json:"variableMeasured,omitempty"`
	EncodingFormat []string `json:"encodingFormat,omitempty"`
	Distribution   []Thing  `json:"distribution,omitempty"`
	IsBasedOn      []string `json:"isBasedOn,omitempty"`
	HasPart        []string `json:"hasPart,omitempty"`
	IsPartOf       []string `json:"isPartOf,omitempty"`
	SubjectOf      []string `json:"subjectOf,omitempty"`
}

const (
	// Search engines want a description of these many characters.
	minDescription, maxDescription = 50, 5000
	// maxListed keeps the copy inside a page small. DataCite's XML has all.
	maxListed = 200
)

// SchemaOrg returns a record's JSON-LD. Its spatialCoverage is the Earth's, and never has the sky.
func SchemaOrg(v *record.View) Dataset {
	doi, _ := identifier.Parse(v.Identifier)
	keywords := v.Keywords()
	d := Dataset{
		Context:       "https://schema.org/",
		Type:          typeNamesOf(v).schemaOrg,
		ID:            v.CiteAs,
		Name:          v.Title(),
		AlternateName: v.Subtitles(),
		Description:   fmt.Sprintf("%.*s", maxDescription, keywords.Description),
		Identifier: Thing{
			Type:       "PropertyValue",
			PropertyID: "https://registry.identifiers.org/registry/doi",
			Value:      "doi:" + v.Identifier,
			URL:        doi.DOIURL(),
		},
		URL:            v.LandingPage,
		SameAs:         addresses(v, record.MirrorOf, record.MirroredBy),
		Version:        v.Version,
		Publisher:      Thing{Type: "Organization", Name: v.Publisher.Text},
		DatePublished:  v.PublicationYear,
		DateModified:   record.Day(v.UpdatedAt),
		Keywords:       keywords.Subject,
		InLanguage:     v.Language,
		License:        licences(v),
		Conditions:     keywords.Rights,
		Spatial:        placesOnEarth(v.GeoLocations),
		Technique:      v.VO.Instrument,
		Variables:      v.VO.UCD,
		EncodingFormat: v.Formats,
		IsBasedOn:      addresses(v, record.DerivedFrom, record.CopyOf),
		HasPart:        addresses(v, record.HasPart),
		IsPartOf:       addresses(v, record.IsPartOf),
	}
	if len([]rune(d.Description)) < minDescription {
		d.Description = strings.TrimSpace(d.Description + " Cite this record as: " + Citation(v))
	}
	if v.Access != "" {
		d.Free = new(v.Access == record.Public)
	}
	if v.State != record.Published {
		d.Status = string(v.State)
	}
	if keywords.StartTime != "" {
		d.Temporal = keywords.StartTime + "/" + cmp.Or(keywords.StopTime, "..")
	}
	for _, alias := range v.Aliases {
		d.SameAs = append(d.SameAs, v.Gateway+"/resolve/"+identifier.Escape(alias))
	}
	for _, creator := range v.Creators {
		kind := "Organization"
		if family, _ := personalName(creator.Name); family != "" || creator.Type == "Personal" {
			kind = "Person"
		}
		d.Creator = append(d.Creator, Thing{Type: kind, ID: PartyURL(creator), Name: textio.OneLine(creator.Text)})
	}
	for _, funding := range v.FundingReferences {
		d.Funder = append(d.Funder, Thing{Type: "Organization", Name: funding.Funder})
	}
	links := DataLinks(v)
	for _, link := range links[:min(len(links), maxListed)] {
		download := Thing{Type: "DataDownload", Name: link.Title, ContentURL: link.URL, EncodingFormat: link.Type}
		d.Distribution = append(d.Distribution, download)
	}
	for _, paper := range v.Papers[:min(len(v.Papers), maxListed)] {
		d.SubjectOf = append(d.SubjectOf, paper.URL())
	}
	return d
}

func addresses(v *record.View, types ...string) (all []string) {
	for _, relation := range v.RelationsOf(types...) {
		if address := Address(v, relation); address != "" && len(all) < maxListed {
			all = append(all, address)
		}
	}
	return all
}

func licences(v *record.View) (all []string) {
	for _, rights := range v.RightsList {
		if address := webAddress(rights.URI); address != "" {
			all = append(all, address)
		}
	}
	return all
}

// DataLinks returns the record's URL and then its links, or none if it is withdrawn.
func DataLinks(v *record.View) []record.Link {
	switch {
	case v.State == record.Withdrawn:
		return nil
	case v.URL == "":
		return v.Links
	}
	return append([]record.Link{{URL: v.URL}}, v.Links...)
}
