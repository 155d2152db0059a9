package export

import (
	"cmp"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
)

// Address returns where a related identifier leads, or "".
func Address(v *record.View, r record.Relation) string {
	if isRecordHere := r.Number != 0; isRecordHere {
		return v.Gateway + record.Path(r.Identifier)
	}
	id, err := identifier.Parse(r.Identifier)
	if err != nil {
		return webAddress(r.Identifier)
	}
	return cmp.Or(id.DOIURL(), v.Gateway+"/resolve/"+id.Escaped())
}

// webAddress returns the text if a page may link to it, and otherwise "".
func webAddress(text string) string {
	if strings.HasPrefix(text, "https://") || strings.HasPrefix(text, "http://") {
		return text
	}
	return ""
}
