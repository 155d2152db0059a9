package catalog_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

const (
	catalogDOI  = "10.5555/cat.2"
	someCatalog = `{"identifier": "` + catalogDOI + `", "version": "2.0", "entry_url": "https://a.example/?name={entry}"}`
)

func TestAnEntryIsDecodedOnceAndKeepsResolving(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(publishA, someCatalog, "created")
		w.must(w.Register(w.ctx, catalogDOI, record.Registered))
		w.refused(
			"entry_url: a published catalog",
		)(
			w.Replace(w.ctx, keeperA, named(catalogDOI), w.read(`{"version": "2.0"}`)[0]),
		)
		for entry, want := range map[string]string{"2CXO%20J1+2": "2CXO%20J1%2B2", "50%": "50%25", "a%2520b": "a%2520b"} {
			w.wantVerdict(catalogDOI+"#"+entry, "known", "https://a.example/?name="+want)
		}
		w.wantVerdict(catalogDOI+"#%2E%2E", "unknown")
		for _, name := range []string{"#2CXO%20J1", "#2CXO J1"} {
			_, entry, err := w.Entry(w.ctx, catalogDOI+name)
			w.wantFacts(fmt.Sprint(entry, err), "2CXO J1<nil>")
		}
	})
}

func TestACollectionListsTheEntriesThatItsPaperCites(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(publishA, someCatalog, "created")
		cite := func(replace bool, effect, want string, entries ...string) {
			citing := catalog.Citing{Article: paper, Replace: replace}
			for _, entry := range entries {
				citing.Datasets = append(citing.Datasets, catalogDOI+entry)
			}
			w.cites(keeperA, publishA, citing, effect+" "+collection+" 1")
			w.wantFacts(strings.Join(w.view(collection).Relations[0].Entries, ","), want)
		}
		cite(false, "created", "2CXO J1,J2", "#J2", "#2CXO%20J1")
		cite(false, "unchanged", "2CXO J1,J2", "#2CXO J1", "")
		cite(false, "updated", "2CXO J1,J2,J3", "#J3")
		w.gives(publishA, string(w.view(collection).DataCite().XML(collection)), "unchanged")
		cite(true, "updated", "J3", "#J3")
		cite(true, "unchanged", "J3", "#J3")
	})
}

func TestAPublishedCatalogKeepsItsVersion(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(draftA, strings.Replace(someCatalog, "2.0", "1.9", 1), "created")
		w.gives(publishA, someCatalog, "updated")
		w.gives(publishA, strings.Replace(someCatalog, "2.0", "2.1", 1), "IsNewVersionOf "+catalogDOI)
		w.refused("IsNewVersionOf")(w.Reprocess(w.ctx, keeperA, named(catalogDOI), w.read(`{}`)[0]))
		w.gives(publishA, `{"identifier": "`+catalogDOI+`", "title": "Mended"}`, "updated")
		w.wantFacts(w.view(catalogDOI).Version, "2.0")
	})
}
