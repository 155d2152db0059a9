package client_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/datagate/datagate/client"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

const (
	ndjson      = "application/x-ndjson"
	plainJSON   = "application/json"
	problemJSON = "application/problem+json"
)

func clientOf(t *testing.T, options client.Options, handler http.HandlerFunc) *client.Client {
	t.Helper()
	c, err := client.New(testenv.Serve(t, handler)+"/", options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

func reply(status int, mediaType, retryAfter, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", mediaType)
		w.Header().Set("Retry-After", retryAfter)
		w.WriteHeader(status)
		io.WriteString(w, body)
	}
}

func TestNewRefusesWhatIsNoURL(t *testing.T) {
	_, err := client.New("gateway.example", client.Options{})
	if err == nil || !strings.Contains(err.Error(), "must start with http") {
		t.Errorf("got %v", err)
	}
}

func TestALongListIsSentInBatchesAndComesBackInOrder(t *testing.T) {
	requests := make(chan string, 3)
	c := clientOf(t, client.Options{Token: "secret"}, func(w http.ResponseWriter, r *http.Request) {
		var body struct {
			Identifiers       []string
			Refresh, Metadata bool
		}
		json.NewDecoder(r.Body).Decode(&body)
		requests <- fmt.Sprintln(r.URL, r.Header.Get("Authorization"), len(body.Identifiers), body.Refresh, body.Metadata)
		w.Header().Set("Content-Type", ndjson)
		for i, input := range slices.Backward(body.Identifiers) {
			fmt.Fprintf(w, `{"index": %d, "input": %q, "status": "invalid"}`+"\n", i, input)
		}
	})
	inputs := make([]string, verifier.MaxBatch+2)
	for i := range inputs {
		inputs[i] = strconv.Itoa(i)
	}
	results, err := c.Verify(t.Context(), client.Request{Inputs: inputs, Refresh: true})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(results, inputs, func(r verifier.Result, input string) bool { return r.Input == input }) {
		t.Error("the results are not in the order of the inputs")
	}
	for _, size := range []int{verifier.MaxBatch, 2} {
		if got := <-requests; got != fmt.Sprintf("/api/v1/verify Bearer secret %d true false\n", size) {
			t.Errorf("the batch of %d was sent as %q", size, got)
		}
	}
	results, err = c.Verify(t.Context(), client.Request{})
	if len(results) != 0 || err != nil || len(requests) != 0 {
		t.Errorf("an empty list gave %v, %v and %d requests", results, err, len(requests))
	}
}

func TestVerifyTellsRefusalsFromBrokenAnswers(t *testing.T) {
	const first = `{"index": 0, "status": "known"}`
	for _, test := range []struct {
		name      string
		answer    http.HandlerFunc
		wantText  string
		wantCalls int32
		// wantStatus is zero for an error that is no problem.
		wantStatus int
		wantWait   time.Duration
	}{
		{"a refusal", reply(413, problemJSON, "", `{"detail": "too large"}`), "too large", 1, 413, 0},
		{"a short limit", reply(429, problemJSON, "0", `{"detail": "slow"}`), "slow", 2, 429, 0},
		{"a long limit", reply(429, problemJSON, "60", `{"detail": "slow"}`), "slow", 1, 429, time.Minute},
		{"a web site", reply(200, "text/html", "", "<html>"), "not as a gateway does", 1, 200, 0},
		{"a proxy's page", reply(502, "text/html", "", "<html>"), "answered HTTP 502", 1, 502, 0},
		{"an index too high", reply(200, ndjson, "", `{"index": 2, "status": "known"}`), "not a gateway's", 1, 0, 0},
		{"a repeated index", reply(200, ndjson, "", first+first), "left an identifier out", 1, 0, 0},
		{"a stream cut short", reply(200, ndjson, "", first), "127.0.0.1", 1, 0, 0},
	} {
		t.Run(test.name, func(t *testing.T) {
			var calls atomic.Int32
			c := clientOf(t, client.Options{}, func(w http.ResponseWriter, r *http.Request) {
				calls.Add(1)
				test.answer(w, r)
			})
			results, err := c.Verify(t.Context(), client.Request{Inputs: []string{"a", "b"}})
			if results != nil || err == nil || !strings.Contains(err.Error(), test.wantText) {
				t.Fatalf("got %v, %v; want an error with %q", results, err, test.wantText)
			}
			var got client.Problem
			if problem, refused := errors.AsType[*client.Problem](err); refused {
				got = *problem
			}
			if got.Status != test.wantStatus || got.RetryAfter != test.wantWait || calls.Load() != test.wantCalls {
				t.Errorf("got %#v after %d calls", got, calls.Load())
			}
		})
	}
}

func TestResolveReturnsEveryVerdictAsAResult(t *testing.T) {
	for _, test := range []struct {
		name   string
		answer http.HandlerFunc
		// want is empty for a problem.
		want verifier.Status
	}{
		{"known", reply(200, plainJSON, "", `{"status": "known"}`), verifier.Known},
		{"unknown", reply(404, plainJSON, "", `{"status": "unknown"}`), verifier.Unknown},
		{"withdrawn", reply(410, plainJSON, "", `{"status": "withdrawn"}`), verifier.Withdrawn},
		{"unavailable", reply(503, plainJSON, "9", `{"status": "unavailable"}`), verifier.Unavailable},
		{"a problem", reply(503, problemJSON, "", `{"status": 503, "detail": "stopping"}`), ""},
		{"another server's JSON", reply(404, plainJSON, "", `{"status": "error"}`), ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			c := clientOf(t, client.Options{}, func(w http.ResponseWriter, r *http.Request) {
				if r.RequestURI != "/resolve/ADS/Sa.CXO%23obs/1" || r.Header.Get("Accept") != plainJSON {
					t.Errorf("asked for %s as %s", r.RequestURI, r.Header.Get("Accept"))
				}
				test.answer(w, r)
			})
			result, err := c.Resolve(t.Context(), " ivo://ADS/Sa.CXO#obs/1")
			_, refused := errors.AsType[*client.Problem](err)
			if result.Status != test.want || refused != (test.want == "") {
				t.Errorf("got %q, %v", result.Status, err)
			}
		})
	}
}

func TestCheckUploadsEachFileWithTheOptions(t *testing.T) {
	c := clientOf(t, client.Options{}, func(w http.ResponseWriter, r *http.Request) {
		r.ParseMultipartForm(1 << 20)
		var got []string
		for _, file := range r.MultipartForm.File["file"] {
			got = append(got, fmt.Sprint(file.Filename, ":", file.Size))
		}
		const wantQuery = "cited_only=true&datasets_only=false&metadata=true&refresh=false"
		if !slices.Equal(got, []string{"a.tex:3", "b.bib:0"}) || r.URL.RawQuery != wantQuery {
			t.Errorf("got %v with %s", got, r.URL.RawQuery)
		}
		reply(200, plainJSON, "", `{"results": [], "problems": [{"file": "b.bib", "unreadable": true}]}`)(w, r)
	})
	files := []client.File{{Name: "a.tex", Content: []byte("abc")}, {Name: "b.bib"}}
	checked, err := c.Check(t.Context(), client.Manuscript{Files: files, CitedOnly: true, Metadata: true})
	if err != nil || !slices.Equal(checked.FileProblems, []client.FileProblem{{File: "b.bib", Unreadable: true}}) {
		t.Errorf("got %+v, %v", checked, err)
	}
}

func TestAnotherServersJSONIsNoCleanReport(t *testing.T) {
	c := clientOf(t, client.Options{}, reply(200, plainJSON, "", `{"ok": true}`))
	checked, err := c.Check(t.Context(), client.Manuscript{})
	if _, refused := errors.AsType[*client.Problem](err); !refused {
		t.Errorf("got %+v, %v", checked, err)
	}
}

func TestTheTimeoutEndsARequest(t *testing.T) {
	options := client.Options{Timeout: 10 * time.Millisecond}
	c := clientOf(t, options, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	if _, err := c.Resolve(t.Context(), "10.5555/1"); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
