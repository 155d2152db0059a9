package record

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/width"

	"github.com/datagate/datagate/internal/datacite"
	"github.com/datagate/datagate/internal/sky"
	"github.com/datagate/datagate/internal/textio"
)

// Column is a flat name for a part of a description: a table's heading, a VO
// keyword, or a shorthand in JSON.
type Column struct {
	// Names means that the column says which record is meant.
	Names bool
	// separators split a table's cell into the items of a list. Without any, it has one value.
	separators string
	// base is the unit that values are kept in, and unit the one that the heading names.
	base, unit string
	set        func(f *Filling, value string, c Column) error
}

// Filling is a description that is being filled column by column.
type Filling struct {
	Description
	Findings
	DateOrder textio.DateOrder

	ra, dec                   *float64
	affiliation, relationship string
	relatives                 []string
}

var headingUnit = regexp.MustCompile(`^(.+?)\s*[(\[]([^()\[\]]+)[)\]]$|^(.+)[ _](\S+)$`)

// ColumnNamed finds a column whatever the case and punctuation of its name,
// which may end in a unit, as in "Exposure (ks)" and "exposure_ks".
func ColumnNamed(heading string) (Column, bool) {
	heading = width.Fold.String(heading)
	if c, found := columns()[datacite.Fold(heading)]; found && !strings.HasSuffix(heading, ")") {
		return c, true
	}
	match := headingUnit.FindStringSubmatch(strings.TrimSpace(heading))
	if match == nil {
		return Column{}, false
	}
	c, found := columns()[datacite.Fold(match[1]+match[3])]
	if c.base != "" {
		c.unit = strings.TrimSpace(match[2] + match[4])
	}
	_, err := unitFactor(c.unit, c.base)
	return c, found && (match[1] != "" || err == nil)
}

// SetCell takes a table's cell, which may hold a list.
func (f *Filling) SetCell(c Column, cell string) error {
	return f.Set(c, strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(c.separators, r) })...)
}

// Set takes values one by one.
func (f *Filling) Set(c Column, values ...string) error {
	for _, value := range values {
		if value = strings.TrimSpace(value); value != "" {
			if err := c.set(f, value, c); err != nil {
				return err
			}
		}
	}
	return nil
}

// Finish joins the columns that belong together.
func (f *Filling) Finish() {
	if f.ra != nil && f.dec != nil {
		f.Sky.Position = &sky.Point{RA: *f.ra, Dec: *f.dec}
	} else if f.ra != nil || f.dec != nil {
		f.Problemf("a position needs both ra and dec")
	}
	for i := range f.Creators {
		if f.affiliation != "" && f.Creators[i].Affiliations == nil {
			f.Creators[i].Affiliations = []datacite.Affiliation{{Text: f.affiliation}}
		}
	}
	if f.affiliation != "" && f.Creators == nil {
		f.Problemf("an affiliation needs a creator")
	}
	if f.relationship != "" && f.relatives == nil {
		f.relatives = []string{""}
	}
	for _, relative := range f.relatives {
		addItem(&f.Relationships, Relationship{f.relationship, relative})
	}
}

func addItem[T any](list *[]T, item T) {
	// Only the last few are compared, so that a long list takes no longer for each item.
	if !slices.ContainsFunc((*list)[max(0, len(*list)-50):], func(other T) bool { return says(reflect.ValueOf(other), reflect.ValueOf(item)) }) {
		*list = append(*list, item)
	}
}

func once(target *string, value string) error {
	if *target != "" && *target != value {
		return fmt.Errorf("it is given twice, as %.60q and as %.60q", *target, value)
	}
	*target = value
	return nil
}

func text(target func(*Filling) *string) Column {
	return Column{set: func(f *Filling, value string, _ Column) error { return once(target(f), value) }}
}

const (
	// names may hold commas, as in "Family, Given".
	names = ";|\n"
	words = names + ","
)

func list[T any](separators string, target func(*Filling) *[]T, item func(string) T) Column {
	return Column{separators: separators, set: func(f *Filling, value string, _ Column) error {
		addItem(target(f), item(value))
		return nil
	}}
}

func same(value string) string { return value }

var columns = sync.OnceValue(func() map[string]Column {
	all := map[string]Column{}
	for _, k := range keywords() {
		all[datacite.Fold(k.name)] = k.column()
	}
	for _, table := range []map[string]Column{identityColumns(), citationColumns(), coverageColumns(), relationColumns()} {
		for spellings, c := range table {
			for name := range strings.FieldsSeq(spellings) {
				all[datacite.Fold(name)] = c
			}
		}
	}
	for short, name := range map[string]string{
		"quality": "DataQuality", "telescope": "Facility", "band": "Coverage.Spectral", "bandpass": "Coverage.Spectral.Bandpass",
		"starttime": "Coverage.Temporal.StartTime", "stoptime": "Coverage.Temporal.StopTime", "endtime": "Coverage.Temporal.StopTime",
		"enddate": "Coverage.Temporal.StopTime", "dateend": "Coverage.Temporal.StopTime",
		"wavelengthmin": "Coverage.Spectral.MinimumWavelength", "wavelengthmax": "Coverage.Spectral.MaximumWavelength",
	} {
		all[short] = all[datacite.Fold(name)]
	}
	return all
})

func (k keyword) column() Column {
	c := Column{set: func(f *Filling, value string, c Column) (err error) {
		switch target := k.in(&f.VO).Addr().Interface().(type) {
		case *string:
			if k.is == "date" {
				value, err = textio.Date(value, f.DateOrder)
			}
			return cmp.Or(err, once(target, value))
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
	}}
	if units[k.is] != nil {
		c.base = k.is
	}
	if k.in(&Keywords{}).Kind() == reflect.Slice {
		c.separators = map[bool]string{false: words, true: ",| \n"}[k.is == "ucd"] // a UCD has semicolons of its own
	}
	return c
}

// wholeNumber undoes what a spreadsheet does to a column of numbers.
var wholeNumber = regexp.MustCompile(`^(\d+)[.,]0+$`)

func identityColumns() map[string]Column {
	aliases, own := list(names, func(f *Filling) *[]string { return &f.Aliases }, same), text(func(f *Filling) *string { return &f.ID })
	aliases.Names, own.Names = true, true
	return map[string]Column{
		"identifier doi ds_ident dataset_identifier": {Names: true, set: func(f *Filling, value string, _ Column) error {
			if f.Identifier == "" || strings.HasPrefix(Key(value), "10.") && !strings.HasPrefix(Key(f.Identifier), "10.") {
				f.Identifier, value = value, f.Identifier
			}
			if value != "" && Key(value) != Key(f.Identifier) {
				addItem(&f.Aliases, value)
			}
			return nil
		}},
		"id obsid observation_id suffix": own,
		"class":                          text(func(f *Filling) *string { return (*string)(&f.Class) }),
		"aggregation":                    text(func(f *Filling) *string { return &f.Aggregation }),
		"alias aliases AltIdentifier":    aliases,
		"url data_url access_url":        text(func(f *Filling) *string { return &f.URL }),
		"link links":                     list("|\n ", func(f *Filling) *[]Link { return &f.Links }, func(url string) Link { return Link{URL: url} }),
		"entry_url":                      text(func(f *Filling) *string { return &f.EntryURL }),
		"ResourceValidationLevel ResourceValidatedBy": {set: func(f *Filling, _ string, _ Column) error {
			f.Warnf("ResourceValidationLevel and ResourceValidatedBy are ignored: the gateway awards levels 1 and 2, and a reviewer 3 and 4")
			return nil
		}},
	}
}

func citationColumns() map[string]Column {
	title := func(kind string) Column {
		return list("", func(f *Filling) *[]datacite.Title { return &f.Titles }, func(s string) datacite.Title { return datacite.Title{Text: s, Type: kind} })
	}
	contributor := func(role string) Column {
		return list(names, func(f *Filling) *[]datacite.Contributor { return &f.Contributors }, func(name string) datacite.Contributor {
			return datacite.Contributor{Party: datacite.Parties(name)[0], Role: role}
		})
	}
	subject := func(scheme string) Column {
		return list(names, func(f *Filling) *[]datacite.Subject { return &f.Subjects }, func(s string) datacite.Subject { return datacite.Subject{Text: s, Scheme: scheme} })
	}
	all := map[string]Column{
		"title titles": title(""), "subtitle": title("Subtitle"),
		"creator creators author authors": list(names, func(f *Filling) *[]datacite.Party { return &f.Creators }, func(name string) datacite.Party { return datacite.Parties(name)[0] }),
		"affiliation":                     text(func(f *Filling) *string { return &f.affiliation }),
		"contributor contributors":        contributor("Other"), "pi pi_name observer": contributor("ProjectLeader"),
		"publisher": text(func(f *Filling) *string { return &f.Publisher.Text }),
		"publication_year year": {set: func(f *Filling, value string, _ Column) error {
			return once(&f.PublicationYear, wholeNumber.ReplaceAllString(value, "$1"))
		}},
		"resource_type_general":             text(func(f *Filling) *string { return &f.Types.General }),
		"resource_type":                     text(func(f *Filling) *string { return &f.Types.Text }),
		"version":                           text(func(f *Filling) *string { return &f.Version }),
		"language":                          text(func(f *Filling) *string { return &f.Language }),
		"subject subjects keyword keywords": subject(""), "target target_name object": subject(TargetScheme),
		"size sizes":     list(names, func(f *Filling) *[]string { return &f.Sizes }, same),
		"format formats": list(words, func(f *Filling) *[]string { return &f.Formats }, same),
		"funder":         list(names, func(f *Filling) *[]datacite.Funding { return &f.FundingReferences }, func(s string) datacite.Funding { return datacite.Funding{Funder: s} }),
		"abstract description proposal_title": list("", func(f *Filling) *[]datacite.Description { return &f.Descriptions },
			func(s string) datacite.Description { return datacite.Description{Text: s, Type: "Abstract"} }),
		"rights license licence": list("", func(f *Filling) *[]datacite.Rights { return &f.RightsList }, func(s string) datacite.Rights {
			if strings.HasPrefix(s, "http") && IsAbsoluteURI(s) {
				return datacite.Rights{URI: s}
			}
			return datacite.Rights{Text: s}
		}),
	}
	for _, role := range datacite.Terms("contributorType") {
		if role != "Other" {
			all[role] = contributor(role)
		}
	}
	return all
}

// TargetScheme marks the subject that is the observed object's name.
const TargetScheme = "Target"

func coverageColumns() map[string]Column {
	date := func(dateType string) Column {
		return Column{set: func(f *Filling, value string, _ Column) error {
			iso, err := textio.Date(value, f.DateOrder)
			addItem(&f.Dates, datacite.Date{Text: iso, Type: dateType})
			return err
		}}
	}
	coordinate := func(target func(*Filling) **float64, parse func(string) (float64, error)) Column {
		return Column{base: "deg", set: func(f *Filling, value string, c Column) error {
			degrees, err := parse(value)
			if unit := strings.ToLower(c.unit); err == nil && !strings.ContainsAny(value, ": hm") && slices.Contains([]string{"h", "hr", "hour", "hours", "rad", "radians"}, unit) {
				err = fmt.Errorf("its column is in %s; give degrees, or hours as in 17:45:40.0", c.unit)
			}
			*target(f) = &degrees
			return err
		}}
	}
	all := map[string]Column{
		"observed date_obs start_date observation_date": date("Collected"), "release_date public_release_date": date("Available"),
		"ra s_ra raj2000 right_ascension": coordinate(func(f *Filling) **float64 { return &f.ra }, sky.ParseRA),
		"dec s_dec dej2000 declination":   coordinate(func(f *Filling) **float64 { return &f.dec }, sky.ParseDec),
		"radius": {base: "deg", set: func(f *Filling, value string, c Column) (err error) {
			f.Sky.Radius, err = Quantity(value, c.unit, c.base)
			return err
		}},
		"footprint s_region": {set: (*Filling).setRegion},
		"Coverage.Spatial": {set: func(f *Filling, value string, c Column) error {
			if err := f.setRegion(value, c); err != nil {
				f.VO.Spatial = value
				f.Warnf("Coverage.Spatial is kept as text, and no search of the sky will find it: %v", err)
			}
			return nil
		}},
		"exposure exposure_time": {base: "s", set: func(f *Filling, value string, c Column) error {
			seconds, err := Quantity(value, c.unit, c.base)
			if match := quantity.FindStringSubmatch(value); err == nil && c.unit+match[2] == "" {
				err = errors.New(`it could be in s or in ks; name the unit, as in "58.5 ks" or in the heading "exposure (ks)"`)
			} else if seconds < 0 {
				err = errors.New("it cannot be negative")
			}
			addItem(&f.Sizes, Exposure(seconds))
			return err
		}},
	}
	for _, dateType := range datacite.Terms("dateType") {
		if dateType != "Other" && dateType != "Coverage" {
			all[dateType+" date_"+dateType+" "+dateType+"_date"] = date(dateType)
		}
	}
	return all
}

func (f *Filling) setRegion(value string, _ Column) error {
	region, err := sky.ParseRegion(value)
	if err == nil {
		f.Sky = sky.Region{Position: cmp.Or(region.Position, f.Sky.Position), Radius: cmp.Or(region.Radius, f.Sky.Radius), Polygons: append(f.Sky.Polygons, region.Polygons...)}
	}
	return err
}

func relationColumns() map[string]Column {
	all := map[string]Column{
		"Relationship":   text(func(f *Filling) *string { return &f.relationship }),
		"RelationshipID": list(names, func(f *Filling) *[]string { return &f.relatives }, same),
	}
	for _, kind := range declarable[1:] {
		all[kind] = list(names, func(f *Filling) *[]Relationship { return &f.Relationships }, func(id string) Relationship { return Relationship{kind, id} })
	}
	all["sources"] = all[DerivedFrom]
	return all
}
