package catalog_test

import (
	"fmt"
	"testing"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

func (w *world) wantFacts(got, want string) {
	w.t.Helper()
	if got != want {
		w.t.Errorf("%s, want %s", got, want)
	}
}

func TestAnImportChangesOnlyWhatItSaysAnew(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		const row = "id,title,version,available,size\n927,%s,1,2030-01-01,10 MB Package"
		const links = "id,url\n927,https://a.example/927"
		w.gives(publishA, fmt.Sprintf(row, "Tpyo"), "created")
		w.gives(publishA, links, "updated")
		w.did(w.Reprocess(w.ctx, keeperA, named(doi), w.read(`{"size": "20 MB Package"}`)[0]))
		w.did(w.Release(w.ctx, keeperA, named(doi)))
		w.gives(publishA, fmt.Sprintf(row, "Tpyo"), "unchanged")
		w.gives(publishA, links, "unchanged")
		w.gives(publishA, fmt.Sprintf(row, "Typo"), "keeps its own dates.Available, sizes.package, version")
		v := w.view(doi)
		w.wantFacts(fmt.Sprint(v.Title(), " ", v.Version, v.Sizes, v.Access), "Typo 2[20 MB Package]public")

		w.gives(publishA, `{"id": 927, "version": 0}`, "only an edit goes back")
		w.gives(publishA, `{"id": 927, "available": "2031-01-01"}`, "is now proprietary")
		w.did(w.Replace(w.ctx, keeperA, named(doi), w.read(`{"title": "Edited"}`)[0]))
		w.gives(publishA, `{"id": 927, "title": "Edited"}`, "unchanged")
		w.gives(publishA, `{"id": 927, "title": "Typo"}`, "updated")
		w.gives(publishB, `{"title": "No id"}`, "a correction must name 10.5556/data.1")
	})
}

func TestTitlesAndSubjectsAreReplacedByKind(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(publishA, "id,title,target,creator\n927,Main,M31,Nan", "created")
		w.gives(publishA, "id,subtitle,subject\n927,Second,spirals", "updated")
		v := w.view(doi)
		w.wantFacts(fmt.Sprint(v.Title(), v.Subtitles(), len(v.Subjects), v.CreatorNames()), "Main[Second] 2 [Nan]")

		w.setObservations(func(c *config.Class) { c.Title = "Observation {id}" })
		w.gives(publishA, "id,title\n928,Old", "created")
		w.gives(publishA, "id,title\n928,New", "updated")
		w.wantFacts(fmt.Sprint(w.view("10.5555/00928").Subtitles()), "[New]")
	})
}

func (w *world) setObservations(change func(*config.Class)) {
	class := w.options.Repositories[0].Classes["observation"]
	change(&class)
	w.options.Repositories[0].Classes["observation"] = class
	w.must(w.reopen())
}

func TestAnEstimateGivesWayToWhatTheArchiveSays(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.setObservations(func(c *config.Class) { c.ProprietaryDays = 365 })
		access := func() string {
			v := w.view(doi)
			return fmt.Sprint(v.Date("Available"), v.RightsList[0].Text, len(v.RightsList))
		}
		w.gives(publishA, "id,start_time,stop_time\n927,2012-02-09,2012-02-09", "is estimated")
		w.gives(publishA, "id,collected\n927,2026-05-01", "outside its time coverage")
		w.wantFacts(access(), "2027-05-01Proprietary Data1")
		w.gives(publishA, "id,rights\n927,Public Data", "updated")
		w.wantFacts(access(), "2026-06-01Public Data1")
		w.gives(publishA, "id,available\n927,2020-01-01", "updated")
		w.gives(publishA, "id,rights\n927,Proprietary Data", "its Available date makes it public")
	})
}

func TestOnlyALaterFITSFileIsAReprocessing(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		file := func(revision, date string) record.Submission {
			s := w.read(`{"id": 927}`)[0]
			if date != "2022-01-01" {
				s = w.read(`{"id": 927, "footprint": "Polygon ICRS 1 0 2 0 2 1"}`)[0]
			}
			s.Form, s.Processed, s.Description.Version = record.FITS, date, revision
			return s
		}
		for _, step := range [][3]string{
			{"3", "2020-01-01", "3"}, {"1", "2021-01-01", "3"}, {"3", "2022-01-01", "3"},
			{"4", "2023-01-01", "4"}, {"4", "2024-01-01", "5"},
		} {
			_, err := w.Import(w.ctx, keeperA, publishA, []record.Submission{file(step[0], step[1])})
			w.must(err)
			w.wantFacts(w.view(doi).Version, step[2])
		}
		w.refused("has had a file of 2024-01-01")(w.Reprocess(w.ctx, keeperA, named(doi), file("4", "2023-01-01")))
	})
}

func TestAFootprintAcross180SurvivesItsOwnXML(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(publishA, `{"id": 927, "ra": 180, "dec": 1, "footprint": "Polygon ICRS 179 0 181 0 181 2 179 2"}`, "created")
		w.gives(publishA, string(w.view(doi).DataCite().XML(doi)), "unchanged")
		w.gives(publishA, `{"id": 927, "ra": 20, "dec": -40}`, "more than a degree from its footprint")
	})
}

func TestAWithdrawalsReasonCanBeMended(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(publishA, `{"id": 927}`, "created")
		for _, reason := range []string{"", "bad pointing", ""} {
			w.did(w.Withdraw(w.ctx, keeperA, catalog.Target{Name: doi}, reason))
		}
		w.wantFacts(fmt.Sprint(w.view(doi).Reason, w.view(doi).Revision), "bad pointing3")
	})
}

func TestVOKeywordsReachTheXMLAndDoNotComeBackTwice(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(
			publishA,
			`{"id": 927, "ShortName": "S", "Type": ["Image", "Mosaic"], "Date": "2012-05-13", "Source": "`+bibcode+`"}`,
			"created",
		)
		m := w.view(doi).DataCite()
		w.wantFacts(
			fmt.Sprintln(
				m.Types.Text,
				m.Date("Issued"),
				m.Titles[1].Type,
				m.Titles[1].Text,
				record.RelatedKey(m.RelatedIdentifiers[0]),
			),
			"Image, Mosaic 2012-05-13 AlternativeTitle S IsDerivedFrom "+bibcode+"\n",
		)
		w.gives(publishA, string(m.XML(doi)), "unchanged")

		w.gives(publishA, `{"id": 927, "resource_type": "Own", "issued": "2013", "Source": "A book"}`, "updated")
		m = w.view(doi).DataCite()
		w.wantFacts(fmt.Sprintln(m.Types.Text, m.Date("Issued"), len(m.RelatedIdentifiers)), "Own 2013 0\n")
	})
}

func TestTheVODateIsTheLatestReleaseThatHasPassed(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(publishA, `{"id": 927, "updated": "2021-03-04", "available": "2027-01-01"}`, "created")
		w.wantFacts(w.view(doi).Keywords().Date, "2021-03-04")
		*w.now = w.now.AddDate(1, 0, 0)
		w.wantFacts(w.view(doi).Keywords().Date, "2027-01-01")
	})
}
