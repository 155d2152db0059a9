package record

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// Keywords are those of the VO's note on discovery and provenance that have no
// place in DataCite's fields. The tag "is" names a unit, a vocabulary or a form.
type Keywords struct {
	ShortName        string `json:"ShortName,omitempty"`
	PublisherID      string `json:"PublisherID,omitempty" is:"uri"`
	CreatorLogo      string `json:"Creator.Logo,omitempty" is:"url"`
	Date             string `json:"Date,omitempty" is:"date"`
	Contact          string `json:"Contact,omitempty"`
	ContactName      string `json:"Contact.Name,omitempty"`
	ContactAddress   string `json:"Contact.Address,omitempty"`
	ContactEmail     string `json:"Contact.Email,omitempty" is:"email"`
	ContactTelephone string `json:"Contact.Telephone,omitempty"`

	Source       string   `json:"Source,omitempty"`
	ReferenceURL string   `json:"ReferenceURL,omitempty" is:"url"`
	Type         []string `json:"Type,omitempty" is:"type"`
	ContentLevel []string `json:"ContentLevel,omitempty" is:"level"`

	Facility   []string `json:"Facility,omitempty"`
	Instrument []string `json:"Instrument,omitempty"`
	Coverage   string   `json:"Coverage,omitempty"`
	// Spatial is kept as text only if it cannot be read as a region.
	Spatial           string   `json:"Coverage.Spatial,omitempty"`
	Spectral          []string `json:"Coverage.Spectral,omitempty" is:"band"`
	Bandpass          []string `json:"Coverage.Spectral.Bandpass,omitempty"`
	CentralWavelength *float64 `json:"Coverage.Spectral.CentralWavelength,omitempty" is:"m"`
	MinimumWavelength *float64 `json:"Coverage.Spectral.MinimumWavelength,omitempty" is:"m"`
	MaximumWavelength *float64 `json:"Coverage.Spectral.MaximumWavelength,omitempty" is:"m"`
	StartTime         string   `json:"Coverage.Temporal.StartTime,omitempty" is:"date"`
	StopTime          string   `json:"Coverage.Temporal.StopTime,omitempty" is:"date"`
	Depth             *float64 `json:"Coverage.Depth,omitempty" is:"Jy"`
	ObjectDensity     *float64 `json:"Coverage.ObjectDensity,omitempty" is:"deg-2"`
	ObjectCount       *int64   `json:"Coverage.ObjectCount,omitempty"`
	SkyFraction       *float64 `json:"Coverage.SkyFraction,omitempty" is:"fraction"`

	Resolution         *float64 `json:"Resolution,omitempty"`
	SpatialResolution  *float64 `json:"Resolution.Spatial,omitempty" is:"deg"`
	SpectralResolution *float64 `json:"Resolution.Spectral,omitempty"`
	TemporalResolution *float64 `json:"Resolution.Temporal,omitempty" is:"s"`
	UCD                []string `json:"UCD,omitempty" is:"ucd"`

	DataQuality            string   `json:"DataQuality,omitempty" is:"quality"`
	PhotometricUncertainty *float64 `json:"Uncertainty.Photometric,omitempty" is:"Jy"`
	SpatialUncertainty     *float64 `json:"Uncertainty.Spatial,omitempty" is:"deg"`
	SpectralUncertainty    *float64 `json:"Uncertainty.Spectral,omitempty" is:"m"`
	TemporalUncertainty    *float64 `json:"Uncertainty.Temporal,omitempty" is:"s"`
}

// AllKeywords are the whole of the note's keywords for a record.
type AllKeywords struct {
	Title         string   `json:"Title,omitempty"`
	Identifier    string   `json:"Identifier"`
	AltIdentifier []string `json:"AltIdentifier,omitempty"`
	Publisher     string   `json:"Publisher,omitempty"`
	Creator       string   `json:"Creator,omitempty"`
	Contributor   string   `json:"Contributor,omitempty"`
	Version       string   `json:"Version,omitempty"`
	Subject       []string `json:"Subject,omitempty"`
	Description   string   `json:"Description,omitempty"`
	Format        []string `json:"Format,omitempty"`
	Rights        string   `json:"Rights,omitempty"`
	// Relationship and RelationshipID are the first of Relationships.
	Relationship   string         `json:"Relationship"`
	RelationshipID string         `json:"RelationshipID,omitempty"`
	Relationships  []Relationship `json:"Relationships,omitempty"`
	Keywords
	ValidationLevel int    `json:"ResourceValidationLevel"`
	ValidatedBy     string `json:"ResourceValidatedBy,omitempty"`
	// Units has that of each number which has one.
	Units map[string]string `json:"Units,omitempty"`
}

// keyword is a field of [Keywords].
type keyword struct {
	name string
	// kind is the field's tag "is": a unit, a vocabulary or a form.
	kind  string
	index int
}

var keywords = sync.OnceValue(func() (all []keyword) {
	for field := range reflect.TypeFor[Keywords]().Fields() {
		all = append(all, keyword{jsonName(field), field.Tag.Get("is"), field.Index[0]})
	}
	return all
})

func jsonName(field reflect.StructField) string {
	name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	return name
}

func (k keyword) fieldIn(values *Keywords) reflect.Value {
	return reflect.ValueOf(values).Elem().Field(k.index)
}

// Types returns the VO's list of types, which is extensible.
func Types() []string {
	return strings.Fields(`Observation Object Image Mosaic Cube Spectrum LightCurve EventList Catalog Table
		Value ValuePair Library Simulation Survey Animation Artwork Facsimile Historical Other`)
}

// VOTypes returns the VO types: those given, or else what the class or DataCite's type implies.
func (d *Description) VOTypes() []string {
	if len(d.VO.Type) > 0 {
		return d.VO.Type
	}
	if named, found := datacite.Among(Types(), d.Types.Text); found {
		return []string{named}
	}
	switch d.Class {
	case Observation, Aggregate:
		return []string{"Observation"}
	case Catalog:
		return []string{"Catalog"}
	}
	switch d.Types.General {
	case "", "Dataset":
		return []string{}
	case "Image":
		return []string{"Image"}
	case "Model":
		return []string{"Simulation"}
	case "Audiovisual":
		return []string{"Animation"}
	}
	return []string{"Other"}
}

// VODate returns the date that was given, or else that of the latest release until now,
// or else any that the record has.
func (d *Description) VODate(now time.Time) string {
	candidates := []string{
		d.VO.Date, d.latestRelease(now),
		d.Date("Updated"), d.Date("Issued"), d.Date("Created"), d.Date("Available"), d.PublicationYear,
	}
	for _, date := range candidates {
		if _, ok := parseSingleDate(date); ok {
			return date
		}
	}
	return ""
}

var releaseDateTypes = []string{"Created", "Issued", "Available", "Updated"}

// latestRelease returns the last date, until now, on which a version came out, or "".
func (d *Description) latestRelease(now time.Time) (latest string) {
	var latestAt time.Time
	for _, date := range d.Dates {
		start, ok := parseSingleDate(date.Text)
		isRelease := ok && slices.Contains(releaseDateTypes, date.Type)
		if isRelease && !start.After(now) && start.After(latestAt) {
			latest = date.Text
			latestAt = start
		}
	}
	return latest
}

// parseSingleDate returns when a date starts. It refuses a range.
func parseSingleDate(text string) (start time.Time, ok bool) {
	span, ok := textio.ParseSpan(text)
	return span.Start, ok && !strings.Contains(text, "/")
}

// texts returns each item's text on one line, without empty ones and repeats.
func texts[T any](items []T, text func(T) string) (all []string) {
	for _, item := range items {
		line := textio.OneLine(text(item))
		// Only the last few are compared, so that a long list takes no longer for each item.
		recent := all[max(0, len(all)-20):]
		if line != "" && !slices.Contains(recent, line) {
			all = append(all, line)
		}
	}
	return all
}

// CreatorNames returns the creators' names, in order.
func (d *Description) CreatorNames() []string {
	var names []string
	for _, creator := range d.Creators {
		names = append(names, textio.OneLine(creator.Text))
	}
	return names
}

// SubjectTexts returns the subjects' words.
func (d *Description) SubjectTexts() []string {
	return texts(d.Subjects, func(s datacite.Subject) string { return s.Text })
}

// Keywords returns all keywords, filled from DataCite's fields and with the note's defaults.
func (v *View) Keywords() AllKeywords {
	doi, _ := identifier.Parse(v.Identifier)
	contributors := texts(v.Contributors, func(c datacite.Contributor) string { return c.Text })
	rights := texts(v.RightsList, func(r datacite.Rights) string { return cmp.Or(r.Text, r.URI) })
	all := AllKeywords{
		Title:           v.Title(),
		Identifier:      doi.DOIURL(),
		AltIdentifier:   v.Aliases,
		Publisher:       v.Publisher.Text,
		Creator:         strings.Join(v.CreatorNames(), "; "),
		Contributor:     strings.Join(contributors, "; "),
		Version:         v.Version,
		Subject:         v.SubjectTexts(),
		Description:     textio.OneLine(v.Abstract()),
		Format:          v.Formats,
		Rights:          strings.Join(rights, "; "),
		Relationships:   v.voRelationships(),
		Keywords:        v.VO,
		ValidationLevel: v.Validation.Level,
		ValidatedBy:     v.Validation.By,
		Units:           map[string]string{},
	}
	all.Type = v.VOTypes()
	all.Date = v.VODate(v.At)
	all.DataQuality = cmp.Or(all.DataQuality, "U")
	all.StartTime, all.StopTime = v.times()
	all.ReferenceURL = cmp.Or(all.ReferenceURL, v.LandingPage)
	all.Spatial = cmp.Or(all.Spatial, v.Sky.String())
	for _, contributor := range v.Contributors {
		if contributor.Role == "ContactPerson" {
			all.ContactName = cmp.Or(all.ContactName, contributor.Text)
		}
	}
	if strings.HasPrefix(v.Publisher.Identifier, "http") {
		all.PublisherID = cmp.Or(all.PublisherID, v.Publisher.Identifier)
	}
	all.Relationship = all.Relationships[0].Type
	all.RelationshipID = all.Relationships[0].Identifier
	for _, k := range keywords() {
		if units[k.kind] != nil && k.kind != "fraction" && !k.fieldIn(&all.Keywords).IsZero() {
			all.Units[k.name] = k.kind
		}
	}
	return all
}

// voRelationships returns the record's origins and then its services. There is
// always at least one, since a record is primary unless it has an origin or is a service.
func (v *View) voRelationships() (all []Relationship) {
	for _, r := range v.RelationsOf(MirrorOf, CopyOf, DerivedFrom) {
		all = append(all, Relationship{r.Type, uriOf(r.Identifier)})
	}
	services := v.RelationsOf(ServiceFor, ServedBy)
	isService := slices.ContainsFunc(services, func(r Relation) bool { return r.Type == ServiceFor })
	if all == nil && !isService {
		all = []Relationship{{Type: Primary}}
	}
	for _, r := range services {
		all = append(all, Relationship{r.Type, uriOf(r.Identifier)})
	}
	return all
}

// uriOf returns an identifier or a URL as a URI.
func uriOf(name string) string {
	id, _ := identifier.Parse(name)
	if id.Kind() == identifier.ADS {
		return "ivo://" + id.String()
	}
	return cmp.Or(id.DOIURL(), name)
}

// MissingKeywords returns the required keywords that cannot be filled. Identifier
// is always there, and Relationship is primary unless something else is said.
func (d *Description) MissingKeywords() (missing []string) {
	for _, required := range []struct{ name, value string }{
		{"Title", d.Title()},
		{"Publisher", d.Publisher.Text},
		{"Date", d.VODate(time.Time{})},
		{"Type", strings.Join(d.VOTypes(), "")},
	} {
		if required.value == "" {
			missing = append(missing, required.name)
		}
	}
	return missing
}

// Day returns the date of an instant in UTC.
func Day(t time.Time) string { return t.UTC().Format(time.DateOnly) }
