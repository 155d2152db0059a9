package deposit_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/demo/standin"
	"github.com/datagate/datagate/internal/format/datacite"
)

// changeElsewhere hides, retitles and repoints a DOI behind the gateway's back.
func (a *archive) changeElsewhere(suffix string) {
	doi := "10.5555/" + suffix
	a.dataCite.Seed(doi, standin.DOI{State: datacite.Hidden, URL: "https://new.example/", XML: xmlOf(doi, "Newer", "")})
}

func TestAdoptingAgainTakesWhatChangedAtDataCite(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.seed("x", datacite.Findable, "")
		a.adopt(deposit.AdoptionOrder{})
		a.changeElsewhere("x")
		a.want(a.adopt(deposit.AdoptionOrder{}), "updated", "not public at DataCite")
		a.want(a.adopt(deposit.AdoptionOrder{}), "unchanged")
		if v := a.view("x"); v.Title() != "Newer" || v.URL != "https://new.example/" {
			t.Errorf("%+v", v)
		}
		a.publish(`"identifier": "10.5555/x", "title": "Ours"`)
		a.deposit()
		doi := a.at("x")
		a.want(doi.XML+doi.URL+doi.State, "Ours", "https://new.example/", datacite.Hidden)
	})
}

func TestADepositDoesNotUndoAChangeAtDataCite(t *testing.T) {
	inArchives(t, func(_ *testing.T, a *archive) {
		a.seed("x", datacite.Findable, "")
		a.adopt(deposit.AdoptionOrder{})
		a.changeElsewhere("x")
		a.publish(`"identifier": "10.5555/x", "title": "Ours"`)
		a.deposit()
		a.wantWrites(0)
		a.want(fmt.Sprint(a.view("x").Deposit), "refused", "has changed at DataCite", "adopt --insist 10.5555/x")
		a.want(a.adopt(deposit.AdoptionOrder{}), "refused", "both here and at DataCite")
		a.want(a.adopt(deposit.AdoptionOrder{Insist: true}), "updated")
		a.publish(`"identifier": "10.5555/x", "title": "Ours"`)
		a.deposit()
		a.want(a.at("x").XML+a.at("x").URL, "Ours", "https://new.example/")
	})
}

func TestAnOwnIDDoesNotTurnAnAdoptedDOIIntoSomethingElse(t *testing.T) {
	inArchives(t, func(_ *testing.T, a *archive) {
		const unrelated = `"title": "Unrelated", "url": "https://archive.example/`
		a.seed("data.3", datacite.Findable, "")
		a.seed("data.5", datacite.Findable, "")
		a.want(a.publish(`"id": "3", `+unrelated+`3"`), "created 10.5555/data.3")
		a.want(a.adopt(deposit.AdoptionOrder{}), "refused 10.5555/data.3", "created 10.5555/data.5")
		a.want(a.publish(`"id": "5", `+unrelated+`5"`), "refused", `adopted as "Theirs data.5"`)
		a.deposit()
		a.wantWrites(0)
		a.want(a.publish(`"id": "5", "title": "Better", "url": "https://old.example/data.5"`), "updated")
	})
}

func TestAdoptionNamesTheTwinOfADOI(t *testing.T) {
	inArchives(t, func(_ *testing.T, a *archive) {
		a.seed("abcd", datacite.Findable, "")
		a.publish(`"id": "1", "title": "Theirs abcd", "url": "https://old.example/abcd"`)
		a.want(a.adopt(deposit.AdoptionOrder{}), "the title and the url of 10.5555/data.1")
	})
}

func TestAddingAnAuthorKeepsTheOthersDetails(t *testing.T) {
	inArchives(t, func(_ *testing.T, a *archive) {
		const details = `</creatorName><givenName>R.</givenName><familyName>Roe</familyName>
			<nameIdentifier nameIdentifierScheme="ISNI">0000000121032683</nameIdentifier><affiliation>MIT</affiliation>`
		metadata := strings.Replace(xmlOf("10.5555/x", "T", ""), "</creatorName>", details, 1)
		a.dataCite.Seed("10.5555/x", standin.DOI{State: datacite.Findable, URL: "https://old.example/x", XML: metadata})
		a.adopt(deposit.AdoptionOrder{})
		a.want(a.publishFile("doi,creator\n10.5555/x,\"Roe, R.; New, N.\"\n"), "updated")
		a.deposit()
		a.want(a.at("x").XML, "New, N.", "<familyName>Roe", "0000000121032683", "MIT")
	})
}

func TestCollectionsAreNumberedAfterAnAdoptedOne(t *testing.T) {
	inArchives(t, func(_ *testing.T, a *archive) {
		a.seed("x", datacite.Findable, "")
		a.seed("collection.7", datacite.Findable, `<resourceType resourceTypeGeneral="Collection"/><relatedIdentifiers>
			<relatedIdentifier relatedIdentifierType="DOI" relationType="HasPart">10.5555/x</relatedIdentifier>
			<relatedIdentifier relatedIdentifierType="DOI" relationType="IsCitedBy">10.1234/a</relatedIdentifier>
			</relatedIdentifiers>`)
		a.adopt(deposit.AdoptionOrder{})
		citing := catalog.Citing{Article: "10.1234/b", Datasets: []string{"10.5555/x"}}
		cited, err := a.Cite(a.ctx, keeper, catalog.Intake{Repository: "a"}, citing)
		a.must(err)
		a.want(cited.Identifier, "10.5555/collection.8")
	})
}
