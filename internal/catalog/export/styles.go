package export

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// institution finds a name whose comma does not part a family name from a given one.
var institution = regexp.MustCompile(`(?i)univers|institu|cent(er|re|ro)\b|observato|survey|department|laborator|` +
	`network|agency|\b(of|for|and|inc|ltd|gmbh|team)\b|[()/&\d]`)

// personalName splits a person's name, and returns nothing for anybody else.
func personalName(name datacite.Name) (family, given string) {
	if name.Type == "Organizational" {
		return "", ""
	}
	if name.Family != "" {
		return textio.OneLine(name.Family), textio.OneLine(name.Given)
	}
	family, given, found := strings.Cut(name.Text, ",")
	hasOneComma := found && !strings.Contains(given, ",")
	if hasOneComma && (name.Type == "Personal" || !institution.MatchString(name.Text)) {
		return textio.OneLine(family), textio.OneLine(given)
	}
	return "", ""
}

// ReadsAsPerson reports whether a name that has no type is cited as Family, Given.
func ReadsAsPerson(name string) bool {
	family, _ := personalName(datacite.Name{Text: name})
	return family != ""
}

// IsPublication reports whether a DOI's type is that of a text, and not of data.
func IsPublication(types datacite.Types) bool {
	return slices.Contains([]string{
		"JournalArticle", "DataPaper", "ConferencePaper", "Preprint", "Book", "BookChapter", "Report",
		"Dissertation", "Text",
	}, types.General)
}

var givenName = regexp.MustCompile(`(\pL)[\pL\pM']*\.?\s*`)

// initials returns "J.-P. M." for Jean-Pierre Marie.
func initials(given string) string {
	return strings.TrimSpace(strings.ReplaceAll(givenName.ReplaceAllString(given, "$1. "), " -", "-"))
}

// sentences ends each part with one full stop, and leaves out the empty ones.
func sentences(parts ...string) string {
	var text strings.Builder
	for _, part := range parts {
		part = strings.TrimSuffix(textio.OneLine(part), ".")
		if part != "" {
			text.WriteString(part + ". ")
		}
	}
	return text.String()
}

// FDSN returns the citation that FDSN recommends for a seismic network.
func FDSN(v *record.View) string {
	creators := strings.Join(v.CreatorNames(), "; ")
	if len(v.Creators) > 2 {
		family, given := personalName(v.Creators[0].Name)
		creators = cmp.Or(strings.TrimSpace(initials(given)+" "+family), v.CreatorNames()[0]) + " et al."
	}
	// CSL has no place for the type, which is then the recommended one.
	kind := cmp.Or(strings.Trim(v.Types.General+"/"+v.Types.Text, "/"), "Other/Seismic network")
	year := cmp.Or(v.PublicationYear, "n.d.")
	work := sentences(v.Title(), v.Publisher.Text, kind)
	return strings.TrimSpace(fmt.Sprintf("%s (%s): %sdoi:%s", creators, year, work, v.Identifier))
}

// APA returns the citation of a data set, or of a publication that stands for one,
// in the style of APA's seventh edition.
func APA(v *record.View) string {
	var names []string
	for _, creator := range v.Creators {
		family, given := personalName(creator.Name)
		names = append(names, cmp.Or(strings.Trim(family+", "+initials(given), ", "), creator.Text))
	}
	last := len(names) - 1
	switch {
	case last >= maxCitedCreators:
		names = append(names[:maxCitedCreators-1:maxCitedCreators-1], ". . . "+names[last])
	case last > 0:
		names[last] = "& " + names[last]
	}
	title := strings.TrimSuffix(v.Title(), ".") + " [Data set]"
	source := v.Publisher.Text
	if IsPublication(v.Types) {
		title = v.Title()
		for _, item := range v.RelatedItems {
			if item.Relation == "IsPublishedIn" && len(item.Titles) > 0 {
				source = item.Titles[0].Text
			}
		}
	}
	return sentences(strings.Join(names, ", "), "("+cmp.Or(v.PublicationYear, "n.d.")+")", title, source) + v.CiteAs
}
