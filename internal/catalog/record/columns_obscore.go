package record

import (
	"cmp"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// productTypes has the VO's type for each of ObsCore's that is named otherwise.
var productTypes = map[string]string{
	"timeseries": "LightCurve", "event": "EventList", "sed": "Spectrum", "measurements": "Catalog",
	"visibility": "Observation",
}

// addObsCore adds the columns of the IVOA's ObsCore table, each in the unit that the standard
// gives it. Names such as obs_id, s_ra and access_url are among the usual spellings.
func (all columnSet) addObsCore() {
	for name, usualName := range map[string]string{
		"obs_title": "title", "obs_creator_name": "creator", "obs_release_date": "available",
		"obs_creation_date": "created", "facility_name": "Facility", "instrument_name": "Instrument",
		"o_ucd": "UCD", "em_res_power": "Resolution.Spectral",
		"bib_reference": "Source", "data_rights": "rights",
	} {
		all.alias(name, all.named(usualName))
	}
	for _, measure := range []struct{ name, usualName, unit string }{
		{"t_exptime", "exposure", "s"}, {"t_resolution", "Resolution.Temporal", "s"},
		{"em_min", "wavelength_min", "m"}, {"em_max", "wavelength_max", "m"},
		{"s_resolution", "Resolution.Spatial", "arcsec"}, {"access_estsize", "size", "kB"},
	} {
		c := all.named(measure.usualName)
		c.unit = measure.unit
		all.alias(measure.name, c)
	}
	for spellings, usualName := range map[string]string{
		"t_min mjd_start mjd_beg": "start_time", "t_max mjd_end mjd_stop": "stop_time", "mjd_obs": "collected",
	} {
		c := all.named(usualName)
		c.honour = honourMJD
		all.alias(spellings, c)
	}
	// It is one media type, which may have parameters after a semicolon.
	format := all.named("format")
	format.separators = ""
	all.alias("access_format", format)
	all.add("s_fov", Column{Field: "sky.radius", base: "deg", honour: honourUnit,
		set: func(f *Filling, value string, c Column) (err error) {
			f.position.fieldOfView, err = Quantity(value, c.unit, c.base)
			return err
		}})
	all.add("obs_collection", subjectColumn("Collection"))
	all.add("dataproduct_type", listColumn("vo.Type", wordSeparators, func(f *Filling) *[]string { return &f.VO.Type },
		func(product string) string { return cmp.Or(productTypes[strings.ToLower(product)], product) }))
	// As an alternate identifier it becomes an alias if it is the repository's own, and refuses no record if not.
	all.add("obs_publisher_did", listColumn("alternate_identifiers", "",
		func(f *Filling) *[]datacite.AlternateIdentifier { return &f.AlternateIdentifiers },
		func(id string) datacite.AlternateIdentifier {
			return datacite.AlternateIdentifier{Text: textio.OneLine(id), Type: "obs_publisher_did"}
		}))
}
