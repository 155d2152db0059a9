package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"testing"

	"github.com/datagate/datagate/verifier/sources"
)

// standIn answers one path on loopback, and returns its base URL.
func standIn(t *testing.T, path, mediaType, answer string) string {
	mux := http.NewServeMux()
	mux.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", mediaType)
		fmt.Fprintln(w, answer)
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return server.URL
}

func TestAlone(t *testing.T) {
	const handle = `{"responseCode": 1, "values": [
		{"index": 1, "type": "URL", "data": {"format": "string", "value": "https://archive.example/927"}}]}`
	options := sources.Options{
		HandleURL:     standIn(t, "/api/handles/10.5555/927", "application/json", handle),
		AllowNetworks: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")},
	}
	for input, want := range map[string]string{
		"doi:10.5555/927":   "doi:10.5555/927 is known at https://archive.example/927",
		"ADS/Shelf#plate/1": "ADS/Shelf#plate/1 is known at https://plates.example/1",
		"ADS/Shelf#plate/2": "ADS/Shelf#plate/2 is unknown",
		"ADS/Other#1":       "ADS/Other#1 is unavailable",
	} {
		results, err := verifyAlone(t.Context(), options, input)
		if err != nil {
			t.Fatal(err)
		}
		if got := describe(results[0]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestThroughAGateway(t *testing.T) {
	const line = `{"index": 0, "input": "10.5555/927", "status": "known",
		"locations": [{"url": "https://archive.example/927", "center": "doi.org"}]}`
	results, err := verifyThrough(t.Context(), standIn(t, "/api/v1/verify", "application/x-ndjson", line), "10.5555/927")
	if err != nil {
		t.Fatal(err)
	}
	if got := describe(results[0]); got != "10.5555/927 is known at https://archive.example/927" {
		t.Errorf("got %q", got)
	}
}
