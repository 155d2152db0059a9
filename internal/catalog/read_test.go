package catalog_test

import (
	"slices"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

func TestThePublicSeesOnlyWhatIsPublished(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(publishA, "id,title\n1,A\n2,B", "created")
		w.gives(draftA, `{"id": 3}`, "created")
		w.gives(publishA, `{"id": 2, "title": "Edited"}`, "updated")
		w.did(w.Withdraw(w.ctx, reviewer, named("10.5555/00002"), "It was wrong."))

		for part, want := range map[int64][]string{0: nil, 1: {"10.5555/00001"}, 2: nil} {
			summaries, parts, err := w.Sitemap(w.ctx, part)
			w.must(err)
			var got []string
			for _, summary := range summaries {
				got = append(got, summary.Identifier)
			}
			if parts != 1 || !slices.Equal(got, want) {
				t.Errorf("part %d of the sitemap's %d has %v, want %v", part, parts, got, want)
			}
		}

		entries, err := w.Milestones(w.ctx, w.view("10.5555/00002"))
		w.must(err)
		if len(entries) != 2 || entries[0].Action != record.WasWithdrawn || entries[1].Action != record.WasPublished {
			t.Errorf("the milestones are %+v", entries)
		}
	})
}

func TestCitationsAreFoundByAnyOfTheirSides(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(publishA, "id,title\n1,A\n2,B\n3,C", "created")
		w.cites(keeperA, publishA, catalog.Citing{Article: paper, Datasets: []string{"1", "2"}}, "created")
		w.cites(keeperA, publishA, catalog.Citing{Article: bibcode, Datasets: []string{"2"}}, "created")
		w.cites(keeperA, draftA, catalog.Citing{Article: "10.1234/draft", Datasets: []string{"3"}}, "created")
		first, second, third := paper+" 10.5555/00001", paper+" 10.5555/00002", bibcode+" 10.5555/00002"
		for name, want := range map[string][]string{
			"":              {first, second, third},
			paper:           {first, second},
			collection:      {first, second},
			bibcode:         {third},
			"10.5555/00002": {second, third},
			"10.5555/00003": nil,
			"10.1234/draft": nil,
			"no name":       nil,
		} {
			citations, err := w.Citations(w.ctx, name, catalog.CitationCursor{}, 10)
			w.must(err)
			var got []string
			for _, citation := range citations {
				got = append(got, citation.Article.Name()+" "+citation.Dataset.Identifier)
			}
			if !slices.Equal(got, want) {
				t.Errorf("%q has %q, want %q", name, got, want)
			}
		}
	})
}
