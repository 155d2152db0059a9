package catalog_test

import (
	"encoding/json"
	"testing"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
)

func TestTheRulesNeitherChangeNorBlockAnAdoptedCollection(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		const doi = "10.5555/collection.7"
		w.options.Repositories[0].Classes["collection"] = config.Class{
			Mandated: []string{"subjects", "language"}, Default: json.RawMessage(`{"language": "en"}`),
		}
		w.must(w.reopen())
		w.gives(publishA, "id,title\n1,a\n2,b", "created")
		found := w.read(collectionXML(doi, "HasPart 10.5555/00001", "IsCitedBy "+paper))
		found[0].Adoption = record.Adoption{System: "https://datacite.example", State: datacite.Findable}
		found[0].Registration = record.Registered
		_, err := w.Import(w.ctx, keeperA, publishA, found)
		w.must(err)

		const exported = `{"identifier": "` + doi + `", "title": "Ours", "related_identifiers": [
			{"related_identifier": "10.5555/00001", "related_identifier_type": "DOI", "relation_type": "HasPart"},
			{"related_identifier": "` + paper + `", "related_identifier_type": "DOI", "relation_type": "IsCitedBy"}]}`
		w.gives(publishA, exported, "unchanged")
		w.cites(keeperA, publishA, catalog.Citing{Article: paper, Datasets: []string{"2"}}, "updated "+doi+" 2")
	})
}
