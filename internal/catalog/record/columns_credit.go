package record

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// creditParts are the cells whose items go, one by one, with the creators, the funders or the licence.
type creditParts struct {
	orcids, affiliations, rors                string
	funderIDs, awards, awardTitles, awardURLs string
	licenceURL, licenceID                     string
	// creators are all that the row names, with those that it names twice.
	creators []string
}

func splitNames(f *Filling, cell string, c Column) []string {
	if strings.Contains(c.separators, ",") {
		return splitAt(c.separators, cell)
	}
	people, isSure := SplitAuthors(cell)
	if !isSure {
		f.Warnf(`%s: %.80q is read as %s; put ";" between names, or braces around one name, to settle it`,
			f.heading(c.Key), cell, countOf(len(people), "name"))
	}
	return people
}

func (all columnSet) addCredit() {
	people := func(c Column) Column {
		c.split = splitNames
		c.honour = accepting("name", "names", "family", "given", "last", "first", "surname", "last name", "first name")
		return c
	}
	all.add("creator creators author authors", people(Column{Field: "creators", separators: nameSeparators,
		set: func(f *Filling, name string, _ Column) error {
			f.credit.creators = append(f.credit.creators, name)
			return nil
		}}))
	contributor := func(role string) Column {
		return people(listColumn(partOf("contributors", role), nameSeparators,
			func(f *Filling) *[]datacite.Contributor { return &f.Contributors },
			func(name string) datacite.Contributor {
				return datacite.Contributor{Party: datacite.Parties(name)[0], Role: role}
			}))
	}
	for _, role := range datacite.Terms("contributorType") {
		if role != "Other" {
			all.add(role+" contributor_"+role, contributor(role))
		}
	}
	all.add("contributor contributors", contributor("Other"))
	all.add("observer pi pi_name", contributor("ProjectLeader"))

	identifiers := func(c Column) Column {
		c.Holds = Literal
		c.honour = accepting("id", "url", "uri")
		return c
	}
	all.add("orcid orcids orcid_id creator_orcid creators_orcid author_orcid authors_orcid",
		identifiers(textColumn("creators.name_identifiers", func(f *Filling) *string { return &f.credit.orcids })))
	all.add("affiliation affiliations creator_affiliation author_affiliation",
		textColumn("creators.affiliation", func(f *Filling) *string { return &f.credit.affiliations }))
	all.add("ror rors ror_id affiliation_ror affiliations_ror creator_ror author_ror",
		identifiers(textColumn("creators.affiliation_identifier", func(f *Filling) *string { return &f.credit.rors })))
	all.add("publisher_ror", Column{Field: "publisher", set: func(f *Filling, value string, _ Column) error {
		f.Publisher.Scheme, f.Publisher.SchemeURI = "ROR", rorURI
		return setOnce(&f.Publisher.Identifier, value)
	}})
	all.addFunding()
	all.addRights()
}

const (
	orcidURI = "https://orcid.org"
	rorURI   = "https://ror.org"
)

func (all columnSet) addFunding() {
	const field = "funding_references"
	all.add("funder funders funder_name", Column{Field: field, separators: nameSeparators,
		set: func(f *Filling, name string, _ Column) error {
			f.FundingReferences = append(f.FundingReferences, datacite.Funding{Funder: name})
			return nil
		}})
	all.add("funder_id funder_identifier funder_ror funder_doi",
		textColumn(field, func(f *Filling) *string { return &f.credit.funderIDs }))
	all.add("award awards award_number award_id grant grants grant_number grant_id",
		textColumn(field, func(f *Filling) *string { return &f.credit.awards }).holding(OwnName))
	all.add("award_title grant_title", textColumn(field, func(f *Filling) *string { return &f.credit.awardTitles }))
	all.add("award_url award_uri grant_url",
		textColumn(field, func(f *Filling) *string { return &f.credit.awardURLs }).holding(Address))
}

func (all columnSet) addRights() {
	const field = "rights_list"
	all.add("licence license rights", listColumn(field, "", func(f *Filling) *[]datacite.Rights { return &f.RightsList },
		func(s string) datacite.Rights {
			if strings.HasPrefix(s, "http") && IsAbsoluteURI(s) {
				return datacite.Rights{URI: s}
			}
			return datacite.Rights{Text: s}
		}))
	all.add("licence_url licence_uri license_url license_uri rights_url rights_uri",
		textColumn(field, func(f *Filling) *string { return &f.credit.licenceURL }).holding(Address))
	all.add("licence_id license_id rights_identifier spdx spdx_id licence_spdx license_spdx rights_spdx",
		textColumn(field, func(f *Filling) *string { return &f.credit.licenceID }))
}

// itemsOf splits a cell whose items go with those of another, so an empty one keeps its place.
// Semicolons and lines outrank bars, which then set apart the values of one item.
func itemsOf(cell string) []string {
	if cell == "" {
		return nil
	}
	separator := "|"
	if strings.ContainsAny(cell, ";\n") {
		cell = strings.NewReplacer(";\n", ";", "\n", ";").Replace(cell)
		separator = ";"
	}
	items := strings.Split(cell, separator)
	for i, item := range items {
		items[i] = textio.Value(strings.TrimSpace(item))
	}
	return items
}

// itemPerOwner splits a cell into an item for each owner, such as an ORCID iD for each creator. If mayShare is
// set, a single owner has all items, with bars between them, and a single item is for all owners.
func (f *Filling) itemPerOwner(key, cell, ownerKey string, owners int, mayShare bool) []string {
	items := itemsOf(cell)
	if len(items) == owners+1 && items[owners] == "" {
		items = items[:owners]
	}
	perOwner := make([]string, owners)
	switch {
	case len(items) == 0:
	case owners == 0:
		f.Warnf("%s: it is left out, since it needs a name in %s", f.heading(key), f.heading(ownerKey))
	case len(items) == owners:
		return items
	case owners == 1 && mayShare:
		perOwner[0] = strings.Join(items, "|")
	case len(items) == 1 && mayShare:
		for i := range perOwner {
			perOwner[i] = items[0]
		}
	default:
		f.Warnf(`%s: it is left out, since it needs an item for each name in %s, in the same order `+
			`and with ";" between them; an item may be empty`, f.heading(key), f.heading(ownerKey))
	}
	return perOwner
}

// betweenIdentifiers finds the commas and spaces of a list of ORCID iDs or ROR ids, which hold neither.
var betweenIdentifiers = regexp.MustCompile(`\s*,\s*| +(h)`)

// finishCreators gives each creator its ORCID iD and its affiliations.
func (f *Filling) finishCreators() {
	identifiers := func(cell string) string {
		if strings.ContainsAny(cell, nameSeparators) {
			return cell
		}
		return betweenIdentifiers.ReplaceAllString(cell, ";$1")
	}
	// JSON may have given creators as objects, and these columns as shorthands.
	creators := slices.Concat(f.Creators, datacite.Parties(f.credit.creators...))
	orcids := f.itemPerOwner("orcid", identifiers(f.credit.orcids), "creator", len(creators), false)
	affiliations := f.itemPerOwner("affiliation", f.credit.affiliations, "creator", len(creators), true)
	// One ROR id cannot stand for several different affiliations.
	isOneList := len(itemsOf(f.credit.affiliations)) <= 1 || len(creators) == 1
	rors := f.itemPerOwner("ror", identifiers(f.credit.rors), "creator", len(creators), isOneList)
	given := len(f.Creators)
	f.Creators = nil
	for i, creator := range creators {
		if orcids[i] != "" {
			orcid := datacite.NameIdentifier{Text: orcids[i], Scheme: "ORCID", SchemeURI: orcidURI}
			creator.Identifiers = append(creator.Identifiers, orcid)
		}
		if creator.Affiliations == nil {
			creator.Affiliations = f.affiliationsOf(affiliations[i], rors[i])
		}
		if i < given {
			f.Creators = append(f.Creators, creator)
		} else {
			addItem(&f.Creators, creator)
		}
	}
}

// affiliationsOf pairs one creator's affiliations with their ROR ids.
func (f *Filling) affiliationsOf(nameList, rorList string) []datacite.Affiliation {
	names, rors := itemsOf(nameList), itemsOf(rorList)
	if names != nil && rors != nil && len(names) != len(rors) {
		f.Warnf("%s: it is left out, since it needs an item for each name in %s",
			f.heading("ror"), f.heading("affiliation"))
		rors = nil
	}
	var affiliations []datacite.Affiliation
	for i := range max(len(names), len(rors)) {
		affiliation := datacite.Affiliation{Text: itemAt(names, i)}
		if ror := itemAt(rors, i); ror != "" {
			affiliation.Identifier = ror
			affiliation.Scheme, affiliation.SchemeURI = "ROR", rorURI
		}
		if affiliation.Text != "" || affiliation.Identifier != "" {
			affiliations = append(affiliations, affiliation)
		}
	}
	return affiliations
}

func itemAt(items []string, i int) string {
	if i < len(items) {
		return items[i]
	}
	return ""
}

// finishFunding makes a reference of each award, and of each funder that has none.
func (f *Filling) finishFunding() {
	funders := f.FundingReferences
	perFunder := func(key, cell string) []string {
		return f.itemPerOwner(key, cell, "funder", len(funders), len(funders) == 1)
	}
	ids := f.itemPerOwner("funder_id", f.credit.funderIDs, "funder", len(funders), false)
	awards := perFunder("award", f.credit.awards)
	titles := perFunder("award_title", f.credit.awardTitles)
	urls := perFunder("award_url", f.credit.awardURLs)
	f.FundingReferences = nil
	for i, funder := range funders {
		if ids[i] != "" {
			funder.Identifier, funder.Type = ids[i], funderIDType(ids[i])
		}
		numbers, titles, urls := itemsOf(awards[i]), itemsOf(titles[i]), itemsOf(urls[i])
		for j := range max(1, len(numbers), len(titles), len(urls)) {
			reference := funder
			reference.AwardNumber = cmp.Or(itemAt(numbers, j), funder.AwardNumber)
			reference.AwardTitle = cmp.Or(itemAt(titles, j), funder.AwardTitle)
			reference.AwardURI = cmp.Or(itemAt(urls, j), funder.AwardURI)
			// Only the last few are compared, so that a long list takes no longer for each item.
			recent := f.FundingReferences[max(0, len(f.FundingReferences)-50):]
			if !slices.Contains(recent, reference) {
				f.FundingReferences = append(f.FundingReferences, reference)
			}
		}
	}
}

var rorID = regexp.MustCompile(`(?i)ror\.org/|^0[a-z\d]{6}\d\d$`)

func funderIDType(id string) string {
	switch {
	case rorID.MatchString(id):
		return "ROR"
	case strings.Contains(id, "10.13039/"):
		return "Crossref Funder ID"
	}
	return "Other"
}

// finishRights adds the licence's address and its SPDX identifier to the licence that the row names.
func (f *Filling) finishRights() {
	if f.credit.licenceURL == "" && f.credit.licenceID == "" {
		return
	}
	if f.RightsList == nil {
		f.RightsList = []datacite.Rights{{}}
	}
	licence := &f.RightsList[0]
	if f.credit.licenceURL != "" {
		if err := setOnce(&licence.URI, f.credit.licenceURL); err != nil {
			f.Problemf("%s: %v", f.heading("licence_url"), err)
		}
	}
	if f.credit.licenceID != "" {
		licence.Identifier = f.credit.licenceID
		licence.Scheme, licence.SchemeURI = "SPDX", "https://spdx.org/licenses/"
		licence.Text = cmp.Or(licence.Text, licence.Identifier)
	}
}
