package works

import (
	"context"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

// oneDOI is a source that knows only 10.5555/x.
type oneDOI struct{}

func (oneDOI) Ask(_ context.Context, ids []identifier.ID) (replies []verifier.Reply, _ error) {
	for _, id := range ids {
		reply := verifier.Reply{Input: id.String(), Status: verifier.Unknown}
		if id.String() == "10.5555/x" {
			reply.Status = verifier.Known
			reply.DOI = id.String()
			reply.URLs = []string{"https://a.example/x"}
		}
		replies = append(replies, reply)
	}
	return replies, nil
}

func TestStreamAddsMetadataAndKeepsTheVerdict(t *testing.T) {
	for _, c := range []struct {
		name, json string
		refresh    bool
		want       string
		requests   int32
	}{
		{"fetched once", `{"title": "T"}`, false, "known: T", 1},
		{"fetched again for a refresh", `{"title": "T"}`, true, "known: T", 2},
		{"none to be had", "", false, "known: There is no metadata for the DOI: its agency offers none.", 2},
	} {
		t.Run(c.name, func(t *testing.T) {
			v, err := verifier.New(verifier.Options{})
			if err != nil {
				t.Fatal(err)
			}
			defer v.Close()
			v.SetDirectory([]verifier.Provider{
				{Name: "doi.org", Role: verifier.Authority, Kind: identifier.DOI, Source: oneDOI{}},
			}, nil)
			d, requests := describerOf(t, "", c.json)
			request := verifier.Request{Inputs: []string{"10.5555/x", "10.5555/y"}, Refresh: c.refresh, Idle: func() {}}
			for range 2 {
				got := make([]string, 2)
				err := d.Stream(t.Context(), v, request, func(i int, result verifier.Result) {
					got[i] = string(result.Status)
					if result.Metadata != nil {
						got[i] += ": " + result.Metadata.Title
					} else if result.Status == verifier.Known {
						got[i] += ": " + strings.Join(result.Notes, " ")
					}
				})
				if diff := cmp.Diff([]string{c.want, "unknown"}, got); err != nil || diff != "" {
					t.Errorf("%v\n%s", err, diff)
				}
			}
			if requests.Load() != c.requests {
				t.Errorf("%d requests, want %d", requests.Load(), c.requests)
			}
		})
	}
}
