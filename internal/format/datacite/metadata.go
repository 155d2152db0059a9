// Package datacite is DataCite's metadata schema, version 4.7: its types, its
// XML and its checks.
//
// The types' tags drive all three. "dc" is the place in XML: an element, a list
// as wrapper>element, "." for the text, or an attribute as @name or element@name.
// "~" stands for the enclosing element's name. "is" names a field's checks.
// Fields stand in the schema's order, and their JSON names are those of
// DataCite's API in snake case.
package datacite

import "encoding/json"

// LineBreak stands for a <br/> in a description.
const LineBreak = "\u2028"

// Metadata is everything that a DOI says of its object, apart from the DOI.
//
//nolint:lll // a struct tag cannot be broken
type Metadata struct {
	Creators             []Party               `json:"creators,omitempty" dc:"creators>creator"`
	Titles               []Title               `json:"titles,omitempty" dc:"titles>title"`
	Publisher            Publisher             `json:"publisher,omitzero" dc:"publisher"`
	PublicationYear      string                `json:"publication_year,omitempty" dc:"publicationYear" is:"year"`
	Types                Types                 `json:"types,omitzero" dc:"resourceType"`
	Subjects             []Subject             `json:"subjects,omitempty" dc:"subjects>subject"`
	Contributors         []Contributor         `json:"contributors,omitempty" dc:"contributors>contributor"`
	Dates                []Date                `json:"dates,omitempty" dc:"dates>date"`
	Language             string                `json:"language,omitempty" dc:"language" is:"language"`
	AlternateIdentifiers []AlternateIdentifier `json:"alternate_identifiers,omitempty" dc:"alternateIdentifiers>alternateIdentifier"`
	RelatedIdentifiers   []RelatedIdentifier   `json:"related_identifiers,omitempty" dc:"relatedIdentifiers>relatedIdentifier"`
	Sizes                []string              `json:"sizes,omitempty" dc:"sizes>size"`
	Formats              []string              `json:"formats,omitempty" dc:"formats>format"`
	Version              string                `json:"version,omitempty" dc:"version"`
	RightsList           []Rights              `json:"rights_list,omitempty" dc:"rightsList>rights"`
	Descriptions         []Description         `json:"descriptions,omitempty" dc:"descriptions>description"`
	GeoLocations         []GeoLocation         `json:"geo_locations,omitempty" dc:"geoLocations>geoLocation"`
	FundingReferences    []Funding             `json:"funding_references,omitempty" dc:"fundingReferences>fundingReference"`
	RelatedItems         []RelatedItem         `json:"related_items,omitempty" dc:"relatedItems>relatedItem"`
}

// Name is what a person or an organisation is called.
type Name struct {
	Text   string `json:"name" dc:"~Name" is:"needed"`
	Type   string `json:"name_type,omitempty" dc:"~Name@nameType" is:"nameType"`
	Lang   string `json:"lang,omitempty" dc:"~Name@xml:lang" is:"language"`
	Given  string `json:"given_name,omitempty" dc:"givenName"`
	Family string `json:"family_name,omitempty" dc:"familyName"`
}

// Party is a person or an organisation.
type Party struct {
	Name
	Identifiers  []NameIdentifier `json:"name_identifiers,omitempty" dc:"nameIdentifier"`
	Affiliations []Affiliation    `json:"affiliation,omitempty" dc:"affiliation"`
}

// Contributor is a party with its role.
type Contributor struct {
	Party
	Role string `json:"contributor_type" dc:"@contributorType" is:"needed,contributorType"`
}

// Attribute is one that the schema admits without naming it.
type Attribute struct {
	Name  string `json:"name" is:"needed,attribute"`
	Value string `json:"value"`
}

// NameIdentifier is an ORCID iD or its like.
type NameIdentifier struct {
	Text      string      `json:"name_identifier" dc:"."`
	Scheme    string      `json:"name_identifier_scheme,omitempty" dc:"@nameIdentifierScheme"`
	SchemeURI string      `json:"scheme_uri,omitempty" dc:"@schemeURI"`
	Others    []Attribute `json:"attributes,omitempty" dc:"@*"`
}

// Affiliation is a party's institution.
type Affiliation struct {
	Text       string      `json:"name" dc:"."`
	Identifier string      `json:"affiliation_identifier,omitempty" dc:"@affiliationIdentifier"`
	Scheme     string      `json:"affiliation_identifier_scheme,omitempty" dc:"@affiliationIdentifierScheme"`
	SchemeURI  string      `json:"scheme_uri,omitempty" dc:"@schemeURI"`
	Others     []Attribute `json:"attributes,omitempty" dc:"@*"`
}

// Title is the main title if it has no type.
type Title struct {
	Text string `json:"title" dc:"."`
	Type string `json:"title_type,omitempty" dc:"@titleType" is:"titleType"`
	Lang string `json:"lang,omitempty" dc:"@xml:lang" is:"language"`
}

// Publisher is who makes the object available.
type Publisher struct {
	Text       string `json:"name" dc:"." is:"needed"`
	Identifier string `json:"publisher_identifier,omitempty" dc:"@publisherIdentifier"`
	Scheme     string `json:"publisher_identifier_scheme,omitempty" dc:"@publisherIdentifierScheme"`
	SchemeURI  string `json:"scheme_uri,omitempty" dc:"@schemeURI" is:"uri"`
	Lang       string `json:"lang,omitempty" dc:"@xml:lang" is:"language"`
}

// Types says what kind of object it is.
type Types struct {
	General string `json:"resource_type_general,omitempty" dc:"@resourceTypeGeneral" is:"resourceType"`
	Text    string `json:"resource_type,omitempty" dc:"."`
}

// Subject is a keyword or a classification.
type Subject struct {
	Text      string `json:"subject" dc:"."`
	Scheme    string `json:"subject_scheme,omitempty" dc:"@subjectScheme"`
	SchemeURI string `json:"scheme_uri,omitempty" dc:"@schemeURI" is:"uri"`
	ValueURI  string `json:"value_uri,omitempty" dc:"@valueURI" is:"uri"`
	Code      string `json:"classification_code,omitempty" dc:"@classificationCode" is:"uri"`
	Lang      string `json:"lang,omitempty" dc:"@xml:lang" is:"language"`
}

// Date is a date or a range, which the schema does not check.
type Date struct {
	Text        string `json:"date" dc:"."`
	Type        string `json:"date_type" dc:"@dateType" is:"needed,dateType"`
	Information string `json:"date_information,omitempty" dc:"@dateInformation"`
}

// AlternateIdentifier is another name of the same object.
type AlternateIdentifier struct {
	Text string `json:"alternate_identifier" dc:"."`
	Type string `json:"alternate_identifier_type" dc:"@alternateIdentifierType" is:"needed"`
}

// RelatedIdentifier names another object.
type RelatedIdentifier struct {
	Text           string `json:"related_identifier" dc:"."`
	Type           string `json:"related_identifier_type" dc:"@relatedIdentifierType" is:"needed,identifierType"`
	Relation       string `json:"relation_type" dc:"@relationType" is:"needed,relationType"`
	Information    string `json:"relation_type_information,omitempty" dc:"@relationTypeInformation"`
	General        string `json:"resource_type_general,omitempty" dc:"@resourceTypeGeneral" is:"resourceType"`
	MetadataScheme string `json:"related_metadata_scheme,omitempty" dc:"@relatedMetadataScheme"`
	SchemeURI      string `json:"scheme_uri,omitempty" dc:"@schemeURI" is:"uri"`
	SchemeType     string `json:"scheme_type,omitempty" dc:"@schemeType"`
}

// Rights is a licence or a statement of access.
type Rights struct {
	Text       string `json:"rights" dc:"."`
	URI        string `json:"rights_uri,omitempty" dc:"@rightsURI" is:"uri"`
	Identifier string `json:"rights_identifier,omitempty" dc:"@rightsIdentifier"`
	Scheme     string `json:"rights_identifier_scheme,omitempty" dc:"@rightsIdentifierScheme"`
	SchemeURI  string `json:"scheme_uri,omitempty" dc:"@schemeURI" is:"uri"`
	Lang       string `json:"lang,omitempty" dc:"@xml:lang" is:"language"`
}

// Description is prose, which may hold [LineBreak].
type Description struct {
	Text string `json:"description" dc:".br"`
	Type string `json:"description_type" dc:"@descriptionType" is:"needed,descriptionType"`
	Lang string `json:"lang,omitempty" dc:"@xml:lang" is:"language"`
}

// GeoLocation is one place, in any number of notations.
type GeoLocation struct {
	Places   []string  `json:"geo_location_place,omitempty" dc:"geoLocationPlace"`
	Points   []Point   `json:"geo_location_point,omitempty" dc:"geoLocationPoint"`
	Boxes    []Box     `json:"geo_location_box,omitempty" dc:"geoLocationBox"`
	Polygons []Polygon `json:"geo_location_polygon,omitempty" dc:"geoLocationPolygon"`
}

// Point keeps its degrees as they were written.
type Point struct {
	Longitude json.Number `json:"point_longitude" dc:"pointLongitude" is:"needed,longitude"`
	Latitude  json.Number `json:"point_latitude" dc:"pointLatitude" is:"needed,latitude"`
}

// Box crosses longitude 180 if its west is greater than its east.
type Box struct {
	West  json.Number `json:"west_bound_longitude" dc:"westBoundLongitude" is:"needed,longitude"`
	East  json.Number `json:"east_bound_longitude" dc:"eastBoundLongitude" is:"needed,longitude"`
	South json.Number `json:"south_bound_latitude" dc:"southBoundLatitude" is:"needed,latitude"`
	North json.Number `json:"north_bound_latitude" dc:"northBoundLatitude" is:"needed,latitude"`
}

// Polygon is the smaller area inside its points, unless Inside says otherwise.
type Polygon struct {
	Points []Point `json:"polygon_points" dc:"polygonPoint" is:"ring"`
	Inside Point   `json:"in_polygon_point,omitzero" dc:"inPolygonPoint"`
}

// Funding is a grant.
//
//nolint:lll // a struct tag cannot be broken
type Funding struct {
	Funder      string `json:"funder_name" dc:"funderName" is:"needed"`
	Identifier  string `json:"funder_identifier,omitempty" dc:"funderIdentifier"`
	Type        string `json:"funder_identifier_type,omitempty" dc:"funderIdentifier@funderIdentifierType" is:"beside,funderType"`
	SchemeURI   string `json:"scheme_uri,omitempty" dc:"funderIdentifier@schemeURI" is:"uri"`
	AwardNumber string `json:"award_number,omitempty" dc:"awardNumber"`
	AwardURI    string `json:"award_uri,omitempty" dc:"awardNumber@awardURI" is:"uri"`
	AwardTitle  string `json:"award_title,omitempty" dc:"awardTitle"`
}

// RelatedItem describes another object, such as the journal that has this one.
//
//nolint:lll // a struct tag cannot be broken
type RelatedItem struct {
	Identifier      string            `json:"related_item_identifier,omitempty" dc:"relatedItemIdentifier"`
	IdentifierType  string            `json:"related_item_identifier_type,omitempty" dc:"relatedItemIdentifier@relatedItemIdentifierType" is:"identifierType"`
	MetadataScheme  string            `json:"related_metadata_scheme,omitempty" dc:"relatedItemIdentifier@relatedMetadataScheme"`
	SchemeURI       string            `json:"scheme_uri,omitempty" dc:"relatedItemIdentifier@schemeURI" is:"uri"`
	SchemeType      string            `json:"scheme_type,omitempty" dc:"relatedItemIdentifier@schemeType"`
	Type            string            `json:"related_item_type" dc:"@relatedItemType" is:"needed,resourceType"`
	Relation        string            `json:"relation_type" dc:"@relationType" is:"needed,relationType"`
	Information     string            `json:"relation_type_information,omitempty" dc:"@relationTypeInformation"`
	Creators        []Name            `json:"creators,omitempty" dc:"creators>creator"`
	Titles          []Title           `json:"titles,omitempty" dc:"titles>title"`
	PublicationYear string            `json:"publication_year,omitempty" dc:"publicationYear" is:"year"`
	Volume          string            `json:"volume,omitempty" dc:"volume"`
	Issue           string            `json:"issue,omitempty" dc:"issue"`
	Number          string            `json:"number,omitempty" dc:"number"`
	NumberType      string            `json:"number_type,omitempty" dc:"number@numberType" is:"numberType"`
	FirstPage       string            `json:"first_page,omitempty" dc:"firstPage"`
	LastPage        string            `json:"last_page,omitempty" dc:"lastPage"`
	Publisher       string            `json:"publisher,omitempty" dc:"publisher"`
	Edition         string            `json:"edition,omitempty" dc:"edition"`
	Contributors    []ItemContributor `json:"contributors,omitempty" dc:"contributors>contributor"`
}

// ItemContributor is a contributor to a [RelatedItem].
type ItemContributor struct {
	Name
	Role string `json:"contributor_type" dc:"@contributorType" is:"needed,contributorType"`
}
