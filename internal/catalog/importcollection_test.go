package catalog_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/format/datacite"
)

func collectionXML(doi string, related ...string) string {
	m := datacite.Metadata{
		Titles:          []datacite.Title{{Text: "Ours"}},
		PublicationYear: "2019",
		Types:           datacite.Types{General: "Collection"},
	}
	for _, pair := range related {
		relation, name, _ := strings.Cut(pair, " ")
		m.RelatedIdentifiers = append(
			m.RelatedIdentifiers,
			datacite.RelatedIdentifier{Text: name, Type: "DOI", Relation: relation},
		)
	}
	return string(m.XML(doi))
}

func TestAnArchivesOwnCollectionKeepsItsDOI(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		const own, first, second = "10.5555/collection.77", "HasPart 10.5555/00001", "HasPart 10.5555/00002"
		document := collectionXML(own, first, second, "IsCitedBy "+paper)
		w.gives(publishA, document, "no dataset has the identifier 10.5555/00001")
		w.gives(publishA, "id,title\n1,a\n2,b\n3,c", "created")
		w.gives(publishA, document, "created "+own+" published")
		w.gives(publishA, document, "unchanged")
		w.gives(publishA, string(w.view(own).DataCite().XML(own)), "unchanged")
		v := w.view(own)
		w.wantFacts(fmt.Sprintln(v.Class, v.Title(), v.Date("Created"), v.Papers[0].DOI), "collection Ours 2019 "+paper+"\n")
		w.wantRelated("10.5555/00002", "IsPartOf "+own, "IsCitedBy "+paper)
		w.cites(keeperA, publishA, catalog.Citing{Article: paper, Datasets: []string{"3"}}, "updated "+own+" 3")
		w.cites(
			keeperA,
			publishA,
			catalog.Citing{Article: "10.1234/next", Datasets: []string{"3"}},
			"created 10.5555/collection.78",
		)

		w.gives(publishA, collectionXML("10.5555/again", first, "IsCitedBy "+paper), "has the collection "+own+" already")
		w.gives(
			publishA,
			collectionXML("10.5555/survey", first, "IsCitedBy 10.1234/x", "IsCitedBy 10.1234/y"),
			"import-bibliography",
		)
		w.wantFacts(string(w.view("10.5555/survey").Class), "object")
		for doi, want := range map[string]string{
			own: "names another record", "10.5556/c": "outside the repository", "ADS/Sa.A#c": "is none",
		} {
			w.cites(keeperA, publishA, catalog.Citing{Article: "10.1234/named", Identifier: doi, Datasets: []string{"1"}}, want)
		}
		for _, effect := range []string{"created", "unchanged"} {
			w.cites(
				keeperA,
				publishA,
				catalog.Citing{Article: "10.1234/named", Identifier: "doi:10.5555/old", Datasets: []string{"1"}},
				effect+" 10.5555/old 1",
			)
		}
	})
}

func TestADatasetsOwnPaperIsSaidNotToCount(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		const cited = `{"id": 1, "title": %q, "related_identifiers": {"related_identifier": "` + paper + `",
			"related_identifier_type": "DOI", "relation_type": "IsCitedBy"}}`
		w.gives(publishA, fmt.Sprintf(cited, "a"), "records import-bibliography")
		w.cites(keeperA, publishA, catalog.Citing{Article: paper, Datasets: []string{"1"}}, "created")
		w.gives(publishA, fmt.Sprintf(cited, "b"), "updated 10.5555/00001 published []")
	})
}
