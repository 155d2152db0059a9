package catalog_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/verifier"
)

const typo = "10.1234/typo"

// withDOIs makes three datasets, and returns the verdicts that articles get. Any other DOI is unknown.
func (w *world) withDOIs() map[string]verifier.Status {
	verdicts := map[string]verifier.Status{paper: verifier.Known}
	w.options.Verify = func(_ context.Context, request verifier.Request) (results []verifier.Result, _ error) {
		for _, doi := range request.Inputs {
			result := verifier.Result{Status: verifier.Unknown}
			if status, found := verdicts[doi]; found {
				result.Status = status
			}
			results = append(results, result)
		}
		return results, nil
	}
	w.must(w.reopen())
	w.gives(publishA, "id,title\n1,a\n2,b\n3,c", "created")
	return verdicts
}

func citing(article string, datasets ...string) catalog.Citing {
	return catalog.Citing{Article: article, Datasets: datasets}
}

func TestNoRouteMintsACollectionForAnUnknownArticle(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.withDOIs()
		w.cites(keeperA, publishA, citing(typo, "1"), typo+" is not registered")
		imported := fmt.Sprintf(`{"identifier": "10.5555/old", "class": "collection", "related_identifiers": [
			{"related_identifier": "10.5555/00001", "related_identifier_type": "DOI", "relation_type": "HasPart"},
			{"related_identifier": %q, "related_identifier_type": "DOI", "relation_type": "IsCitedBy"}]}`, typo)
		outcomes := w.submit(publishA, `[{"id": 4},`+imported+`, {"id": 5}]`)
		if !strings.Contains(outcomes[1].Error, "not registered") || outcomes[0].Effect != catalog.Created ||
			outcomes[2].Effect != catalog.Created {
			t.Errorf("%+v", outcomes)
		}

		w.gives(draftA, imported, "cannot be published yet")
		w.gives(publishA, imported, "correct-article 10.5555/old")
		w.gives(publishA, `{"identifier": "10.5555/old", "version": 2}`, "is not registered")
		w.cites(keeperA, publishA, citing(typo, "2"), "is not registered")
		w.refused("is not registered")(w.Publish(w.ctx, keeperA, named("10.5555/old")))
		w.wantRelated("10.5555/00001")

		w.did(w.Publish(w.ctx, keeperA, catalog.Target{Name: "10.5555/old", InPress: true}))
		w.cites(keeperA, publishA, citing(typo, "2"), "updated 10.5555/old 2")
		w.cites(keeperA, publishA, citing(bibcode, "3"), "created "+collection)
		both := catalog.Citing{Article: "10.1234/other-typo", Bibcode: bibcode, Datasets: []string{"3"}}
		w.cites(keeperA, publishA, both, "is not registered")
		both.InPress = true
		w.cites(keeperA, publishA, both, "updated "+collection)
	})
}

func TestAnOutageLeavesACollectionADraft(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		verdicts := w.withDOIs()
		verdicts[paper] = verifier.Unavailable
		w.cites(keeperA, publishA, citing(paper, "1"), "stays a draft")
		if still := w.did(w.Publish(w.ctx, keeperA, named(collection))); still.State != record.Draft ||
			still.Warnings == nil {
			t.Errorf("%+v", still)
		}
		verdicts[paper] = verifier.Known
		w.cites(keeperA, publishA, citing(paper, "1"), "updated "+collection)
		w.wantHistory(collection, "created, published")
	})
}

func TestACollectionsArticleCanBeCorrected(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.withDOIs()
		inPress := catalog.Intake{Repository: "a", Publish: true, InPress: true}
		correct := func(name, article string) (catalog.Changed, error) {
			return w.CorrectArticle(w.ctx, keeperA, named(name), catalog.Correction{Article: article})
		}
		w.cites(keeperA, inPress, citing(typo, "1"), "created "+collection)
		w.refused("is not registered")(correct(collection, "10.1234/typo2"))
		w.refused("not a paper's collection")(correct("1", paper))
		w.did(correct(collection, paper))
		w.wantFacts(w.view(collection).Title(), "Datasets used in: "+paper)
		w.wantRelated("10.5555/00001", "IsPartOf "+collection, "IsCitedBy "+paper)
		if _, err := w.Article(w.ctx, typo); err == nil {
			t.Error("the wrong article is still there")
		}

		w.cites(keeperA, inPress, citing(typo, "2"), "created 10.5555/collection.2")
		w.wantFacts(w.did(correct("10.5555/collection.2", paper)).Identifier, collection)
		w.wantRelated(collection, "HasPart 10.5555/00001", "HasPart 10.5555/00002", "Obsoletes 10.5555/collection.2",
			"IsCitedBy "+paper)
	})
}

func TestOneDatasetIsRemovedFromACollection(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.withDOIs()
		removing := func(names ...string) catalog.Citing { return catalog.Citing{Article: paper, Remove: names} }
		w.cites(keeperA, publishA, removing("1"), "has no collection")
		w.cites(keeperA, publishA, citing(paper, "1", "2", "3"), "created")
		w.cites(keeperA, publishA, removing("2"), "updated "+collection+" 2")
		w.wantRelated("10.5555/00002")
		w.cites(keeperA, publishA, removing("2"), "nothing to remove")
		w.cites(keeperA, publishA, removing("1", "3"), "no dataset would be left")
		w.wantDetail(collection, "datasets added: 0, removed: 1; removed 10.5555/00002")
	})
}
