package catalog_test

import (
	"fmt"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
)

func TestAnAggregateAndItsSourcesShowEachOther(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		const stack = "10.5555/agg.stack"
		w.gives(draftA, `{"id": "stack", "class": "spatial", "sources": "ADS/Sa.A#Obs/1"}`, "has only one side")
		w.gives(publishA, "id,title\n1,a\n2,b", "created")
		w.wantRelated("10.5555/00001")
		w.did(w.Publish(w.ctx, keeperA, named(stack)))
		w.refused(
			"no record has the identifier ADS/Sa.A#obs/3",
		)(
			w.Aggregate(w.ctx, keeperA, named(stack), []string{"10.5555/00002", "ADS/Sa.A#obs/3"}),
		)
		w.wantRelated("10.5555/00002")
		w.did(w.Aggregate(w.ctx, keeperA, named(stack), []string{"10.5555/00001", "ADS/Sa.A#obs/2"}))
		w.wantRelated(stack, "IsDerivedFrom 10.5555/00001", "IsDerivedFrom 10.5555/00002")
		for _, source := range []string{"10.5555/00001", "10.5555/00002"} {
			w.wantRelated(source, "IsSourceOf "+stack)
			w.wantHistory(source, "created, published, aggregated")
		}

		// The gateway's own XML can be sent back without making its additions the record's own.
		w.gives(publishA, string(w.view("10.5555/00002").DataCite().XML("10.5555/00002")), "unchanged")
		w.gives(publishA, `{"identifier": "`+stack+`", "sources": "10.5555/00001"}`, "updated")
		w.wantRelated("10.5555/00002")
	})
}

func TestCyclesAreRefusedWhole(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(publishA, "identifier,derived-from,copy-of\n10.5555/x,10.5555/y,\n10.5555/y,,ADS/Sa.A#z", "created")
		w.gives(
			publishA,
			`{"identifier": "10.5555/z", "alias": "ADS/Sa.A#z", "mirror-of": "10.5555/x"}`,
			"10.5555/z comes from 10.5555/x comes from 10.5555/y comes from 10.5555/z",
		)
		w.wantVerdict("ADS/Sa.A#z", "unknown")
		w.gives(publishA, `{"identifier": "10.5555/x", "source-of": "10.5555/y"}`, "cycle")
		w.gives(publishA, `{"identifier": "10.5555/s", "derived-from": "10.5555/S"}`, "cycle")
		outcomes := w.submit(
			publishA,
			"identifier,derived-from\n10.5555/p,10.5555/q\n10.5555/q,10.5555/p\n10.5555/r,10.5555/p",
		)
		if outcomes[1].Effect != catalog.Refused || outcomes[2].Effect != catalog.Created {
			t.Errorf("%+v", outcomes)
		}
		w.wantRelated("10.5555/p", "IsDerivedFrom 10.5555/q", "IsSourceOf 10.5555/r")
	})
}

func TestAnotherRepositorysMirrorNeedsTheOwnersAgreement(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		const own, theirs, mirror = "https://own.example/1", "https://theirs.example/1", "10.5556/m"
		w.gives(publishA, "identifier,url,mirror-of\n"+doi+",,\n10.5555/m,"+own+","+alias, "created")
		w.gives(
			publishB,
			`{"identifier": "`+mirror+`", "url": "`+theirs+`", "mirror-of": "`+doi+`"}`,
			"once the repository a agrees",
		)
		w.wantVerdict(alias, "known", page, own)
		w.wantRelated(doi, "IsIdenticalTo 10.5555/m")
		w.refused("not allowed")(w.Agree(w.ctx, keeperB, named(doi), mirror, true))

		w.did(w.Agree(w.ctx, keeperA, named(doi), mirror, true))
		w.gives(publishB, `{"identifier": "`+mirror+`", "title": "Only the title"}`, "updated")
		w.wantVerdict(alias, "known", page, own, theirs)
		w.gives(publishB, `{"identifier": "`+mirror+`", "url": "https://elsewhere.example/"}`, "once the repository a agrees")
		w.wantVerdict(alias, "known", page, own)
		w.did(w.Agree(w.ctx, keeperA, named(doi), mirror, true))
		w.did(w.Agree(w.ctx, keeperA, named(doi), mirror, false))
		w.did(w.Withdraw(w.ctx, keeperA, named("10.5555/m"), ""))
		w.wantVerdict(alias, "known", page)
	})
}

func TestServicesAreReciprocal(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(
			publishA,
			"identifier,Relationship,RelationshipID\n10.5555/data,primary,\n10.5555/tap,service-for,10.5555/data",
			"created",
		)
		if got := fmt.Sprint(w.view("10.5555/data").Keywords().Relationships,
			w.view("10.5555/tap").Keywords().Relationships); got !=
			"[{primary } {served-by https://doi.org/10.5555/tap}] [{service-for https://doi.org/10.5555/data}]" {
			t.Error(got)
		}
		w.gives(publishA, string(w.view("10.5555/tap").DataCite().XML("10.5555/tap2")), "created")
		w.wantRelated("10.5555/data", "Other 10.5555/tap", "Other 10.5555/tap2")
	})
}

func TestAnotherRepositoryCannotStateARecordsOrigin(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(publishA, `{"id": 927}`, "created")
		w.gives(publishB, `{"identifier": "10.5556/claim", "source-of": "`+doi+`",
			"related_identifiers": {"related_identifier": "`+doi+`",
				"related_identifier_type": "DOI", "relation_type": "Obsoletes"}}`,
			"only if the repository a states it too")
		w.wantRelated(doi)
		w.wantHistory(doi, "created, published")

		w.gives(
			catalog.Intake{Repository: "b"},
			`{"identifier": "10.5556/block", "derived-from": "10.5555/agg.g", "source-of": "`+doi+`"}`,
			"created",
		)
		w.did(w.Publish(w.ctx, keeperB, named("10.5556/block")))
		w.gives(publishA, `{"identifier": "10.5555/agg.g", "sources": "`+doi+`"}`, "created")

		w.gives(draftA, `{"identifier": "10.5555/secret"}`, "created")
		w.gives(publishA, `{"identifier": "10.5555/open", "derived-from": "10.5555/secret"}`, "is a draft")
		if stated := w.view("10.5555/open").Relationships; len(stated) > 0 {
			t.Errorf("the public sees %v", stated)
		}
	})
}
