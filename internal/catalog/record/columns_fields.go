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
	case units[k.kind] != nil:
		c.base = k.kind
		c.honour = honourUnit
		c.IsMeasured = true
	case k.kind == "date":
		c.honour = honourDates
		c.IsMeasured = true
	case k.kind == "url":
		c.Holds = Address
	case k.kind == "ucd":
		c.separators = ",| \n" // a UCD has semicolons of its own
	case k.fieldIn(&Keywords{}).Kind() == reflect.Slice:
		c.separators = wordSeparators
	}
	return c
}

func (k keyword) set(f *Filling, value string, c Column) (err error) {
	switch target := k.fieldIn(&f.VO).Addr().Interface().(type) {
	case *string:
		if k.kind == "date" {
			value, err = c.dates.Read(value, f.DateOrder)
		}
		if err != nil {
			return err
		}
		return setOnce(target, value)
	case *[]string:
		addItem(target, value)
	case **int64:
		count, err := textio.Number(value, true)
		*target = new(int64(count))
		return err
	case **float64:
		number, err := Quantity(value, c.unit, k.kind)
		*target = &number
		return err
	}
	return nil
}

// wholeNumber undoes what a spreadsheet does to a column of numbers.
var wholeNumber = regexp.MustCompile(`^(\d+)[.,]0+$`)

// naming marks a column as one that says which record is meant.
func naming(c Column) Column {
	c.Names = true
	c.Holds = OwnName
	c.honour = accepting("ads", "ivo", "ivoid", "internal", "own", "local", "archive", "unique")
	return c
}

func (all columnSet) addIdentity() {
	all.add("identifier doi ds_ident dataset_identifier", naming(Column{Field: "identifier", set: setIdentifier}))
	all.add("id obsid observation_id suffix", naming(textColumn("id", func(f *Filling) *string { return &f.ID })))
	all.add("alias aliases AltIdentifier",
		naming(listColumn("aliases", nameSeparators, func(f *Filling) *[]string { return &f.Aliases }, unchanged)))
	all.add("class", textColumn("class", func(f *Filling) *string { return (*string)(&f.Class) }))
	all.add("aggregation", textColumn("aggregation", func(f *Filling) *string { return &f.Aggregation }))

	address := func(c Column) Column {
		c.Holds = Address
		c.honour = accepting("url", "link", "http", "https", "data", "download", "landing page")
		return c
	}
	all.add("url data_url access_url", address(textColumn("url", func(f *Filling) *string { return &f.URL })))
	all.add("link links", address(listColumn("links", "|\n ", func(f *Filling) *[]Link { return &f.Links },
		func(url string) Link { return Link{URL: url} })))
	all.add("entry_url", address(textColumn("entry_url", func(f *Filling) *string { return &f.EntryURL })))
	all.add("ResourceValidationLevel ResourceValidatedBy", Column{set: func(f *Filling, _ string, _ Column) error {
		f.Warnf("ResourceValidationLevel and ResourceValidatedBy are ignored: " +
			"the gateway awards levels 1 and 2, and a reviewer 3 and 4")
		return nil
	}})
}

// setIdentifier takes the DOI for the identifier, and makes an alias of any other.
func setIdentifier(f *Filling, value string, _ Column) error {
	outranks := strings.HasPrefix(Key(value), "10.") && !strings.HasPrefix(Key(f.Identifier), "10.")
	if f.Identifier == "" || outranks {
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
	c := Column{Field: partOf("subjects", scheme), separators: nameSeparators, set: set}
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
	all.add("publisher", textColumn("publisher", func(f *Filling) *string { return &f.Publisher.Text }))
	all.add("year publication_year", Column{
		Field: "publication_year", honour: accepting("yyyy", "yr", "a", "published"),
		set: func(f *Filling, value string, _ Column) error {
			return setOnce(&f.PublicationYear, wholeNumber.ReplaceAllString(value, "$1"))
		},
	})
	all.add("resource_type_general",
		textColumn("types.resource_type_general", func(f *Filling) *string { return &f.Types.General }))
	all.add("resource_type", textColumn("types.resource_type", func(f *Filling) *string { return &f.Types.Text }))
	all.add("version", textColumn("version", func(f *Filling) *string { return &f.Version }).holding(Literal))

	language := textColumn("language", func(f *Filling) *string { return &f.Language })
	language.honour = accepting("code", "iso", "iso 639", "iso 639-1", "bcp 47")
	all.add("language", language)
	format := listColumn("formats", wordSeparators, func(f *Filling) *[]string { return &f.Formats }, unchanged)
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
	all.add("size sizes", Column{
		Field: "sizes", separators: nameSeparators, set: setSize, honour: honourSize, IsMeasured: true,
	})
	all.add("exposure exposure_time", Column{
		Field: exposureField, base: "s", set: setExposure, honour: honourUnit, IsMeasured: true,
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

// exposureField names the size that [Exposure] writes, as a part of a description.
const exposureField = "sizes.exposure time"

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
	all.add("Relationship", textColumn("relationships", func(f *Filling) *string { return &f.relationship }))
	all.add("RelationshipID",
		listColumn("relationships", nameSeparators, func(f *Filling) *[]string { return &f.relatives }, unchanged))
	for _, kind := range declarable {
		if kind == Primary { // It takes no identifier, so it has no column.
			continue
		}
		c := listColumn(partOf("relationships", kind), nameSeparators,
			func(f *Filling) *[]Relationship { return &f.Relationships },
			func(id string) Relationship { return Relationship{kind, id} })
		c.honour = accepting("doi", "dois", "url", "ads", "identifier")
		all.add(kind, c)
	}
	all.alias("sources", all.named(DerivedFrom))
}
