package export

import (
	"cmp"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
)

// Address returns where a related identifier leads, or "".
func Address(v *record.View, r record.Relation) string {
	switch id, err := identifier.Parse(r.Identifier); {
	case r.Number != 0:
		return v.Gateway + record.Path(r.Identifier)
	case err != nil:
		return webAddress(r.Identifier)
	default:
		return cmp.Or(id.DOIURL(), v.Gateway+"/resolve/"+id.Escaped())
	}
}

func webAddress(text string) string {
	if strings.HasPrefix(text, "https://") || strings.HasPrefix(text, "http://") {
		return text
	}
	return ""
}
