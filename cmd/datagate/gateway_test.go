package main

import (
	"errors"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/datagate/datagate/client"
	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/demo"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

const adminToken = "the-admin-token-of-the-tests"

// firstWrite passes on the first text that is written to it.
type firstWrite chan string

func (f firstWrite) Write(text []byte) (int, error) {
	select {
	case f <- string(text):
	default:
	}
	return len(text), nil
}

// startDemo runs the demo's gateway and stand-ins on loopback in this process, and returns the gateway's URL.
func startDemo(t *testing.T) string {
	t.Helper()
	settings := config.Default()
	settings.Listen = "127.0.0.1:0"
	settings.AdminToken = adminToken
	tour := make(firstWrite, 1)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		if err := demo.Run(t.Context(), settings, tour, slog.New(slog.DiscardHandler)); err != nil {
			t.Error(err)
		}
	}()
	t.Cleanup(func() { <-stopped })
	select {
	case text := <-tour:
		return regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(text)
	case <-stopped:
		t.Fatal("the demo did not start")
		return ""
	}
}

// TestWithAGateway shares one gateway, so no script may change what another looks at.
func TestWithAGateway(t *testing.T) {
	testenv.Slow(t)
	gatewayURL := startDemo(t)
	t.Run("scripts", func(t *testing.T) {
		runScripts(t, "testdata/gateway", "DATAGATE_SERVER="+gatewayURL, "DATAGATE_ADMIN_TOKEN="+adminToken)
	})
	t.Run("the public client", func(t *testing.T) { tryPublicClient(t, gatewayURL) })
	t.Run("check sends only identifiers", func(t *testing.T) {
		requests := make(chan string, 10)
		recorder := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			requests <- r.RequestURI + " " + string(body)
			http.Redirect(w, r, gatewayURL+r.RequestURI, http.StatusTemporaryRedirect)
		})
		paper := filepath.Join(t.TempDir(), "paper.tex")
		if err := os.WriteFile(paper, []byte(`Our secret. \dataset[10.5555/sample.00042]{it}`), 0o600); err != nil {
			t.Fatal(err)
		}
		root := rootCommand()
		root.SetOut(io.Discard)
		root.SetArgs([]string{"check", "--server", recorder, paper})
		if err := root.ExecuteContext(t.Context()); err != nil || len(requests) != 1 {
			t.Fatalf("got %v after %d requests", err, len(requests))
		}
		if got := <-requests; got != `/api/v1/verify {"identifiers":["10.5555/sample.00042"]}` {
			t.Errorf("it sent %s", got)
		}
	})
}

// tryPublicClient holds the client's own types against what a real gateway answers.
func tryPublicClient(t *testing.T, gatewayURL string) {
	c, err := client.New(gatewayURL, client.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	for input, want := range map[string]verifier.Status{
		"ADS/Sa.HST#U32L0104T":                     verifier.Known,
		"ivo://optical.example/spectra?2026/0042":  verifier.Known,
		"https://doi.org/10.5555/sample.00042":     verifier.Known,
		"ADS/Sa.HST#none":                          verifier.Unknown,
		"junk":                                     verifier.Invalid,
		"10.1000/the-demo-has-no-answer-for-these": verifier.Unavailable,
	} {
		if result, err := c.Resolve(t.Context(), input); err != nil || result.Status != want {
			t.Errorf("%s resolves as %q, %v; want %s", input, result.Status, err, want)
		}
	}

	const text = `\doi{10.5555/paper.1}
		\dataset[x]{https://doi.org/10.5555/sample.00042}`
	paper := client.File{Name: "p.tex", Content: []byte(text)}
	checked, err := c.Check(t.Context(), client.Manuscript{Files: []client.File{paper}, DatasetsOnly: true})
	if err != nil || len(checked.Findings) != 1 {
		t.Fatalf("got %+v, %v", checked, err)
	}
	found := checked.Findings[0]
	wantPlaces := []client.Occurrence{{File: "p.tex", Line: 2}}
	if found.Status != verifier.Known || !found.Dataset || !found.Cited || !slices.Equal(found.Occurrences, wantPlaces) {
		t.Errorf("got %+v", found)
	}
	plain := client.File{Name: "p.txt", Content: []byte("No identifiers.")}
	checked, err = c.Check(t.Context(), client.Manuscript{Files: []client.File{plain}})
	if err != nil || len(checked.Findings) != 0 {
		t.Errorf("a paper without identifiers gave %+v, %v", checked, err)
	}
	_, err = c.Check(t.Context(), client.Manuscript{})
	if problem, refused := errors.AsType[*client.Problem](err); !refused || problem.Status != 422 {
		t.Errorf("no files gave %v", err)
	}
}
