package record

import (
	"slices"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/verifier"
)

// FromDataCite returns a DOI of DataCite's API as a submission, with all its
// metadata. The address that the DOI leads to becomes the URL of the data.
func FromDataCite(resource datacite.Resource) Submission {
	given := Description{Identifier: resource.DOI, Metadata: resource.Metadata}
	s := Submission{Form: XML, Description: given.Clone()}
	s.Warnings = slices.Clone(resource.Warnings)
	s.Description.LiftSky()
	if resource.URL == "" {
		return s
	}
	address, err := verifier.CleanLocation(resource.URL)
	if err != nil {
		s.Warnf("url: %.80q is left out, since it is no address for readers: %v", resource.URL, err)
		return s
	}
	s.Description.URL = address
	return s
}

// DataCite returns all that DataCite's schema can say of the record.
func (v *View) DataCite() datacite.Metadata {
	m := v.Metadata
	m.MendParties() // An earlier release may have stored broken identifiers.
	m.RelatedIdentifiers = v.RelatedIdentifiers()
	v.addKeywordFields(&m)
	m.AlternateIdentifiers = withAliases(m.AlternateIdentifiers, v.Aliases)
	if v.Class == Collection && len(v.Papers) == 1 {
		isCiting := func(item datacite.RelatedItem) bool { return item.Relation == IsCitedBy }
		others := slices.DeleteFunc(slices.Clone(m.RelatedItems), isCiting)
		m.RelatedItems = slices.Concat(others, []datacite.RelatedItem{v.Papers[0].relatedItem()})
	}
	if v.State == Withdrawn {
		m.SetDate(datacite.Date{Text: Day(v.WithdrawnAt), Type: "Withdrawn", Information: v.Reason})
	}
	m.GeoLocations = append(slices.Clone(m.GeoLocations), geoLocations(v.Sky)...)
	return m
}

// aliasTypes has the alternateIdentifierType for each kind of alias.
var aliasTypes = map[identifier.Kind]string{identifier.ADS: "ADS", identifier.IVO: "IVOID"}

// withAliases returns a copy of the alternate identifiers, with each alias that is not yet among them.
func withAliases(alternates []datacite.AlternateIdentifier, aliases []string) []datacite.AlternateIdentifier {
	all := slices.Clone(alternates)
	for _, alias := range aliases {
		id, _ := identifier.Parse(alias)
		isAlias := func(a datacite.AlternateIdentifier) bool { return Key(a.Text) == id.Key() }
		if !slices.ContainsFunc(all, isAlias) {
			all = append(all, datacite.AlternateIdentifier{Text: alias, Type: aliasTypes[id.Kind()]})
		}
	}
	return all
}
