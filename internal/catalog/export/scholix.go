package export

import (
	"cmp"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

// ScholixLink says in Scholix 3 that an article cites a dataset. Where Scholix's
// own files disagree, it follows the JSON Schema.
type ScholixLink struct {
	Date         string              `json:"LinkPublicationDate"`
	Providers    []ScholixParty      `json:"LinkProvider"`
	Relationship ScholixRelationship `json:"RelationshipType"`
	Source       ScholixObject       `json:"Source"`
	Target       ScholixObject       `json:"Target"`
}

// ScholixParty is a provider or a publisher.
type ScholixParty struct {
	Name string `json:"name"`
}

// ScholixRelationship has DataCite's relation as its subtype.
type ScholixRelationship struct {
	Name          string `json:"Name"`
	SubType       string `json:"SubType"`
	SubTypeSchema string `json:"SubTypeSchema"`
}

// ScholixName is a type or a creator.
type ScholixName struct {
	Name string `json:"Name"`
}

// ScholixIdentifier is a DOI or a bibcode.
type ScholixIdentifier struct {
	ID     string `json:"ID"`
	Scheme string `json:"IDScheme"`
	URL    string `json:"IDURL"`
}

// ScholixObject is one end of a link.
type ScholixObject struct {
	Identifier ScholixIdentifier `json:"Identifier"`
	Type       ScholixName       `json:"Type"`
	Title      []string          `json:"Title,omitempty"`
	Creators   []ScholixName     `json:"Creator,omitempty"`
	Date       string            `json:"PublicationDate,omitempty"`
	Publishers []ScholixParty    `json:"Publisher,omitempty"`
}

// Scholix returns the link for a citation that an archive has stated.
func Scholix(c catalog.Citation, archive, baseURL string) ScholixLink {
	articleScheme := "doi"
	if c.Article.DOI == "" {
		articleScheme = "bibcode"
	}
	link := ScholixLink{
		Date:      record.Day(c.At),
		Providers: []ScholixParty{{archive}},
		Relationship: ScholixRelationship{
			Name:          "References",
			SubType:       "Cites",
			SubTypeSchema: "https://schema.datacite.org/meta/kernel-4/metadata.xsd",
		},
		Source: ScholixObject{
			Identifier: ScholixIdentifier{c.Article.Name(), articleScheme, c.Article.URL()},
			Type:       ScholixName{"literature"},
			Date:       c.Article.Published(),
		},
		Target: ScholixObject{
			Identifier: ScholixIdentifier{c.Dataset.Identifier, "doi", baseURL + record.Path(c.Dataset.Identifier)},
			Type:       ScholixName{"dataset"},
			Title:      []string{cmp.Or(c.Dataset.Title, c.Dataset.Identifier)},
			Publishers: []ScholixParty{{archive}},
		},
	}
	if c.Dataset.Registration == record.Registered {
		doi, _ := identifier.Parse(c.Dataset.Identifier)
		link.Target.Identifier.URL = doi.DOIURL()
	}
	if c.Article.Title != "" {
		link.Source.Title = []string{c.Article.Title}
	}
	for _, author := range c.Article.Authors[:min(len(c.Article.Authors), maxCitedCreators)] {
		link.Source.Creators = append(link.Source.Creators, ScholixName{author})
	}
	return link
}
