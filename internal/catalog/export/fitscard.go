package export

import (
	"github.com/datagate/datagate/internal/format/fits"
)

// FITSCard returns the lines of the header card that names the record.
func FITSCard(doi string) []string { return fits.TextCards("DS_IDENT", doi, "Dataset Identifier: DOI") }
