package datacite

import (
	"slices"
	"strings"
	"unicode"
)

// relationPairs are each other's opposites, two by two.
var relationPairs = strings.Fields(`
	Cites IsCitedBy References IsReferencedBy HasPart IsPartOf
	IsSourceOf IsDerivedFrom IsOriginalFormOf IsVariantFormOf IsSupplementTo IsSupplementedBy
	HasVersion IsVersionOf IsNewVersionOf IsPreviousVersionOf Obsoletes IsObsoletedBy
	Documents IsDocumentedBy Describes IsDescribedBy Continues IsContinuedBy
	Compiles IsCompiledBy Reviews IsReviewedBy Requires IsRequiredBy
	Collects IsCollectedBy HasMetadata IsMetadataFor HasTranslation IsTranslationOf`)

var vocabularies = map[string][]string{
	"contributorType": strings.Fields(`
		ContactPerson DataCollector DataCurator DataManager Distributor Editor HostingInstitution Other Producer
		ProjectLeader ProjectManager ProjectMember RegistrationAgency RegistrationAuthority RelatedPerson
		ResearchGroup Researcher RightsHolder Sponsor Supervisor Translator WorkPackageLeader`),
	"dateType": strings.Fields(`
		Accepted Available Collected Copyrighted Coverage Created Issued Other Submitted Updated Valid Withdrawn`),
	"descriptionType": strings.Fields(`
		Abstract Methods SeriesInformation TableOfContents TechnicalInfo Other`),
	"funderType": {"ISNI", "GRID", "ROR", "Crossref Funder ID", "Other"},
	"identifierType": strings.Fields(`
		ARK arXiv bibcode CSTR DOI EAN13 EISSN Handle IGSN ISBN ISSN ISTC LISSN LSID PMID PURL RAiD RRID SWHID UPC
		URL URN w3id`),
	"nameType":     {"Organizational", "Personal"},
	"numberType":   {"Article", "Chapter", "Report", "Other"},
	"relationType": append([]string{"IsIdenticalTo", "IsPublishedIn", "Other"}, relationPairs...),
	"resourceType": strings.Fields(`
		Audiovisual Award Book BookChapter Collection ComputationalNotebook ConferencePaper ConferenceProceeding
		DataPaper Dataset Dissertation Event Image Instrument InteractiveResource Journal JournalArticle Model
		OutputManagementPlan PeerReview PhysicalObject Poster Preprint Presentation Project Report Service Software
		Sound Standard StudyRegistration Text Workflow Other`),
	"titleType": {"AlternativeTitle", "Subtitle", "TranslatedTitle", "Other"},
}

// Terms returns a vocabulary, which the caller must not change.
func Terms(vocabulary string) []string { return vocabularies[vocabulary] }

// Term returns a vocabulary's spelling of a word.
func Term(vocabulary, word string) (string, bool) { return Among(vocabularies[vocabulary], word) }

// Among returns the one of terms that word is, whatever its case and punctuation.
func Among(terms []string, word string) (string, bool) {
	if slices.Contains(terms, word) {
		return word, true
	}
	folded := Fold(word)
	if i := slices.IndexFunc(terms, func(term string) bool { return Fold(term) == folded }); i >= 0 {
		return terms[i], true
	}
	return "", false
}

// Fold keeps a name's letters and digits, in lower case.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// Opposite returns a relation as its other end sees it, or "" if it has no opposite.
func Opposite(relation string) string {
	if i := slices.Index(relationPairs, relation); i >= 0 {
		return relationPairs[i^1] // the other of its pair
	}
	if relation == "IsIdenticalTo" {
		return relation
	}
	return ""
}
