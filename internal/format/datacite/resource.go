package datacite

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// Resource is one DOI as DataCite's REST API describes it.
type Resource struct {
	// Document has the DOI and its metadata. They are those of the XML if the
	// answer has any that can be read, because the JSON view loses parts.
	Document
	// State is [Draft], [Hidden] or [Findable], or empty if the answer does not say.
	State string
	// URL is where the DOI leads.
	URL string
	// ClientID is the account that holds the DOI, such as "delft.knmi".
	ClientID string
	// Created and Updated are zero if the answer does not give them.
	Created, Updated time.Time
}

// envelope is what JSON:API puts around the attributes of a DOI.
type envelope struct {
	Data          json.RawMessage `json:"data"`
	Errors        json.RawMessage `json:"errors"`
	ID            scalar          `json:"id"`
	Type          scalar          `json:"type"`
	Attributes    json.RawMessage `json:"attributes"`
	Relationships json.RawMessage `json:"relationships"`
}

// clientID returns the account that the relationships name, or "".
func (e envelope) clientID() string {
	var relationships struct {
		Client struct{ Data struct{ ID string } }
	}
	if json.Unmarshal(e.Relationships, &relationships) != nil {
		return ""
	}
	return relationships.Client.Data.ID
}

// registration is the attributes that are about the DOI, and not about its object.
type registration struct {
	DOI      scalar `json:"doi"`
	URL      scalar `json:"url"`
	State    scalar `json:"state"`
	ClientID scalar `json:"clientId"`
	Created  scalar `json:"created"`
	Updated  scalar `json:"updated"`
	XML      scalar `json:"xml"`
}

// ParseResource reads one DOI in any of DataCite's forms of JSON: an answer
// {"data": {...}}, an item of a list page, or the attributes alone. Its values are
// not checked: see [Metadata.Tidy]. With an error, the DOI is still set if it is known.
func ParseResource(data []byte) (Resource, error) {
	outer, err := unwrap(data)
	if err != nil {
		return Resource{}, err
	}
	var registered registration
	if err := json.Unmarshal(outer.Attributes, &registered); err != nil {
		return Resource{}, errors.New("its attributes are not a JSON object")
	}
	resource := Resource{
		State:    string(registered.State),
		URL:      string(registered.URL),
		ClientID: cmp.Or(string(registered.ClientID), outer.clientID()),
		Created:  registered.Created.instant(),
		Updated:  registered.Updated.instant(),
	}
	resource.Document, err = readDocument(outer.Attributes, string(registered.XML))
	resource.setDOI(cmp.Or(string(registered.DOI), doiOf(string(outer.ID))))
	if err == nil && resource.DOI == "" {
		err = errors.New("doi: it is missing")
	}
	return resource, err
}

// unwrap returns the envelope of one DOI. It makes one for attributes that stand alone.
func unwrap(data []byte) (envelope, error) {
	var outer envelope
	if err := json.Unmarshal(data, &outer); err != nil {
		return outer, fmt.Errorf("it is not a JSON object: %w", err)
	}
	if isObject(outer.Data) {
		inner := outer.Data
		outer = envelope{}
		if err := json.Unmarshal(inner, &outer); err != nil {
			return outer, fmt.Errorf("data: %w", err)
		}
	}
	switch {
	case outer.Errors != nil && outer.Attributes == nil:
		return outer, fmt.Errorf("it is an error that DataCite answered, and no record: %s", excerpt(outer.Errors))
	case isList(outer.Data):
		return outer, errors.New("it is a list of DOIs, and not one")
	case outer.Attributes == nil:
		outer.Attributes = data
	case outer.Type != "" && outer.Type != "dois":
		return outer, fmt.Errorf("it is one of DataCite's %.40q, and only \"dois\" are records", outer.Type)
	}
	return outer, nil
}

// readDocument prefers the XML. DataCite still serves XML of kernel 2, which only its JSON view converts.
func readDocument(attributes json.RawMessage, encodedXML string) (Document, error) {
	if encodedXML == "" {
		return readAttributes(attributes)
	}
	document, xmlErr := readEncodedXML(encodedXML)
	if xmlErr == nil {
		return document, nil
	}
	document, err := readAttributes(attributes)
	if err != nil || document.Titles == nil {
		return Document{}, fmt.Errorf("its xml: %w", xmlErr)
	}
	warning := fmt.Sprintf("its JSON is read, since its xml cannot be: %v", xmlErr)
	document.Warnings = append(document.Warnings, warning)
	return document, nil
}

func readEncodedXML(encoded string) (Document, error) {
	if strings.HasPrefix(encoded, "<") {
		return ParseXML([]byte(encoded), "utf-8")
	}
	data, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil {
		return Document{}, fmt.Errorf("it is not base64: %w", err)
	}
	return ParseXML(data, "")
}

// setDOI gives the resource the DOI that the JSON has. The XML's spelling of the
// same DOI stands, since JSON answers are in lower case.
func (r *Resource) setDOI(doi string) {
	if doi == "" || strings.EqualFold(doi, r.DOI) {
		return
	}
	if r.DOI != "" && !strings.EqualFold(doiOf(r.DOI), doi) {
		r.Warnings = append(r.Warnings, fmt.Sprintf("its xml names %.80q, which is not its DOI", r.DOI))
	}
	r.DOI = doi
}

var doiAddress = regexp.MustCompile(`(?i)^(?:doi:|https?://(?:[a-z.]*doi|handle[a-z.]*\.datacite)\.org/)?(10\.\d+/.+)$`)

// doiOf returns the DOI that a text is or leads to at a resolver, or "".
func doiOf(text string) string {
	if match := doiAddress.FindStringSubmatch(text); match != nil {
		return match[1]
	}
	return ""
}

// ListItems returns the items of a list page, {"data": [...]}, each for [ParseResource].
func ListItems(data []byte) (items []json.RawMessage, isPage bool) {
	var outer envelope
	if json.Unmarshal(data, &outer) != nil || !isList(outer.Data) {
		return nil, false
	}
	err := json.Unmarshal(outer.Data, &items)
	return items, err == nil
}

// IsAPIForm reports whether a JSON object has something that only DataCite writes.
func IsAPIForm(data []byte) bool {
	var members map[string]json.RawMessage
	if json.Unmarshal(data, &members) != nil {
		return false
	}
	if isObject(members["data"]) || isObject(members["attributes"]) || members["errors"] != nil {
		return true
	}
	var id scalar
	if json.Unmarshal(members["id"], &id) == nil && strings.Contains(string(id), "://") && doiOf(string(id)) != "" {
		return true
	}
	if members["doi"] == nil {
		return false
	}
	for _, name := range []string{"xml", "schemaVersion", "agency", "clientId", "providerId", "metadataVersion"} {
		if members[name] != nil {
			return true
		}
	}
	return false
}

// HasOnlyAttributes reports whether a JSON object has a DOI, and no member that DataCite's attributes lack.
func HasOnlyAttributes(data []byte) bool {
	var members map[string]json.RawMessage
	if json.Unmarshal(data, &members) != nil || members["doi"] == nil {
		return false
	}
	for name := range members {
		if _, isMetadata := fieldForMember(metadataLayout(), name); !isMetadata && !isPassedOver(name) {
			return false
		}
	}
	return true
}
