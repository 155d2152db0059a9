package fdsn_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

// fixture is a registry on a real database. It mints DOIs of the form 10.7914/SN/GE.
type fixture struct {
	*fdsn.Registry
	t       *testing.T
	db      *store.Store
	catalog *catalog.Catalog
}

var byAnn = profiles.Review{Reviewer: "ann"}

func newFixture(t *testing.T) *fixture {
	t.Helper()
	db, err := store.Open(t.Context(), testenv.SQLite(t))
	check(t, err)
	t.Cleanup(func() { db.Close() })
	loopback := []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}
	client := fetch.New(fetch.Options{Timeout: time.Minute, Allow: loopback})
	t.Cleanup(client.Close)
	records, err := catalog.Open(t.Context(), catalog.Options{
		Store: db.Catalog(), BaseURL: "https://gate.example", OnChange: func(int64, []verifier.Provider) {},
		Repositories: []config.Repository{{
			ID: "fdsn", Name: "Networks", Prefix: "10.7914",
			Classes: map[string]config.Class{"network": {Suffix: "SN/{id}"}},
		}},
	})
	check(t, err)
	sites := client.Polite(fetch.Manners{AtOnce: 4})
	registry, err := fdsn.New(fdsn.Options{Store: db.Catalog(), Catalog: records, Sites: sites})
	check(t, err)
	return &fixture{Registry: registry, t: t, db: db, catalog: records}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// want compares a value as it prints.
func want(t *testing.T, what string, got any, wanted string) {
	t.Helper()
	if text := fmt.Sprint(got); text != wanted {
		t.Errorf("%s:\n got %s\nwant %s", what, text, wanted)
	}
}

func wantError(t *testing.T, err, kind error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) || kind != nil && !errors.Is(err, kind) {
		t.Errorf("error %v, want %v with %q", err, kind, text)
	}
}

func submission(n fdsn.Network) fdsn.Submission {
	return fdsn.Submission{Network: n, Fields: n.Filled()}
}

func correction(code, doi string) fdsn.Submission {
	return fdsn.Submission{Network: fdsn.Network{Code: code, DOI: doi}, Fields: []string{"doi"}, ReplaceDOI: true}
}

// mintable returns a network with the least that a minted DOI needs.
func mintable(code, start string) fdsn.Network {
	return fdsn.Network{Code: code, Start: start, Title: "A network", Mint: true, Creators: []string{"An institute"}}
}

func (f *fixture) submit(s fdsn.Submission, reviewer string) fdsn.Case {
	f.t.Helper()
	c, err := f.Submit(f.t.Context(), s, reviewer)
	check(f.t, err)
	return c
}

func (f *fixture) approve(name string) fdsn.Case {
	f.t.Helper()
	c, err := f.Decide(f.t.Context(), name, true, byAnn)
	check(f.t, err)
	return c
}

func (f *fixture) admit(networks ...fdsn.Network) {
	f.t.Helper()
	for _, n := range networks {
		f.approve(f.submit(submission(n), "").ID)
	}
}

func (f *fixture) mapping() fdsn.Mapping {
	f.t.Helper()
	mapping, err := f.Mapping(f.t.Context())
	check(f.t, err)
	return mapping
}

// trail returns the audit trail about a subject, newest first.
func (f *fixture) trail(subject string) string {
	f.t.Helper()
	events, err := f.db.Events(f.t.Context(), subject, 0, 20)
	check(f.t, err)
	var lines []string
	for _, e := range events {
		lines = append(lines, fmt.Sprintf("%s: %s (%s)", e.Actor, e.Action, e.Detail))
	}
	return strings.Join(lines, "; ")
}

func (f *fixture) withdraw(doi string) {
	f.t.Helper()
	_, err := f.catalog.Withdraw(f.t.Context(), catalog.Actor{Name: "ann"}, catalog.Target{Name: doi}, "a mistake")
	check(f.t, err)
}

func TestASubmissionIsInForceOnlyOnceApproved(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	s := submission(fdsn.Network{Code: "xq", Start: "2007-07-01", End: "2009", DOI: "https://doi.org/10.1234/xq"})
	s.Contact = "op@example.org"
	f.submit(s, "")
	c, err := f.Case(ctx, "FDSN:XQ2007")
	check(t, err)
	want(t, "the case", []any{c.ID, c.State, c.Version, c.Contact}, "[XQ_2007 pending 1 op@example.org]")
	want(t, "the mapping before", len(f.mapping()), "0")
	waiting, err := f.Waiting(ctx)
	want(t, "waiting", []any{waiting, err}, "[1 <nil>]")

	want(t, "the state", f.approve("XQ_2007").State, "approved")
	want(t, "a second approval", f.approve("XQ_2007").State, "approved")
	want(t, "the mapping after", string(f.mapping().Text()), "XQ_2007,doi:10.1234/xq\n")
	want(t, "the trail", f.trail("FDSN:XQ2007"), "ann: network approved (); anonymous: network submitted (10.1234/xq)")
}

func TestAChangeCanBeReplacedTakenBackOrRejected(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	f.admit(fdsn.Network{Code: "GE", Title: "Old", DOI: "10.1234/ge"})
	rename := func(title string) fdsn.Case { return f.submit(submission(fdsn.Network{Code: "GE", Title: title}), "") }

	want(t, "the values in force", rename("Old").State, "approved")
	want(t, "a change", rename("New").Changes, "[{name Old New}]")
	want(t, "a second change", rename("Newer").Warnings, "[it replaces the submission that waited]")
	want(t, "the values in force again", rename("Old").State, "approved")

	seen := rename("Wrong")
	rejected, err := f.Decide(ctx, "GE", false, profiles.Review{Reviewer: "ann", Reason: "no", Version: seen.Version})
	check(t, err)
	want(t, "the rejection", []any{rejected.State, f.mapping()[0].Title}, "[rejected Old]")
	want(t, "reviewers' mails", strings.Count(f.trail("FDSN:GE"), fdsn.ActionSubmitted), "3")

	f.submit(submission(fdsn.Network{Code: "II"}), "")
	_, err = f.Decide(ctx, "II", false, byAnn)
	check(t, err)
	cases, err := f.Cases(ctx)
	want(t, "cases after a new network's rejection", []any{len(cases), cases[0].ID, err}, "[1 GE <nil>]")
}

func TestRefusedSubmissions(t *testing.T) {
	f := newFixture(t)
	f.admit(fdsn.Network{Code: "GE", DOI: "10.1234/ge"}, fdsn.Network{Code: "II", DOI: "10.1234/ii"},
		mintable("CO", "1987"), mintable("WD", "1990"))
	f.withdraw("10.7914/SN/WD")
	f.submit(correction("II", "10.1234/right"), "ann")
	changed := func(change func(*fdsn.Network)) fdsn.Submission {
		n := mintable("AB", "2000")
		change(&n)
		return submission(n)
	}
	for _, test := range []struct {
		name       string
		submission fdsn.Submission
		reviewer   string
		kind       error
		text       string
	}{
		{"a bad code", submission(fdsn.Network{Code: "A-B"}), "", nil, "is not a network"},
		{"a reused code alone", submission(fdsn.Network{Code: "XQ"}), "", nil, "needs its start year"},
		{"two years", submission(fdsn.Network{Code: "XQ_2007", Year: 2008}), "", nil, "both 2007 and 2008"},
		{"an early year", submission(fdsn.Network{Code: "AB", Year: 1700}), "", nil, "between 1850 and 2199"},
		{"an early start", submission(fdsn.Network{Code: "XQ_2007", Start: "2006"}), "", nil, "before the start year"},
		{"a late start", submission(fdsn.Network{Code: "XQ_2007", Start: "2010"}), "", nil, "nor in the next"},
		{"an early end", submission(fdsn.Network{Code: "XQ_2007", End: "2001"}), "", nil, "end_date: it is before"},
		{"no DOI", submission(fdsn.Network{Code: "AB", DOI: "none"}), "", nil, "is not a full DOI"},
		{"a second DOI", submission(fdsn.Network{Code: "GE", DOI: "10.1234/x"}), "", catalog.ErrConflict, "a second"},
		{"a stranger's correction", correction("GE", "10.1234/x"), "", catalog.ErrForbidden, "only a reviewer"},
		{"correcting a minted DOI", correction("CO", "10.1234/x"), "ann", catalog.ErrConflict, "is for ever"},
		{"over a correction", submission(fdsn.Network{Code: "II", Title: "T"}), "", catalog.ErrConflict, "correction"},
		{"a withdrawn DOI", submission(fdsn.Network{Code: "WD", Title: "T"}), "", catalog.ErrConflict, "reinstated"},
		{"minting with a DOI", changed(func(n *fdsn.Network) { n.DOI = "10.1234/x" }), "", nil, "not both"},
		{"minting without creators", changed(func(n *fdsn.Network) { n.Creators = nil }), "", nil, "creators: a DOI"},
		{"a blank creator", changed(func(n *fdsn.Network) { n.Creators = []string{"{ }"} }), "", nil, "is blank"},
		{"a box upside down", changed(func(n *fdsn.Network) { n.Box = &fdsn.Box{South: 9} }), "", nil, "south is above"},
		{
			"a point off the Earth", changed(func(n *fdsn.Network) { n.Points = []fdsn.Point{{Latitude: 91}} }),
			"", nil, "points 1, latitude: 91 is not between -90 and 90",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			_, err := f.Submit(t.Context(), test.submission, test.reviewer)
			wantError(t, err, test.kind, test.text)
		})
	}
	waiting, err := f.Waiting(t.Context())
	want(t, "waiting, which is only the correction", []any{waiting, err}, "[1 <nil>]")
}

func TestOnlyAReviewerCanSubmitToAFullQueue(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	check(t, f.db.Catalog().Update(ctx, func(tx catalog.Tx) error {
		for i := range fdsn.MaxWaiting {
			s := submission(fdsn.Network{Code: fmt.Sprint("N", i)})
			check(t, f.db.Catalog().In(tx).PutNetwork(ctx, fdsn.Entry{ID: s.Network.ID(), Waiting: &s}))
		}
		return nil
	}))
	s := submission(fdsn.Network{Code: "GE"})
	_, err := f.Submit(ctx, s, "")
	wantError(t, err, profiles.ErrFull, "the limit is 500 networks")
	want(t, "a reviewer's", f.submit(s, "ann").State, "pending")
}

func TestRefusedDecisions(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	f.admit(fdsn.Network{Code: "GE"}, fdsn.Network{Code: "II"}, mintable("CO", "1987"))
	f.submit(submission(fdsn.Network{Code: "II", Title: "Changed"}), "")
	f.submit(submission(fdsn.Network{Code: "NEW"}), "")
	for _, test := range []struct {
		name, verb, network string
		version             int
		kind                error
		text                string
	}{
		{"an unknown network", "approve", "NO", 0, catalog.ErrNotFound, "there is no network NO"},
		{"a bad name", "remove", "?", 0, catalog.ErrNotFound, "is not a network"},
		{"nothing to reject", "reject", "GE", 0, catalog.ErrConflict, "nothing waits for GE"},
		{"approving an old version", "approve", "II", 1, catalog.ErrConflict, "is at version 2"},
		{"removing an old version", "remove", "II", 1, catalog.ErrConflict, "is at version 2"},
		{"removing what only waits", "remove", "NEW", 0, catalog.ErrConflict, "reject its submission"},
		{"removing a minted DOI", "remove", "CO", 0, catalog.ErrConflict, "withdraw its record"},
	} {
		t.Run(test.name, func(t *testing.T) {
			review := profiles.Review{Reviewer: "ann", Version: test.version}
			var err error
			if test.verb == "remove" {
				_, err = f.Remove(ctx, test.network, review)
			} else {
				_, err = f.Decide(ctx, test.network, test.verb == "approve", review)
			}
			wantError(t, err, test.kind, test.text)
		})
	}
}

func TestARemovedNetworkIsRememberedUntilItReturns(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	f.admit(fdsn.Network{Code: "GE"})
	c, err := f.Remove(ctx, "ge", byAnn)
	check(t, err)
	removed, err := f.WasRemoved(ctx, fdsn.Name{Code: "GE"})
	want(t, "after the removal", []any{c.State, len(f.mapping()), removed, err}, "[removed 0 true <nil>]")
	f.admit(fdsn.Network{Code: "GE"})
	removed, err = f.WasRemoved(ctx, fdsn.Name{Code: "GE"})
	want(t, "after its return", []any{len(f.mapping()), removed, err}, "[1 false <nil>]")
}

func TestAnApprovalPublishesTheRecordOfAMintedDOI(t *testing.T) {
	f := newFixture(t)
	f.admit(fdsn.Network{
		Code: "XE", Start: "2007-03-01", End: "2009", Title: "Sierra array", Mint: true,
		Creators: []string{"Owens, Thomas", "{Earth, Wind and Fire}"}, Abstract: "Broadband stations.",
		Contributors: []fdsn.Contributor{{Type: "Sponsor", Name: "NSF"}}, Size: "1 GB", Embargo: "2011-01-01",
		Box: &fdsn.Box{West: 170, East: 190, South: 1, North: 2}, Place: "Sierra Nevada",
		Terms:   "https://terms.example/open",
		Related: []fdsn.Related{{Identifier: "doi:10.1234/report"}, {Identifier: "hdl:20.500.1/2"}},
	})
	v, err := f.catalog.View(t.Context(), catalog.Actor{}, "10.7914/SN/XE_2007")
	check(t, err)
	want(t, "the record", []any{v.State, v.Class, v.Title(), v.PublicationYear}, "[published network Sierra array 2007]")
	want(t, "the creators' types", []any{v.Creators[0].Type, v.Creators[1].Type}, "[Personal Organizational]")
	want(t, "the dates", []any{v.Date("Collected"), v.Date("Available")}, "[2007-03-01/2009 2011-01-01]")
	want(t, "the defaults", []any{v.Publisher.Text == fdsn.Publisher, v.Formats}, "[true [SEED data]]")
	want(t, "the east of the box", v.GeoLocations[0].Boxes[0].East, "-170")
	want(t, "the terms", v.RightsList[0].URI, "https://terms.example/open")
	var related []string
	for _, r := range v.Metadata.RelatedIdentifiers {
		related = append(related, r.Relation+" "+r.Type+" "+r.Text)
	}
	want(t, "related", related, "[IsDocumentedBy DOI 10.1234/report IsDocumentedBy Handle 20.500.1/2]")
}

func TestMinter(t *testing.T) {
	repository := func(id string, mints, retired bool) *record.Repository {
		r := &record.Repository{MintsNetworks: mints, Retired: retired}
		r.ID = id
		return r
	}
	minter, err := fdsn.Minter([]*record.Repository{
		repository("other", false, false), repository("retired", true, true), repository("a", true, false),
	})
	want(t, "the only minter", []any{minter.ID, err}, "[a <nil>]")
	_, err = fdsn.Minter([]*record.Repository{repository("a", true, false), repository("b", true, false)})
	wantError(t, err, nil, "a and b both have the class network")
}

func TestImport(t *testing.T) {
	f := newFixture(t)
	f.admit(fdsn.Network{Code: "GE", DOI: "10.1234/ge"}, mintable("CO", "1987"))
	rows := []fdsn.Imported{
		{Network: fdsn.Network{Code: "II", DOI: "10.1234/ii"}},
		{Network: fdsn.Network{Code: "GE", Title: "GEOFON"}},
		{Network: fdsn.Network{Code: "GE", DOI: "10.1234/other"}},
		{Network: fdsn.Network{Code: "CO", Title: "Not for an import to change"}},
	}
	const before = "CO,doi:10.7914/SN/CO\nGE,doi:10.1234/ge\n"
	for _, run := range []struct {
		name             string
		dryRun           bool
		effects, mapping string
		events           string
	}{
		{"a dry run", true, "[created updated refused unchanged]", before, "0"},
		{"the import", false, "[created updated refused unchanged]", before + "II,doi:10.1234/ii\n", "1"},
		{"the same again", false, "[unchanged unchanged refused unchanged]", before + "II,doi:10.1234/ii\n", "1"},
	} {
		t.Run(run.name, func(t *testing.T) {
			outcomes, err := f.Import(t.Context(), "ann", rows, run.dryRun)
			check(t, err)
			var effects []catalog.Effect
			for _, outcome := range outcomes {
				effects = append(effects, outcome.Effect)
			}
			want(t, "effects", effects, run.effects)
			want(t, "the mapping", string(f.mapping().Text()), run.mapping)
			const event = "ann: networks imported (networks created or updated: 2)"
			want(t, "events", strings.Count(f.trail(""), event), run.events)
		})
	}
}

func TestAnEntryKeepsItsStoredJSON(t *testing.T) {
	const stored = `{"id":"GE","in_force":{"code":"GE","name":"N","doi":"10.1/a"},` +
		`"waiting":{"network":{"code":"GE"},"fields":["doi"],"replace_doi":true,"at":"2030-01-01T00:00:00Z"},` +
		`"version":2,"former_dois":["10.1/b"]}`
	var e fdsn.Entry
	check(t, json.Unmarshal([]byte(stored), &e))
	written, err := json.Marshal(e)
	check(t, err)
	want(t, "the entry", string(written), stored)
}
