package e2e

import (
	"encoding/json"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/datagate/datagate/internal/api"
)

func profile(id, service, attributes string, claims ...string) string {
	return fmt.Sprintf(
		`<datacenter><id>%[1]s</id><name>Archive %[1]s</name><description>All that %[1]s holds.</description>
		<maintainer>Operations (ops@archive.example)</maintainer><email>private@archive.example</email>
		<verifier %s>%s</verifier><facilities><item>%s</item></facilities></datacenter>`,
		id,
		attributes,
		html.EscapeString(service),
		strings.Join(claims, "</item><item>"),
	)
}

// publish serves a document, and returns its URL.
func publish(t testing.TB, document string) string {
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, document) }))
	t.Cleanup(site.Close)
	return site.URL + "/profile.xml"
}

// archive is a REST center that gives only the fields that it must, and counts its calls.
type archive struct {
	*httptest.Server
	profileURL string

	mu       sync.Mutex
	profile  string
	holdings map[string][]string
	// mishap, if set, answers in the service's place.
	mishap      http.HandlerFunc
	calls       int
	connections map[string]bool
}

func startArchive(t testing.TB, id string, claims ...string) *archive {
	a := &archive{holdings: map[string][]string{}, connections: map[string]bool{}}
	a.Server = httptest.NewServer(a)
	t.Cleanup(func() { a.CloseClientConnections(); a.Close() })
	a.profileURL, a.profile = a.URL+"/profile.xml", profile(id, a.URL+"/verify", `protocol="rest"`, claims...)
	return a
}

func (a *archive) with(change func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	change()
}

func (a *archive) hold(id string, urls ...string) { a.with(func() { a.holdings[id] = urls }) }

func (a *archive) edit(old, changed string) {
	a.with(func() { a.profile = strings.Replace(a.profile, old, changed, 1) })
}

func (a *archive) callCount() (calls int) {
	a.with(func() { calls = a.calls })
	return calls
}

func (a *archive) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var document string
	var mishap http.HandlerFunc
	a.with(func() { document, mishap = a.profile, a.mishap })
	switch r.URL.Path {
	case "/profile.xml":
		fmt.Fprint(w, document)
		return
	case "/verify":
	default:
		fmt.Fprintf(w, "<!DOCTYPE html><title>Data</title><h1 id=data>%s</h1>", html.EscapeString(r.URL.Path))
		return
	}
	var request api.VerifyRequest
	json.NewDecoder(r.Body).Decode(&request)
	results := []map[string]any{}
	a.with(func() {
		a.calls++
		a.connections[r.RemoteAddr] = true
		for _, id := range request.Identifiers {
			urls, held := a.holdings[id]
			locations := []map[string]string{}
			for _, url := range urls {
				locations = append(locations, map[string]string{"url": url})
			}
			status := "unknown"
			if held {
				status = "known"
			}
			results = append(results, map[string]any{"input": id, "status": status, "locations": locations})
		}
	})
	if mishap != nil {
		mishap(w, r)
		return
	}
	json.NewEncoder(w).Encode(map[string]any{"results": results})
}
