package sources_test

import (
	"errors"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/sources"
)

// ask puts one identifier to a provider's source.
func ask(t *testing.T, provider verifier.Provider, input string) ([]verifier.Reply, error) {
	t.Helper()
	id, err := identifier.Parse(input)
	if err != nil {
		t.Fatal(err)
	}
	return provider.Source.Ask(t.Context(), []identifier.ID{id})
}

func TestLoopbackIsRefusedUnlessItIsAllowed(t *testing.T) {
	var calls atomic.Int32
	set := sources.New(sources.Options{
		HandleURL: testenv.Serve(t, func(http.ResponseWriter, *http.Request) { calls.Add(1) }),
	})
	defer set.Close()
	if _, err := ask(t, set.DOI(), "10.5555/927"); !errors.Is(err, fetch.ErrNotPublic) || calls.Load() != 0 {
		t.Errorf("got %v after %d calls", err, calls.Load())
	}
}

func TestEachSourceAsksItsOwnAddressAndNamesTheContact(t *testing.T) {
	requests := make(chan *http.Request, 10)
	site := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		requests <- r
		w.WriteHeader(http.StatusTeapot)
	})
	set := sources.New(sources.Options{
		HandleURL: site + "/hdl/", RegistryURL: site + "/tap/", AllowNetworks: loopback, Contact: "me@lab.example",
	})
	defer set.Close()
	center := func(protocol profiles.Protocol) verifier.Provider {
		return set.Center(profiles.Profile{ID: "A", Service: &profiles.Service{URL: site + "/v", Protocol: protocol}})
	}
	for _, test := range []struct {
		name                      string
		provider                  verifier.Provider
		input, wantPath, wantType string
	}{
		{"doi.org", set.DOI(), "10.5555/1", "/hdl/api/handles/10.5555/1", ""},
		{"the registry", set.VORegistry(), "ivo://a.example/b", "/tap/sync", "form"},
		{"SOAP", center(profiles.SOAP), "ADS/A#1", "/v", "xml"},
		{"REST", center(profiles.REST), "ADS/A#1", "/v", "json"},
	} {
		t.Run(test.name, func(t *testing.T) {
			ask(t, test.provider, test.input)
			if len(requests) == 0 {
				t.Fatal("nothing was asked")
			}
			for len(requests) > 0 {
				r := <-requests
				if r.URL.Path != test.wantPath || !strings.Contains(r.Header.Get("Content-Type"), test.wantType) {
					t.Errorf("asked %s with %s", r.URL.Path, r.Header.Get("Content-Type"))
				}
				if !strings.HasSuffix(r.UserAgent(), "(mailto:me@lab.example)") {
					t.Errorf("User-Agent is %q", r.UserAgent())
				}
			}
		})
	}
}
