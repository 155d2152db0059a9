package export

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/tex"
	"github.com/datagate/datagate/internal/format/textio"
)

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
