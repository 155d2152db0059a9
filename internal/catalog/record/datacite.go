package record

import (
	"slices"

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
