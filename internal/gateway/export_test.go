package gateway

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/links/static"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

func TestExportStaticCopiesAServingGatewayAndAsksNobody(t *testing.T) {
	t.Parallel()
	settings := testSettings(t)
	settings.BaseURL = "https://gateway.example"
	g := start(t, settings)
	calls := g.admitCenter()
	g.send(302, "GET "+datasetLink, "")
	// This makes the stored answer one of an earlier revision, about which a serving gateway would ask again.
	g.send(200, "POST /api/v1/centers/CDA/suspend", "")
	g.send(200, "POST /api/v1/centers/CDA/approve", "")
	g.send(201, toArchive+"?publish=true", `{"identifier": "10.5555/kept", "alias": "ADS/Sa.Own#1", `+cited+`}`)
	g.send(201, toArchive+"?publish=true", `{"identifier": "10.5555/gone", `+cited+`}`)
	g.send(200, "POST /api/v1/records/10.5555/gone/withdraw", `{"reason": "Bad pointing"}`)
	g.send(201, toArchive, `{"identifier": "10.5555/draft"}`)
	g.send(200, "POST /api/v1/networks/imports",
		`{"networks": [{"network": {"code": "GE", "doi": "10.14470/TR560404"}}]}`)

	folder := filepath.Join(t.TempDir(), "copy")
	settings.Listen = "127.0.0.1:8080" // This is only written into the copy's nginx.conf.
	totals, err := ExportStatic(t.Context(), folder, settings, Options{Logger: slog.New(slog.DiscardHandler)})
	must(t, err)
	// The dataset, the alias and the network's two links redirect. The kept record has a page under each name.
	if want := (static.Totals{Redirects: 4, Pages: 2, Tombstones: 1}); totals != want {
		t.Errorf("copied %+v, want %+v", totals, want)
	}
	var links string
	for _, name := range []string{"links.map", "exact.map"} {
		content, err := os.ReadFile(filepath.Join(folder, name))
		must(t, err)
		links += string(content)
	}
	wantText(t, links, datasetURL, "https://gateway.example/records/10.5555/kept", "https://doi.org/10.14470/TR560404")
	if strings.Contains(links, "draft") {
		t.Errorf("a draft was copied:\n%s", links)
	}
	if calls.Load() != 1 {
		t.Errorf("the center was asked %d times, want only the once before the export", calls.Load())
	}
}

func TestExportStaticMakesNoDatabase(t *testing.T) {
	settings := testSettings(t)
	_, err := ExportStatic(t.Context(), t.TempDir(), settings, Options{})
	if err == nil || !store.IsMissing(settings.Database) {
		t.Errorf("got %v, want an error and no database", err)
	}
}

func TestLinksOf(t *testing.T) {
	page := static.Link{Path: "/records/10.5555/x", Label: "10.5555/x"}
	for _, c := range []struct {
		name   string
		change func(*record.Record)
		want   []static.Link
	}{
		{"a draft", func(r *record.Record) { r.State = record.Draft }, nil},
		{"a DOI that is not registered", func(*record.Record) {}, []static.Link{page}},
		{
			"a registered DOI",
			func(r *record.Record) { r.Registration = record.Registered },
			[]static.Link{page, {Path: "/resolve/10.5555/x"}},
		},
		{
			"an alias",
			func(r *record.Record) { r.Aliases = []string{"ADS/Sa.Own#1"} },
			[]static.Link{
				page, {Path: "/resolve/ADS/Sa.Own%231", Label: "ADS/Sa.Own#1"}, {Path: "/records/ADS/Sa.Own%231"},
			},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			var r record.Record
			r.Identifier = "10.5555/x"
			r.State = record.Published
			c.change(&r)
			if diff := cmp.Diff(c.want, linksOf(&r)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestReadOnlyAnswersSaveNothingAndRememberAFailure(t *testing.T) {
	t.Parallel()
	db, err := store.Open(t.Context(), testenv.SQLite(t))
	must(t, err)
	defer db.Close()
	answer := verifier.Answer{Key: "stored", Identifier: "stored", Source: "CDA", Revision: 7, Status: verifier.Known}
	must(t, db.SaveAnswers(t.Context(), []verifier.Answer{answer}))

	readOnly := &readOnlyAnswers{Store: db}
	answer.Key = "new"
	must(t, readOnly.SaveAnswers(t.Context(), []verifier.Answer{answer}))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	must(t, readOnly.failure())
	readOnly.Answers(cancelled, []string{"stored"})
	answers, err := readOnly.Answers(t.Context(), []string{"stored", "new"})
	must(t, err)
	if len(answers) != 1 || answers[0].Key != "stored" || answers[0].Revision != offlineRevision {
		t.Errorf("read %+v", answers)
	}
	if err := readOnly.failure(); !errors.Is(err, context.Canceled) {
		t.Errorf("remembered %v, want the failure of the earlier read", err)
	}
}
