package export

import (
	"fmt"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/textio"
)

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
