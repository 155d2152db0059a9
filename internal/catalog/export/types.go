package export

import (
	"github.com/datagate/datagate/internal/catalog/record"
)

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
