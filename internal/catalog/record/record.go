// Package record is the catalog's model: what an archive says of a data object,
// the rules of its repository, and the object's place among others. Datasets,
// paper collections and seismic networks are all records. It touches no storage.
package record

import (
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/sky"
)

// Class is the kind of a record. A repository has rules for each.
type Class string

// The classes.
const (
	Observation Class = "observation"
	Aggregate   Class = "aggregate"
	// Catalog is one version of a catalog, whose entries are cited as DOI#entry.
	Catalog Class = "catalog"
	Object  Class = "object"
	// Collection is the datasets of one paper.
	Collection Class = "collection"
	// Network is a seismic network whose DOI is minted here.
	Network Class = "network"
)

// Classes returns them in the order in which their suffix patterns are tried.
func Classes() []Class { return []Class{Observation, Aggregate, Catalog, Collection, Network, Object} }

// IsManaged reports whether only the gateway makes records of the class.
func (c Class) IsManaged() bool { return c == Collection || c == Network }

// aggregations are the ways in which an [Aggregate] comes about.
var aggregations = []string{"merged", "spatial", "user-contributed"}

// Description is what an archive says of a data object.
type Description struct {
	// Identifier is the DOI. In a submission it may be an alias, or missing.
	Identifier string `json:"identifier,omitempty"`
	// ID is the archive's own number or name, which its patterns build on.
	ID          string   `json:"id,omitempty"`
	Class       Class    `json:"class,omitempty"`
	Aggregation string   `json:"aggregation,omitempty"`
	Aliases     []string `json:"aliases,omitempty"`
	datacite.Metadata
	// URL is where the data is, and Links lead to single files and pages.
	URL   string `json:"url,omitempty"`
	Links []Link `json:"links,omitempty"`
	// EntryURL is where a catalog shows the entry {entry}.
	EntryURL      string         `json:"entry_url,omitempty"`
	Sky           sky.Region     `json:"sky,omitzero"`
	VO            Keywords       `json:"vo,omitzero"`
	Relationships []Relationship `json:"relationships,omitempty"`
}

// Link leads to a part of the data. Type is a media type.
type Link struct {
	URL   string `json:"url"`
	Title string `json:"title,omitempty"`
	Type  string `json:"type,omitempty"`
}

// State is a record's place in its life cycle. It never returns to draft.
type State string

// The states.
const (
	Draft     State = "draft"
	Published State = "published"
	Withdrawn State = "withdrawn"
)

// Registration says whether a record's DOI resolves.
type Registration string

// The registrations.
const (
	Reserved Registration = "reserved"
	// Test means that it resolves only in DataCite's test system.
	Test       Registration = "test"
	Registered Registration = "registered"
)

// Validation is the VO's grade of a description, and who gave it.
type Validation struct {
	Level int    `json:"level"`
	By    string `json:"by,omitempty"`
	// Note says what stands in the way of the next level.
	Note string `json:"note,omitempty"`
}

// Record is a description with what the gateway knows of it. Its JSON is stored.
type Record struct {
	// Number orders records by their creation.
	Number int64 `json:"-"`
	Description
	Repository   string       `json:"repository"`
	State        State        `json:"state"`
	Registration Registration `json:"registration"`
	// Revision counts the changes of description and state, and is the ETag.
	Revision    int64      `json:"revision"`
	Validation  Validation `json:"validation"`
	CreatedAt   time.Time  `json:"created_at"`
	UpdatedAt   time.Time  `json:"updated_at"`
	PublishedAt time.Time  `json:"published_at,omitzero"`
	WithdrawnAt time.Time  `json:"withdrawn_at,omitzero"`
	// Reason says why it was withdrawn.
	Reason string `json:"reason,omitempty"`
	// Adoption is zero unless the DOI was minted elsewhere, and taken over.
	Adoption Adoption `json:"adoption,omitzero"`
	Workings Workings `json:"workings,omitzero"`
}

// Workings are what the gateway notes about a record for itself.
type Workings struct {
	// Digests has the last XML and FITS file, and Imported each field as it was last imported.
	Digests  map[Form]string `json:"digests,omitempty"`
	Imported Parts           `json:"imported,omitempty"`
	// Origin finds a record that the gateway numbered, when it is submitted again.
	Origin string `json:"origin,omitempty"`
	// NamedByID means that the DOI was made from the archive's own id, so the archive may never have seen it.
	NamedByID bool `json:"named_by_id,omitempty"`
	// Processed is the DATE of the newest FITS file.
	Processed   string `json:"processed,omitempty"`
	Reprocessed bool   `json:"reprocessed,omitempty"`
	// Article has the names of a collection's article, by which a search finds it.
	Article []string `json:"article,omitempty"`
	// Reached is the data's URL, once it has answered.
	Reached string `json:"reached,omitempty"`
	// ReleaseAt is when proprietary data becomes public, and ProbeAt when its URL is tried.
	ReleaseAt time.Time `json:"release_at,omitzero"`
	ProbeAt   time.Time `json:"probe_at,omitzero"`
}

// IsNumbered reports whether the gateway chose the DOI, and not the archive.
func (r *Record) IsNumbered() bool {
	return r.Workings.Origin != "" || r.Class == Collection && !r.IsAdopted()
}

// Key returns the key of an identifier, or else the text itself.
func Key(text string) string {
	if id, err := identifier.Parse(text); err == nil {
		return id.Key()
	}
	return text
}

// Keys returns the key of the DOI, and then those of the aliases.
func (d *Description) Keys() []string {
	keys := []string{Key(d.Identifier)}
	for _, alias := range d.Aliases {
		keys = append(keys, Key(alias))
	}
	return keys
}

// DataURL returns where a reader gets the data, or "".
func (d *Description) DataURL() string {
	if d.URL == "" && len(d.Links) > 0 {
		return d.Links[0].URL
	}
	return d.URL
}

// Path returns the address of a record's landing page, below the gateway's.
func Path(doi string) string { return "/records/" + identifier.Escape(doi) }

// NetworkPath starts the address of a network's page.
const NetworkPath = "/network/detail/"

// PageOf returns the address that a record's DOI leads to. That is its [Path],
// unless it is a network, whose DOI ends in its id.
func PageOf(class Class, doi string) string {
	if class == Network {
		return NetworkPath + doi[strings.LastIndexByte(doi, '/')+1:] + "/"
	}
	return Path(doi)
}
