package catalog_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/testing/testenv"
)

const (
	paper      = "10.1234/paper"
	bibcode    = "2013A&A...556A...2V"
	collection = "10.5555/collection.1"
)

func (w *world) cites(actor catalog.Actor, in catalog.Intake, citing catalog.Citing, want string) {
	w.t.Helper()
	c, err := w.Cite(w.ctx, actor, in, citing)
	if said := fmt.Sprint(c.Effect, " ", c.Identifier, " ", c.Datasets, " ", err, c.Warnings); !strings.Contains(said,
		want) {
		w.t.Errorf("%+v: %s; want %q", citing, said, want)
	}
}

func TestAnArticleHasOneCollectionInARepository(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(publishA, "id,title\n1,a\n2,b\n3,c", "created")
		w.gives(draftA, `{"id": 4}`, "created")
		w.gives(publishB, `{"identifier": "10.5556/x"}`, "created")
		w.cites(
			keeperA,
			publishA,
			catalog.Citing{Article: paper, Datasets: []string{"1", "ADS/Sa.A#obs/9", "4", "10.5556/x"}},
			"no dataset has the identifier ADS/Sa.A#obs/9; 4 is a draft; publish it first; "+
				"10.5556/x is a dataset of the repository b",
		)
		w.cites(
			keeperA,
			draftA,
			catalog.Citing{Article: "https://doi.org/" + paper, Datasets: []string{"ads/sa.a#Obs/1", "10.5555/00001"}},
			"created "+collection+" 1",
		)
		w.wantRelated("10.5555/00001")
		w.cites(
			keeperA,
			publishA,
			catalog.Citing{Article: "10.1234/PAPER", Bibcode: bibcode, Datasets: []string{"2"}},
			"updated "+collection+" 2",
		)
		w.cites(
			keeperA,
			publishA,
			catalog.Citing{Article: "https://ui.adsabs.harvard.edu/abs/2013A%26A...556A...2V/abstract", Datasets: []string{"2"}},
			"unchanged "+collection+" 2",
		)
		w.wantRelated(collection, "HasPart 10.5555/00001", "HasPart 10.5555/00002", "IsCitedBy "+paper, "IsCitedBy "+bibcode)
		w.wantRelated("10.5555/00001", "IsPartOf "+collection, "IsCitedBy "+paper, "IsCitedBy "+bibcode)

		w.did(w.Replace(w.ctx, keeperA, named(collection), w.read(`{"title": "An edit removes no dataset"}`)[0]))
		w.cites(
			keeperA,
			publishA,
			catalog.Citing{Bibcode: bibcode, Datasets: []string{"3", "2"}, Replace: true},
			"updated "+collection+" 2",
		)
		w.wantRelated("10.5555/00001")
		w.wantHistory("10.5555/00001", "created, published, cited, cited")
		w.cites(
			keeperA,
			publishA,
			catalog.Citing{Article: paper, Bibcode: "2010ApJS..189...37E", Datasets: []string{"2"}},
			"are one article here",
		)

		w.cites(
			keeperB,
			publishB,
			catalog.Citing{Bibcode: bibcode, Title: "Given by b", Datasets: []string{"10.5556/x"}},
			"created 10.5556/collection.1 1",
		)
		w.cites(
			keeperA,
			publishA,
			catalog.Citing{Article: paper, Title: "Rewritten by a", Datasets: []string{"2"}},
			"only a reviewer can change",
		)
		if a, err := w.Article(w.ctx, paper); len(a.Collections) != 2 || a.Title != "Given by b" ||
			w.view(collection).Title() != "An edit removes no dataset" {
			t.Errorf("%+v, %v", a, err)
		}
	})
}

func TestTwoNamesOfOneArticleAreMerged(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(publishA, "id,title\n1,a\n2,b", "created")
		w.gives(publishB, `{"identifier": "10.5556/x"}`, "created")
		w.cites(keeperA, publishA, catalog.Citing{Article: paper, Datasets: []string{"1"}}, "created")
		w.cites(keeperA, publishA, catalog.Citing{Article: bibcode, Datasets: []string{"2"}}, "created 10.5555/collection.2")
		w.cites(
			keeperB,
			publishB,
			catalog.Citing{Article: paper, Bibcode: bibcode, Datasets: []string{"10.5556/x"}},
			"only its token or a reviewer's",
		)
		w.cites(
			keeperA,
			publishA,
			catalog.Citing{Article: paper, Bibcode: bibcode, Datasets: []string{"1"}},
			"is merged into "+collection,
		)
		w.wantRelated(
			"10.5555/00002",
			"IsPartOf "+collection,
			"IsPartOf 10.5555/collection.2",
			"IsCitedBy "+paper,
			"IsCitedBy "+bibcode,
		)
		w.wantRelated("10.5555/collection.2", "HasPart 10.5555/00002", "IsObsoletedBy "+collection)
		w.refused("was merged")(w.Reinstate(w.ctx, keeperA, named("10.5555/collection.2")))
	})
}

func TestAnotherRepositorysArticleIsNotRewritten(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		ours, theirs := []string{"1"}, []string{"10.5556/x"}
		w.gives(publishA, `{"id": 1}`, "created")
		w.gives(publishB, `{"identifier": "10.5556/x"}`, "created")
		w.cites(keeperB, publishB, catalog.Citing{Article: paper, Title: "Theirs", Datasets: theirs}, "created")
		w.cites(keeperA, publishA, catalog.Citing{Article: bibcode, Title: "Ours", Datasets: ours}, "created")
		w.cites(
			keeperB,
			publishB,
			catalog.Citing{Article: paper, Bibcode: bibcode, Title: "Rewritten", Datasets: theirs},
			"updated",
		)
		w.wantFacts(w.view(collection).Title(), "Datasets used in: Ours")

		w.cites(keeperA, publishA, catalog.Citing{Article: "10.1234/second", Title: "Tpyo", Datasets: ours}, "created")
		w.cites(
			keeperB,
			catalog.Intake{Repository: "b"},
			catalog.Citing{Article: "10.1234/second", Bibcode: "2011ApJS..189...99X", Datasets: theirs},
			"is not kept",
		)
		w.cites(keeperA, publishA, catalog.Citing{Article: "10.1234/second", Title: "Typo", Datasets: ours}, "updated")
		w.wantFacts(
			fmt.Sprint(w.view("10.5555/collection.2").Papers[0].Keys(), w.view("10.5555/collection.2").Title()),
			"[10.1234/second]Datasets used in: Typo",
		)
	})
}

func TestWhatIsNoArticleOrThisOneIsNotKept(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		ours := []string{"1"}
		w.gives(publishA, `{"id": 1}`, "created")
		w.cites(keeperA, publishA, catalog.Citing{Article: "10.5555/00001", Datasets: ours}, "not a paper")
		w.cites(keeperA, publishA, catalog.Citing{Article: paper, Date: "9999", Datasets: ours}, "too far ahead")
		w.cites(
			keeperA,
			catalog.Intake{Repository: "a", DryRun: true, Ahead: 2},
			catalog.Citing{Article: paper, Datasets: ours},
			"created 10.5555/collection.3",
		)
		w.cites(
			keeperA,
			publishA,
			catalog.Citing{Article: "10.1234/wrong", Bibcode: bibcode, Title: "Another paper", Datasets: ours},
			"created "+collection,
		)
		w.cites(keeperA, publishA, catalog.Citing{Article: paper, Bibcode: bibcode, Datasets: ours, Replace: true}, "updated")
		w.wantFacts(w.view(collection).Title(), "Datasets used in: "+paper)

		w.gives(
			publishA,
			`{"id": 2, "related_identifiers": {"related_identifier": "`+collection+`",
				"related_identifier_type": "DOI", "relation_type": "IsPartOf"}}`,
			"only when the paper is cited",
		)
		w.wantFacts(
			fmt.Sprint(w.did(w.Replace(w.ctx, keeperA, named(collection), w.read(`{}`)[0])).Warnings)[:32],
			"[a collection keeps its datasets",
		)
	})
}

func TestAnArticleIsCompletedInTheBackground(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		calls := 0
		w.options.Describe = func(context.Context, identifier.ID) (*catalog.Citing, error) {
			calls++
			if calls == 1 {
				return nil, errors.New("down")
			}
			return &catalog.Citing{Title: "Found", Authors: []string{"Team"}, Journal: "Theirs", Date: "2013-08-01"}, nil
		}
		w.must(w.reopen())
		w.gives(publishA, `{"id": 1}`, "created")
		w.cites(
			keeperA,
			publishA,
			catalog.Citing{Article: paper, Journal: "Ours", Date: "2013", Datasets: []string{"1"}},
			"created",
		)
		for _, wait := range []time.Duration{0, 0, time.Hour, 1000 * time.Hour} {
			*w.now = w.now.Add(wait)
			_, err := w.DescribeDue(w.ctx)
			w.must(err)
		}
		if v := w.view(collection); calls != 2 || v.Title() != "Datasets used in: Found" ||
			v.Papers[0].Line() != "Team (2013), Ours" || v.Papers[0].Date != "2013-08-01" {
			t.Errorf("%d calls: %+v", calls, v)
		}
	})
}

func TestRelationsStayReciprocalInAnyOrder(t *testing.T) {
	testenv.Slow(t)
	inWorlds(t, func(t *testing.T, w *world) {
		run := 0
		testenv.Property(t, func(t *rapid.T) {
			run++
			s := story{world: *w, t: t, run: run}
			s.world.t = t
			for range rapid.IntRange(5, 25).Draw(t, "steps") {
				s.step()
			}
			s.check()
		})
	})
}

// story is random work on a few records and articles of its own.
type story struct {
	world
	t           *rapid.T
	run         int
	collections []string
}

func (s *story) name(i int) string { return fmt.Sprintf("10.555%d/agg.r%d.%d", 5+i/4, s.run, i) }

func (s *story) pick() string {
	i := rapid.IntRange(0, 4).Draw(s.t, "record")
	if i == 0 && rapid.Bool().Draw(s.t, "by alias") {
		return fmt.Sprint("ADS/Sa.A#r", s.run)
	}
	return s.name(i)
}

// step may well be refused, which must leave things in order too.
func (s *story) step() {
	i := rapid.IntRange(0, 4).Draw(s.t, "subject")
	in := catalog.Intake{Repository: []string{"a", "b"}[i/4], Publish: rapid.IntRange(0, 3).Draw(s.t, "publish") > 0}
	target := named(rapid.SampledFrom(append([]string{s.name(i)}, s.collections...)).Draw(s.t, "target"))
	fields := fmt.Sprintf(`"identifier": %q`, s.name(i))
	if i == 0 {
		fields += fmt.Sprintf(`, "alias": "ADS/Sa.A#r%d"`, s.run)
	}
	switch rapid.IntRange(0, 11).Draw(s.t, "operation") {
	case 0, 1, 2:
		s.submit(in, "{"+fields+"}")
	case 3, 4:
		relation := rapid.SampledFrom([]string{"derived-from", "source-of", "copy-of", "service-for", "served-by"}).
			Draw(s.t, "relation")
		s.submit(in, fmt.Sprintf("{%s, %q: %q}", fields, relation, s.pick()))
	case 5:
		s.Aggregate(s.ctx, reviewer, named(s.name(i)), []string{s.pick(), s.pick()})
	case 6, 7, 8:
		article := rapid.IntRange(0, 1).Draw(s.t, "article")
		names := []string{fmt.Sprintf("10.1234/r%d.%d", s.run, article), fmt.Sprintf("2020ApJ%07d....%d", s.run, article)}
		if missing := rapid.IntRange(0, 2).Draw(s.t, "missing name"); missing < 2 {
			names[missing] = ""
		}
		citing := catalog.Citing{
			Article:  names[0],
			Bibcode:  names[1],
			Datasets: []string{s.name(i)},
			Replace:  rapid.Bool().Draw(s.t, "replace"),
		}
		if cited, err := s.Cite(s.ctx, reviewer, in, citing); err == nil {
			s.collections = append(s.collections, cited.Identifier)
		}
	case 9:
		s.Withdraw(s.ctx, reviewer, target, "")
	case 10:
		s.Reinstate(s.ctx, reviewer, target)
		s.Publish(s.ctx, reviewer, target)
	default:
		s.Replace(s.ctx, reviewer, target, s.read("{}")[0])
		s.Delete(s.ctx, reviewer, target)
	}
}

func (s *story) check() {
	views, said := map[string]record.View{}, map[[3]string]bool{}
	for _, name := range append([]string{s.name(0), s.name(1), s.name(2), s.name(3), s.name(4)}, s.collections...) {
		if v, err := s.View(s.ctx, catalog.Actor{}, name); err == nil {
			views[name] = v
			for _, r := range v.RelatedIdentifiers() {
				said[[3]string{name, cmp.Or(r.Information, r.Relation), r.Text}] = true
			}
		}
	}
	for triple := range said {
		from, relation, to := triple[0], triple[1], triple[2]
		// What a record says of the origin of another repository's has only one side.
		stated := cmp.Or(
			map[string]string{"IsDerivedFrom": record.DerivedFrom, "IsVariantFormOf": record.CopyOf}[relation],
			relation,
		)
		if other, isHere := views[to]; isHere && (other.Repository == views[from].Repository || record.IsUse(stated)) &&
			!said[[3]string{to, cmp.Or(datacite.Opposite(relation), record.Opposite(relation)), from}] {
			s.t.Fatalf("%s %s %s has no opposite", from, relation, to)
		}
		if relation == "HasPart" && views[from].State == record.Published {
			for _, key := range []string{views[from].Papers[0].DOI, views[from].Papers[0].Bibcode} {
				if key != "" && !said[[3]string{to, "IsCitedBy", key}] {
					s.t.Fatalf("%s does not know of %s", to, key)
				}
			}
		}
	}
	for name, v := range views {
		for _, p := range v.Papers {
			if v.Class != record.Collection && !said[[3]string{p.Collection, "HasPart", name}] {
				s.t.Fatalf("%s is not in %s", name, p.Collection)
			}
		}
		ancestors := []string{name}
		for i := 0; i < len(ancestors); i++ {
			ancestor := views[ancestors[i]]
			for _, r := range ancestor.RelationsOf(record.DerivedFrom, record.CopyOf) {
				if r.Identifier == name {
					s.t.Fatalf("%s comes from itself", name)
				} else if !slices.Contains(ancestors, r.Identifier) {
					ancestors = append(ancestors, r.Identifier)
				}
			}
		}
	}
}
