package export

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/tex"
	"github.com/datagate/datagate/internal/format/textio"
)

// maxCitedCreators is APA's limit.
const maxCitedCreators = 20

// Citation returns the record as a list of references has it.
func Citation(v *record.View) string {
	if v.Class == record.Network {
		return FDSN(v)
	}
	names := v.CreatorNames()
	if len(names) > maxCitedCreators {
		names = append(names[:maxCitedCreators], "et al.")
	}
	work := v.Title()
	if v.Version != "" {
		work += " (Version " + textio.OneLine(v.Version) + ")"
	}
	byline := fmt.Sprintf("%s (%s)", strings.Join(names, "; "), cmp.Or(v.PublicationYear, "n.d."))
	return sentences(byline, work+" ["+citedType(v)+"]", v.Publisher.Text) + v.CiteAs
}

// citedType returns the words in brackets after a citation's title.
func citedType(v *record.View) string {
	switch v.Types.General {
	case "Dataset":
		return "Data set"
	case "Collection":
		return "Data collection"
	case "Other":
		return cmp.Or(textio.OneLine(v.Types.Text), "Other")
	}
	return v.Types.General
}

// Macro returns the AASTeX macro that links to the record.
func Macro(v *record.View) string {
	link := v.CiteAs
	// Until the DOI resolves, the link uses an alias, which a publisher can verify.
	if v.Registration != record.Registered && len(v.Aliases) > 0 {
		link = v.Gateway + "/resolve/" + identifier.Escape(v.Aliases[0])
	}
	return fmt.Sprintf(`\dataset[%s]{%s}`, tex.Text(cmp.Or(v.VO.ShortName, v.Title())), tex.URL(link))
}

type cslName struct {
	Family  string `json:"family,omitempty"`
	Given   string `json:"given,omitempty"`
	Literal string `json:"literal,omitempty"`
}

type cslDate struct {
	Parts [][]int `json:"date-parts"`
}

type cslItem struct {
	ID        string    `json:"id"`
	Type      string    `json:"type"`
	Title     string    `json:"title"`
	Author    []cslName `json:"author,omitempty"`
	Issued    *cslDate  `json:"issued,omitempty"`
	Publisher string    `json:"publisher,omitempty"`
	Version   string    `json:"version,omitempty"`
	Abstract  string    `json:"abstract,omitempty"`
	Keyword   string    `json:"keyword,omitempty"`
	Language  string    `json:"language,omitempty"`
	DOI       string    `json:"DOI"`
	URL       string    `json:"URL"`
}

// typeNames are what three vocabularies call one type of resource.
type typeNames struct{ csl, ris, schemaOrg string }

// typeNamesByGeneral goes by DataCite's resourceTypeGeneral.
var typeNamesByGeneral = map[string]typeNames{
	"Dataset":     {"dataset", "DATA", "Dataset"},
	"Collection":  {"dataset", "DATA", "Dataset"},
	"Software":    {"software", "COMP", "SoftwareSourceCode"},
	"Image":       {"graphic", "FIGURE", "ImageObject"},
	"Audiovisual": {"motion_picture", "MPCT", "VideoObject"},
	"Report":      {"report", "RPRT", "Report"},
	"Book":        {"book", "BOOK", "Book"},
}

func typeNamesOf(v *record.View) typeNames {
	if v.Class == record.Network {
		return typeNamesByGeneral["Dataset"]
	}
	if names, found := typeNamesByGeneral[v.Types.General]; found {
		return names
	}
	return typeNames{"document", "GEN", "CreativeWork"}
}

func csl(v *record.View) []byte {
	item := cslItem{
		ID:        v.CiteAs,
		Type:      typeNamesOf(v).csl,
		Title:     v.Title(),
		Publisher: v.Publisher.Text,
		Version:   v.Version,
		Abstract:  textio.OneLine(v.Abstract()),
		Keyword:   strings.Join(v.SubjectTexts(), ", "),
		Language:  v.Language,
		DOI:       v.Identifier,
		URL:       v.CiteAs,
	}
	if year, err := strconv.Atoi(v.PublicationYear); err == nil {
		item.Issued = &cslDate{[][]int{{year}}}
	}
	for _, creator := range v.Creators {
		var name cslName
		name.Family, name.Given = personalName(creator.Name)
		if name.Family == "" {
			name = cslName{Literal: textio.OneLine(creator.Text)}
		}
		item.Author = append(item.Author, name)
	}
	return indentedJSON(item)
}

var (
	notInKey = regexp.MustCompile(`[^A-Za-z0-9.:/-]`)
	// bibText writes braces without any, since BibTeX counts escaped ones too.
	bibText = strings.NewReplacer(`\{`, `\textbraceleft{}`, `\}`, `\textbraceright{}`, "{]}", "]")
	// bibSeparator finds what BibTeX would split a name at.
	bibSeparator = regexp.MustCompile(`(?i)\band\b|,`)
)

// BibTeX returns the record as an entry of the type misc.
func BibTeX(v *record.View) []byte {
	text := func(s string) string { return bibText.Replace(tex.Text(textio.OneLine(s))) }
	var authors []string
	for _, creator := range v.Creators {
		if family, given := personalName(creator.Name); family != "" && !bibSeparator.MatchString(family+" "+given) {
			authors = append(authors, strings.TrimSuffix(text(family)+", "+text(given), ", "))
		} else {
			authors = append(authors, "{"+text(creator.Text)+"}")
		}
	}
	entry := "@misc{" + notInKey.ReplaceAllString(v.Identifier, "-")
	for _, field := range []struct{ name, value string }{
		{"author", strings.Join(authors, " and ")},
		{"title", "{" + text(v.Title()) + "}"},
		{"publisher", text(v.Publisher.Text)},
		{"year", v.PublicationYear},
		{"version", text(v.Version)},
		{"doi", tex.PercentEncode(v.Identifier)},
		{"url", tex.PercentEncode(v.CiteAs)},
	} {
		if field.value != "" {
			entry += fmt.Sprintf(",\n  %-9s = {%s}", field.name, field.value)
		}
	}
	return []byte(entry + "\n}\n")
}

func ris(v *record.View) (out []byte) {
	add := func(tag string, values ...string) {
		for _, value := range values {
			if line := textio.OneLine(value); line != "" {
				out = fmt.Appendf(out, "%s  - %s\r\n", tag, line)
			}
		}
	}
	add("TY", typeNamesOf(v).ris)
	add("TI", v.Title())
	for _, creator := range v.Creators {
		add("AU", risName(creator.Name))
	}
	add("PY", v.PublicationYear)
	add("PB", v.Publisher.Text)
	add("ET", v.Version)
	add("AB", v.Abstract())
	add("KW", v.SubjectTexts()...)
	add("LA", v.Language)
	add("DO", v.Identifier)
	add("UR", v.CiteAs)
	return append(out, "ER  - \r\n"...)
}
