package record

import (
	"cmp"
	"slices"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/datacite"
)

// The kinds of provenance, as the VO names them, and their opposites. Other
// relations go by DataCite's names.
const (
	Primary     = "primary"
	DerivedFrom = "derived-from"
	SourceOf    = "source-of"
	MirrorOf    = "mirror-of"
	MirroredBy  = "mirrored-by"
	CopyOf      = "copy-of"
	CopiedBy    = "copied-by"
	ServiceFor  = "service-for"
	ServedBy    = "served-by"

	HasPart   = "HasPart"
	IsPartOf  = "IsPartOf"
	IsCitedBy = "IsCitedBy"
)

var (
	// provenance lists opposites two by two.
	provenance = []string{DerivedFrom, SourceOf, MirrorOf, MirroredBy, CopyOf, CopiedBy, ServiceFor, ServedBy}
	// declarable leaves out what only the other side can say.
	declarable = []string{Primary, MirrorOf, CopyOf, DerivedFrom, SourceOf, ServiceFor, ServedBy}
	// dataCiteRelations has DataCite's relationType for each kind of provenance.
	dataCiteRelations = map[string]string{
		DerivedFrom: "IsDerivedFrom", SourceOf: "IsSourceOf", MirrorOf: "IsIdenticalTo", MirroredBy: "IsIdenticalTo",
		CopyOf: "IsVariantFormOf", CopiedBy: "IsOriginalFormOf", ServiceFor: "Other", ServedBy: "Other",
	}
)

// Relationship is a record's own statement about where it comes from.
type Relationship struct {
	Type string `json:"type"`
	// Identifier is a dataset's identifier or a URL. [Primary] has none.
	Identifier string `json:"identifier,omitempty"`
}

// Edge is a relation as the record that states it has it stored. The other
// side's view of it is never stored, so the two cannot disagree.
type Edge struct {
	Type string
	// Key is that of Identifier, which may come to be a record's DOI or alias.
	Key, Identifier string
}

// Relation is an edge from either side.
type Relation struct {
	Type string `json:"type"`
	// Identifier is the other record's DOI, or else what was stated.
	Identifier string `json:"identifier"`
	// The rest is set if the other side is a record here.
	Title      string `json:"title,omitempty"`
	Class      Class  `json:"class,omitempty"`
	State      State  `json:"state,omitempty"`
	Repository string `json:"repository,omitempty"`
	// URL is that of a mirror's data, and Pending means that the original's owner has not agreed to it.
	URL     string `json:"url,omitempty"`
	Pending bool   `json:"pending,omitempty"`
	// Entries are those of a catalog that a collection's paper cites.
	Entries []string `json:"entries,omitempty"`

	Number int64 `json:"-"`
	// Stated means that this side stated it.
	Stated bool `json:"-"`
}

// IsProvenance reports whether a relation is one of the VO's, or the opposite of one.
func IsProvenance(relation string) bool { return slices.Contains(provenance, relation) }

// IsDescent reports whether a relation leads to what the record was made from.
func IsDescent(relation string) bool {
	return relation == DerivedFrom || relation == CopyOf || relation == MirrorOf
}

// IsUse reports whether a relation says only that a record makes use of the other.
// Any other tells of the other's origin or standing, which is for its own repository to state.
func IsUse(relation string) bool {
	uses := []string{ServiceFor, "Cites", "References", "Requires", "Reviews", "Documents", "Describes"}
	return IsDescent(relation) || slices.Contains(uses, relation)
}

// Opposite returns a relation as its other side sees it.
func Opposite(relation string) string {
	if i := slices.Index(provenance, relation); i >= 0 {
		return provenance[i^1] // Flipping the lowest bit gives the other index of the pair.
	}
	return datacite.Opposite(relation)
}

// Edges returns the relationships, and the related DOIs whose relation has an opposite.
func (d *Description) Edges() (edges []Edge) {
	seen := map[[2]string]bool{}
	add := func(relation, target string) {
		key := Key(target)
		pair := [2]string{relation, key}
		if !seen[pair] {
			seen[pair] = true
			edges = append(edges, Edge{Type: relation, Key: key, Identifier: target})
		}
	}
	for _, r := range d.Relationships {
		if r.Type != Primary {
			add(r.Type, r.Identifier)
		}
	}
	for _, related := range d.RelatedIdentifiers {
		relation := edgeType(related)
		id, err := identifier.Parse(related.Text)
		if err == nil && id.Kind() == identifier.DOI && Opposite(relation) != "" {
			add(relation, id.String())
		}
	}
	return edges
}

// edgeType returns the VO's name for a related identifier's relation, where DataCite's leaves no doubt of it.
func edgeType(related datacite.RelatedIdentifier) string {
	switch {
	case related.Relation == "IsDerivedFrom":
		return DerivedFrom
	case related.Relation == "IsSourceOf":
		return SourceOf
	case related.Relation == "Other" && dataCiteRelations[related.Information] == "Other":
		return related.Information
	}
	return related.Relation
}

// RelatedKey is equal for related identifiers that say the same.
func RelatedKey(r datacite.RelatedIdentifier) string {
	if r.Relation == "Other" {
		return r.Information + " " + Key(r.Text)
	}
	return r.Relation + " " + Key(r.Text)
}

// RelatedIdentifiers returns the description's own, and then those that the
// record's relations and papers add.
func (v *View) RelatedIdentifiers() []datacite.RelatedIdentifier {
	all := slices.Clone(v.Metadata.RelatedIdentifiers)
	seen := map[string]bool{}
	for _, own := range all {
		seen[RelatedKey(own)] = true
	}
	add := func(related datacite.RelatedIdentifier) {
		if key := RelatedKey(related); related.Text != "" && !seen[key] {
			seen[key] = true
			all = append(all, related)
		}
	}
	for _, r := range v.Relations {
		isUnagreedMirror := r.Pending && !r.Stated
		if r.State == Draft || isUnagreedMirror {
			continue
		}
		relation := cmp.Or(dataCiteRelations[r.Type], r.Type)
		related := datacite.RelatedIdentifier{Text: r.Identifier, Type: "URL", Relation: relation}
		id, err := identifier.Parse(r.Identifier)
		switch {
		case id.Kind() == identifier.DOI:
			related.Type = "DOI"
		case err == nil: // DataCite has no type for ADS and ivo:// identifiers
			related.Text = v.Gateway + "/resolve/" + id.Escaped()
		}
		if related.Relation == "Other" {
			related.Information = r.Type
		}
		add(related)
	}
	for _, paper := range v.Papers {
		add(datacite.RelatedIdentifier{Text: paper.DOI, Type: "DOI", Relation: IsCitedBy})
		add(datacite.RelatedIdentifier{Text: paper.Bibcode, Type: "bibcode", Relation: IsCitedBy})
	}
	return all
}

// RelationsOf returns the relations of the given types.
func (v *View) RelationsOf(types ...string) []Relation {
	return slices.DeleteFunc(slices.Clone(v.Relations), func(r Relation) bool { return !slices.Contains(types, r.Type) })
}
