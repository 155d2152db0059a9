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
	name, is string
	index    int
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

func (k keyword) in(values *Keywords) reflect.Value {
	return reflect.ValueOf(values).Elem().Field(k.index)
}

// Types returns the VO's list of types, which is extensible.
func Types() []string {
	return strings.Fields(`Observation Object Image Mosaic Cube Spectrum LightCurve EventList Catalog Table Value ValuePair
		Library Simulation Survey Animation Artwork Facsimile Historical Other`)
}

// band is a spectral region, with its wavelengths in metres.
type band struct {
	name              string
	shortest, longest float64
}

var bands = []band{
	{"Radio", 1e-2, 1e5}, {"Millimeter", 1e-4, 1e-2}, {"Infrared", 1e-6, 1e-4}, {"Optical", 3e-7, 1e-6},
	{"UV", 1e-7, 3e-7}, {"Ultraviolet", 1e-8, 3e-7}, {"EUV", 1e-8, 1e-7}, {"X-ray", 1e-11, 1e-8}, {"Gamma-ray", 1e-24, 1e-11},
}

// VOTypes returns the VO types: those given, or else what the class or DataCite's type implies.
func (d *Description) VOTypes() []string {
	if len(d.VO.Type) > 0 {
		return d.VO.Type
	}
	named, _ := datacite.Among(Types(), d.Types.Text)
	return strings.Fields(cmp.Or(named,
		map[Class]string{Observation: "Observation", Aggregate: "Observation", Catalog: "Catalog"}[d.Class],
		map[string]string{"Image": "Image", "Model": "Simulation", "Audiovisual": "Animation", "Dataset": "", "": ""}[d.Types.General],
		map[bool]string{true: "Other"}[d.Types.General != "Dataset" && d.Types.General != ""]))
}

// VODate returns the date that was given, or else that of the latest release until now, or else any that the record has.
func (d *Description) VODate(now time.Time) string {
	var latest string
	var latestAt time.Time
	for _, date := range d.Dates {
		span, ok := textio.ParseSpan(date.Text)
		isRelease := ok && !strings.Contains(date.Text, "/") && slices.Contains([]string{"Created", "Issued", "Available", "Updated"}, date.Type)
		if isRelease && !span.Start.After(now) && span.Start.After(latestAt) {
			latest, latestAt = date.Text, span.Start
		}
	}
	for _, date := range []string{d.VO.Date, latest, d.Date("Updated"), d.Date("Issued"), d.Date("Created"), d.Date("Available"), d.PublicationYear} {
		if _, ok := textio.ParseSpan(date); ok && !strings.Contains(date, "/") {
			return date
		}
	}
	return ""
}

// times returns when the data starts and stops. Either may be "".
func (d *Description) times() (start, stop string) {
	for _, dateType := range []string{"Coverage", "Collected"} {
		if _, ok := d.Span(dateType); ok {
			var isRange bool
			if start, stop, isRange = strings.Cut(d.Date(dateType), "/"); !isRange {
				stop = start
			}
		}
	}
	return cmp.Or(d.VO.StartTime, start), cmp.Or(d.VO.StopTime, stop)
}

// Time returns the time that the data covers.
func (d *Description) Time() (textio.Span, bool) {
	start, stop := d.times()
	if span, ok := textio.ParseSpan(start + "/" + stop); ok {
		return span, true
	}
	return textio.ParseSpan(start)
}

// Wavelengths returns the ranges that the data covers, in metres: the one given, or else those of its bands.
func (d *Description) Wavelengths() (ranges [][2]float64) {
	k := d.VO
	if shortest := cmp.Or(k.MinimumWavelength, k.CentralWavelength, k.MaximumWavelength); shortest != nil {
		return [][2]float64{{*shortest, *cmp.Or(k.MaximumWavelength, k.CentralWavelength, k.MinimumWavelength)}}
	}
	for _, b := range bands {
		if slices.Contains(k.Spectral, b.name) {
			ranges = append(ranges, [2]float64{b.shortest, b.longest})
		}
	}
	return ranges
}

func texts[T any](items []T, text func(T) string) (all []string) {
	for _, item := range items {
		if line := textio.OneLine(text(item)); line != "" && !slices.Contains(all[max(0, len(all)-20):], line) {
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
	all := AllKeywords{
		Title: v.Title(), Identifier: doi.DOIURL(), AltIdentifier: v.Aliases, Publisher: v.Publisher.Text, Version: v.Version,
		Creator:     strings.Join(v.CreatorNames(), "; "),
		Contributor: strings.Join(texts(v.Contributors, func(c datacite.Contributor) string { return c.Text }), "; "),
		Rights:      strings.Join(texts(v.RightsList, func(r datacite.Rights) string { return cmp.Or(r.Text, r.URI) }), "; "),
		Subject:     v.SubjectTexts(), Description: textio.OneLine(v.Abstract()), Format: v.Formats,
		Keywords: v.VO, ValidationLevel: v.Validation.Level, ValidatedBy: v.Validation.By, Units: map[string]string{},
	}
	all.Type, all.Date, all.DataQuality = v.VOTypes(), v.VODate(v.At), cmp.Or(all.DataQuality, "U")
	all.StartTime, all.StopTime = v.times()
	all.ReferenceURL, all.Spatial = cmp.Or(all.ReferenceURL, v.LandingPage), cmp.Or(all.Spatial, v.Sky.String())
	for _, contributor := range v.Contributors {
		if contributor.Role == "ContactPerson" {
			all.ContactName = cmp.Or(all.ContactName, contributor.Text)
		}
	}
	if strings.HasPrefix(v.Publisher.Identifier, "http") {
		all.PublisherID = cmp.Or(all.PublisherID, v.Publisher.Identifier)
	}
	for _, r := range v.RelationsOf(MirrorOf, CopyOf, DerivedFrom) {
		all.Relationships = append(all.Relationships, Relationship{r.Type, uriOf(r.Identifier)})
	}
	services := v.RelationsOf(ServiceFor, ServedBy)
	if all.Relationships == nil && !slices.ContainsFunc(services, func(r Relation) bool { return r.Type == ServiceFor }) {
		all.Relationships = []Relationship{{Type: Primary}}
	}
	for _, r := range services {
		all.Relationships = append(all.Relationships, Relationship{r.Type, uriOf(r.Identifier)})
	}
	all.Relationship, all.RelationshipID = all.Relationships[0].Type, all.Relationships[0].Identifier
	for _, k := range keywords() {
		if units[k.is] != nil && k.is != "fraction" && !k.in(&all.Keywords).IsZero() {
			all.Units[k.name] = k.is
		}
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
	for _, required := range [][2]string{{"Title", d.Title()}, {"Publisher", d.Publisher.Text}, {"Date", d.VODate(time.Time{})}, {"Type", strings.Join(d.VOTypes(), "")}} {
		if required[1] == "" {
			missing = append(missing, required[0])
		}
	}
	return missing
}

// Day returns the date of an instant in UTC.
func Day(t time.Time) string { return t.UTC().Format(time.DateOnly) }
