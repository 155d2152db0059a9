package record

import (
	"cmp"
	"errors"
	"reflect"
	"regexp"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

func (all columnSet) addKeywords() {
	for _, k := range keywords() {
		all.add(k.name, k.column())
	}
	for spellings, name := range map[string]string{
		"quality":                              "DataQuality",
		"telescope":                            "Facility",
		"band":                                 "Coverage.Spectral",
		"bandpass":                             "Coverage.Spectral.Bandpass",
		"start_time":                           "Coverage.Temporal.StartTime",
		"stop_time end_time end_date date_end": "Coverage.Temporal.StopTime",
		"wavelength_min":                       "Coverage.Spectral.MinimumWavelength",
		"wavelength_max":                       "Coverage.Spectral.MaximumWavelength",
	} {
		all.alias(spellings, all.named(name))
	}
}

func (k keyword) column() Column {
	c := Column{Field: "vo." + k.name, set: k.set}
	switch {
	case units[k.is] != nil:
		c.base, c.honour, c.IsMeasured = k.is, honourUnit, true
	case k.is == "date":
		c.honour, c.IsMeasured = honourDates, true
	case k.is == "url":
		c.Holds = Address
	case k.is == "ucd":
		c.separators = ",| \n" // a UCD has semicolons of its own
	case k.in(&Keywords{}).Kind() == reflect.Slice:
		c.separators = words
	}
	return c
}

func (k keyword) set(f *Filling, value string, c Column) (err error) {
	switch target := k.in(&f.VO).Addr().Interface().(type) {
	case *string:
		if k.is == "date" {
			value, err = c.dates.Read(value, f.DateOrder)
		}
		if err != nil {
			return err
		}
		return once(target, value)
	case *[]string:
		addItem(target, value)
	case **int64:
		count, err := textio.Number(value, true)
		*target = new(int64(count))
		return err
	case **float64:
		number, err := Quantity(value, c.unit, k.is)
		*target = &number
		return err
	}
	return nil
}

// wholeNumber undoes what a spreadsheet does to a column of numbers.
var wholeNumber = regexp.MustCompile(`^(\d+)[.,]0+$`)

func naming(c Column) Column {
	c.Names, c.Holds = true, OwnName
	c.honour = accepting("ads", "ivo", "ivoid", "internal", "own", "local", "archive", "unique")
	return c
}

func (all columnSet) addIdentity() {
	all.add("identifier doi ds_ident dataset_identifier", naming(Column{Field: "identifier", set: setIdentifier}))
	all.add("id obsid observation_id suffix", naming(text("id", func(f *Filling) *string { return &f.ID })))
	all.add("alias aliases AltIdentifier",
		naming(list("aliases", names, func(f *Filling) *[]string { return &f.Aliases }, same)))
	all.add("class", text("class", func(f *Filling) *string { return (*string)(&f.Class) }))
	all.add("aggregation", text("aggregation", func(f *Filling) *string { return &f.Aggregation }))

	address := func(c Column) Column {
		c.Holds, c.honour = Address, accepting("url", "link", "http", "https", "data", "download", "landing page")
		return c
	}
	all.add("url data_url access_url", address(text("url", func(f *Filling) *string { return &f.URL })))
	all.add("link links", address(list("links", "|\n ", func(f *Filling) *[]Link { return &f.Links },
		func(url string) Link { return Link{URL: url} })))
	all.add("entry_url", address(text("entry_url", func(f *Filling) *string { return &f.EntryURL })))
	all.add("ResourceValidationLevel ResourceValidatedBy", Column{set: func(f *Filling, _ string, _ Column) error {
		f.Warnf("ResourceValidationLevel and ResourceValidatedBy are ignored: " +
			"the gateway awards levels 1 and 2, and a reviewer 3 and 4")
		return nil
	}})
}

// setIdentifier takes the DOI for the identifier, and makes an alias of any other.
func setIdentifier(f *Filling, value string, _ Column) error {
	if f.Identifier == "" || strings.HasPrefix(Key(value), "10.") && !strings.HasPrefix(Key(f.Identifier), "10.") {
		f.Identifier, value = value, f.Identifier
	}
	if value != "" && Key(value) != Key(f.Identifier) {
		addItem(&f.Aliases, value)
	}
	return nil
}

// TargetScheme marks the subject that is the observed object's name.
const TargetScheme = "Target"

// partOf returns a name such as "dates.Available", or for the items without a kind the list's own.
func partOf(field, kind string) string { return strings.TrimSuffix(field+"."+kind, ".") }

func titleColumn(kind string) Column {
	set := func(f *Filling, value string, c Column) error {
		addItem(&f.Titles, datacite.Title{Text: value, Type: kind, Lang: c.label})
		return nil
	}
	return Column{Field: partOf("titles", kind), set: set, honour: honourLanguage}
}

func descriptionColumn(kind string) Column {
	set := func(f *Filling, value string, c Column) error {
		addItem(&f.Descriptions, datacite.Description{Text: value, Type: kind, Lang: c.label})
		return nil
	}
	return Column{Field: partOf("descriptions", kind), set: set, honour: honourLanguage}
}

func subjectColumn(scheme string) Column {
	set := func(f *Filling, value string, c Column) error {
		addItem(&f.Subjects, datacite.Subject{Text: value, Scheme: cmp.Or(scheme, c.label)})
		return nil
	}
	c := Column{Field: partOf("subjects", scheme), separators: names, set: set}
	if scheme == "" {
		c.honour = honourVocabulary
	}
	return c
}

func (all columnSet) addCitation() {
	for _, kind := range datacite.Terms("titleType") {
		all.add("title_"+kind, titleColumn(kind))
	}
	for _, kind := range datacite.Terms("descriptionType") {
		all.add("description_"+kind, descriptionColumn(kind))
	}
	all.add("title titles", titleColumn(""))
	all.add("subtitle", titleColumn("Subtitle"))
	all.add("abstract description proposal_title", descriptionColumn("Abstract"))
	all.add("subject subjects keyword keywords", subjectColumn(""))
	all.add("target target_name object", subjectColumn(TargetScheme))
	all.add("publisher", text("publisher", func(f *Filling) *string { return &f.Publisher.Text }))
	all.add("year publication_year", Column{
		Field: "publication_year", honour: accepting("yyyy", "yr", "a", "published"),
		set: func(f *Filling, value string, _ Column) error {
			return once(&f.PublicationYear, wholeNumber.ReplaceAllString(value, "$1"))
		},
	})
	all.add("resource_type_general",
		text("types.resource_type_general", func(f *Filling) *string { return &f.Types.General }))
	all.add("resource_type", text("types.resource_type", func(f *Filling) *string { return &f.Types.Text }))
	all.add("version", text("version", func(f *Filling) *string { return &f.Version }).holding(Literal))

	language := text("language", func(f *Filling) *string { return &f.Language })
	language.honour = accepting("code", "iso", "iso 639", "iso 639-1", "bcp 47")
	all.add("language", language)
	format := list("formats", words, func(f *Filling) *[]string { return &f.Formats }, same)
	format.honour = accepting("mime", "mime type", "media type")
	all.add("format formats", format)
}

func dateColumn(dateType string) Column {
	set := func(f *Filling, value string, c Column) error {
		iso, err := c.dates.Read(value, f.DateOrder)
		addItem(&f.Dates, datacite.Date{Text: iso, Type: dateType})
		return err
	}
	return Column{Field: partOf("dates", dateType), set: set, honour: honourDates, IsMeasured: true}
}

func (all columnSet) addDatesAndSizes() {
	for _, dateType := range datacite.Terms("dateType") {
		if dateType != "Other" && dateType != "Coverage" {
			all.add(strings.ToLower(dateType+" date_"+dateType+" "+dateType+"_date"), dateColumn(dateType))
		}
	}
	all.alias("observed date_obs date_observed start_date observation_date", all.named("collected"))
	all.alias("release_date public_release_date", all.named("available"))
	all.add("size sizes", Column{Field: "sizes", separators: names, set: setSize, honour: honourSize, IsMeasured: true})
	all.add("exposure exposure_time", Column{
		Field: "sizes.exposure time", base: "s", set: setExposure, honour: honourUnit, IsMeasured: true,
	})
}

var bareNumber = regexp.MustCompile(`^[\d.,'’\s\x{a0}\x{202f}]+([eE][+-]?\d+)?$`)

// setSize gives a bare number the unit of its column.
func setSize(f *Filling, value string, c Column) error {
	if c.unit != "" && bareNumber.MatchString(value) {
		number, err := textio.Number(value, sizeUnits[strings.ToLower(c.unit)].isCount)
		if err != nil {
			return err
		}
		value = textio.FormatFloat(number, 64) + " " + c.unit
	}
	addItem(&f.Sizes, value)
	return nil
}

func setExposure(f *Filling, value string, c Column) error {
	seconds, err := Quantity(value, c.unit, c.base)
	switch {
	case err != nil:
		return err
	case c.unit == "" && quantity.FindStringSubmatch(value)[2] == "":
		return errors.New(`it could be in s or in ks; name the unit, as in "58.5 ks" or in the heading "exposure (ks)"`)
	case seconds < 0:
		return errors.New("it cannot be negative")
	}
	addItem(&f.Sizes, Exposure(seconds))
	return nil
}

func (all columnSet) addRelations() {
	all.add("Relationship", text("relationships", func(f *Filling) *string { return &f.relationship }))
	all.add("RelationshipID", list("relationships", names, func(f *Filling) *[]string { return &f.relatives }, same))
	for _, kind := range declarable[1:] {
		c := list(partOf("relationships", kind), names, func(f *Filling) *[]Relationship { return &f.Relationships },
			func(id string) Relationship { return Relationship{kind, id} })
		c.honour = accepting("doi", "dois", "url", "ads", "identifier")
		all.add(kind, c)
	}
	all.alias("sources", all.named(DerivedFrom))
}
