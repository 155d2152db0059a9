package intake

import (
	"slices"
	"strings"
	"sync"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/sky"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
)

// exportGroup is one column of an export, or several that are read together. It shows a single field.
type exportGroup struct {
	headings []string
	// keys are those of the columns that the headings name.
	keys []string
	show func(*record.Description) []string
}

// cellsOf returns empty cells if one of them would not come back from a file as it is.
func (g exportGroup) cellsOf(d *record.Description) []string {
	cells := g.show(d)
	if cells == nil || slices.ContainsFunc(cells, func(cell string) bool { return cell != "" && !table.Keeps(cell) }) {
		return make([]string, len(g.headings))
	}
	return cells
}

func columnsOf(show func(*record.Description) []string, headings ...string) exportGroup {
	group := exportGroup{headings: headings, show: show}
	for _, heading := range headings {
		column, _ := record.ColumnNamed(heading)
		group.keys = append(group.keys, column.Key)
	}
	return group
}

func columnOf(heading string, show func(*record.Description) string) exportGroup {
	return columnsOf(func(d *record.Description) []string { return []string{show(d)} }, heading)
}

// exportGroups are in the order of the table.
var exportGroups = sync.OnceValue(func() []exportGroup {
	type d = record.Description
	return []exportGroup{
		columnOf("identifier", func(d *d) string { return d.Identifier }),
		columnOf("id", func(d *d) string { return d.ID }),
		columnOf("class", func(d *d) string { return string(d.Class) }),
		titleColumn("title", ""),
		titleColumn("subtitle", "Subtitle"),
		columnsOf(showCreators, "creator", "orcid", "affiliation", "ror"),
		columnOf("publisher", func(d *d) string { return d.Publisher.Text }),
		columnOf("year", func(d *d) string { return d.PublicationYear }),
		columnOf("url", func(d *d) string { return d.URL }),
		columnOf("abstract", (*d).Abstract),
		subjectColumn("subject", ""),
		subjectColumn("target", record.TargetScheme),
		contributorColumn("observer", "ProjectLeader"),
		contributorColumn("contributor", "Other"),
		dateColumn("Collected"), dateColumn("Created"), dateColumn("Available"), dateColumn("Issued"),
		dateColumn("Updated"),
		columnOf("version", func(d *d) string { return d.Version }),
		columnsOf(showLicence, "licence", "licence_url", "licence_id"),
		columnsOf(showFunding, "funder", "funder_id", "award"),
		columnOf("size", func(d *d) string { return showSizes(d, false) }),
		columnOf("exposure", func(d *d) string { return showSizes(d, true) }),
		columnOf("format", func(d *d) string { return joined(d.Formats) }),
		columnsOf(showPosition, "ra (deg)", "dec (deg)"),
		columnOf("radius (deg)", showRadius),
		columnOf("footprint", func(d *d) string { return sky.Region{Polygons: d.Sky.Polygons}.String() }),
		columnOf("facility", func(d *d) string { return joined(d.VO.Facility) }),
		columnOf("instrument", func(d *d) string { return joined(d.VO.Instrument) }),
		columnOf("band", func(d *d) string { return joined(d.VO.Spectral) }),
		columnOf("wavelength_min (m)", func(d *d) string { return showNumber(d.VO.MinimumWavelength) }),
		columnOf("wavelength_max (m)", func(d *d) string { return showNumber(d.VO.MaximumWavelength) }),
		columnOf("start_time", func(d *d) string { return d.VO.StartTime }),
		columnOf("stop_time", func(d *d) string { return d.VO.StopTime }),
		columnOf("language", func(d *d) string { return d.Language }),
		columnOf("resource_type_general", func(d *d) string { return d.Types.General }),
		columnOf("resource_type", func(d *d) string { return d.Types.Text }),
		columnOf("alias", func(d *d) string { return joined(d.Aliases) }),
		columnOf("link", showLinks),
		columnOf("entry_url", func(d *d) string { return d.EntryURL }),
		columnOf("aggregation", func(d *d) string { return d.Aggregation }),
		columnOf(record.DerivedFrom, showSources),
	}
})

// joined keeps the place of an empty item, unless all are empty.
func joined(items []string) string {
	if strings.Join(items, "") == "" {
		return ""
	}
	return strings.TrimSpace(strings.Join(items, "; "))
}

func titleColumn(heading, kind string) exportGroup {
	return columnOf(heading, func(d *record.Description) string {
		for _, title := range d.Titles {
			if title.Type == kind {
				return title.Text
			}
		}
		return ""
	})
}

func subjectColumn(heading, scheme string) exportGroup {
	return columnOf(heading, func(d *record.Description) string {
		var texts []string
		for _, subject := range d.Subjects {
			if subject.Scheme == scheme {
				texts = append(texts, subject.Text)
			}
		}
		return joined(texts)
	})
}

func contributorColumn(heading, role string) exportGroup {
	return columnOf(heading, func(d *record.Description) string {
		var names []string
		for _, contributor := range d.Contributors {
			if contributor.Role == role {
				names = append(names, showName(contributor.Text))
			}
		}
		return joined(names)
	})
}

func dateColumn(dateType string) exportGroup {
	return columnOf(strings.ToLower(dateType), func(d *record.Description) string { return d.Date(dateType) })
}

// showName puts braces around a name that might be read as several.
func showName(name string) string {
	if people, isSure := record.SplitAuthors(name); len(people) > 1 || !isSure {
		return "{" + name + "}"
	}
	return name
}

func showCreators(d *record.Description) []string {
	var names, orcids, affiliations, rors []string
	for _, creator := range d.Creators {
		names = append(names, showName(creator.Text))
		orcids = append(orcids, orcidOf(creator))
		var own, ownRORs []string
		for _, affiliation := range creator.Affiliations {
			own = append(own, affiliation.Text)
			ror := ""
			if strings.EqualFold(affiliation.Scheme, "ROR") {
				ror = affiliation.Identifier
			}
			ownRORs = append(ownRORs, ror)
		}
		affiliations = append(affiliations, withBars(own))
		rors = append(rors, withBars(ownRORs))
	}
	return []string{joined(names), joined(orcids), joined(affiliations), joined(rors)}
}

func withBars(items []string) string {
	if strings.Join(items, "") == "" {
		return ""
	}
	return strings.TrimSpace(strings.Join(items, " | "))
}

func orcidOf(party datacite.Party) string {
	for _, id := range party.Identifiers {
		if strings.EqualFold(id.Scheme, "ORCID") {
			return id.Text
		}
	}
	return ""
}

func showLicence(d *record.Description) []string {
	if len(d.RightsList) == 0 {
		return nil
	}
	licence := d.RightsList[0]
	if !strings.EqualFold(licence.Scheme, "SPDX") {
		licence.Identifier = ""
	}
	return []string{licence.Text, licence.URI, licence.Identifier}
}

func showFunding(d *record.Description) []string {
	var funders, ids, awards []string
	for _, reference := range d.FundingReferences {
		funders = append(funders, reference.Funder)
		ids = append(ids, reference.Identifier)
		awards = append(awards, reference.AwardNumber)
	}
	return []string{joined(funders), joined(ids), joined(awards)}
}

// showSizes shows either the exposure times or all other sizes.
func showSizes(d *record.Description, wantExposure bool) string {
	var sizes []string
	for _, size := range d.Sizes {
		if amount, isExposure := strings.CutSuffix(size, " Exposure Time"); isExposure == wantExposure {
			sizes = append(sizes, amount)
		}
	}
	return joined(sizes)
}

func showNumber(number *float64) string {
	if number == nil {
		return ""
	}
	return textio.FormatFloat(*number, 64)
}

func showPosition(d *record.Description) []string {
	if d.Sky.Position == nil {
		return nil
	}
	return []string{showNumber(&d.Sky.Position.RA), showNumber(&d.Sky.Position.Dec)}
}

func showRadius(d *record.Description) string {
	if d.Sky.Radius == 0 {
		return ""
	}
	return showNumber(&d.Sky.Radius)
}

func showLinks(d *record.Description) string {
	var urls []string
	for _, link := range d.Links {
		urls = append(urls, link.URL)
	}
	return withBars(urls)
}

func showSources(d *record.Description) string {
	var sources []string
	for _, relationship := range d.Relationships {
		if relationship.Type == record.DerivedFrom {
			sources = append(sources, relationship.Identifier)
		}
	}
	return joined(sources)
}
