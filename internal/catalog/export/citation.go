package export

import (
	"cmp"
	"fmt"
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
