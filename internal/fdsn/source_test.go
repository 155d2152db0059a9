package fdsn_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/verifier"
)

// handles knows the DOIs that start with 10.1234/ok, and cannot tell about 10.1234/down.
type handles struct{}

func (handles) Ask(_ context.Context, ids []identifier.ID) (replies []verifier.Reply, _ error) {
	for _, id := range ids {
		reply := verifier.Reply{Input: id.String(), Status: verifier.Unknown}
		switch {
		case strings.HasPrefix(id.String(), "10.1234/ok"):
			reply.Status, reply.DOI, reply.URLs = verifier.Known, id.String(), []string{"https://a.example/"}
		case id.String() == "10.1234/down":
			reply.Status = verifier.Unavailable
		}
		replies = append(replies, reply)
	}
	return replies, nil
}

func TestTheSourceAnswersForNetworks(t *testing.T) {
	f := newFixture(t)
	f.admit(mintable("CO", "1987"), fdsn.Network{Code: "NO"}, fdsn.Network{Code: "RM"},
		fdsn.Network{Code: "GE", DOI: "10.1234/ok"}, fdsn.Network{Code: "XQ_2007", DOI: "10.1234/ok7"},
		fdsn.Network{Code: "DN", DOI: "10.1234/down"}, fdsn.Network{Code: "UN", DOI: "10.1234/un"},
		fdsn.Network{Code: "FX", DOI: "10.1234/okwrong"})
	f.approve(f.submit(correction("FX", "10.1234/new"), "ann").ID)
	_, err := f.Remove(t.Context(), "RM", byAnn)
	check(t, err)

	v, err := verifier.New(verifier.Options{})
	check(t, err)
	defer v.Close()
	v.SetDirectory([]verifier.Provider{
		{Name: "handles", Role: verifier.Authority, Kind: identifier.DOI, Source: handles{}},
	}, nil)
	source := f.Provider(v, "https://gate.example", 1).Source

	for _, test := range []struct{ name, code, want string }{
		{"a registered DOI", "GE", "known|10.1234/ok|[https://a.example/]|"},
		{"no DOI", "NO", "known||[]|NO has no DOI"},
		{"not in the mapping", "AB", "unknown||[]|the mapping has no network AB"},
		{"removed", "RM", "withdrawn||[]|"},
		{"an outage", "DN", "unavailable||[]|its DOI 10.1234/down cannot be verified at present"},
		{"not registered", "UN", "unknown||[]|the mapping has the DOI 10.1234/un for it, which is not registered"},
		{"corrected", "FX", "known||[]|its DOI is now 10.1234/new, which is not registered"},
		{"just minted", "CO", "known||[https://gate.example/network/detail/CO/]|its DOI is not yet active"},
		{
			"a reused code", "XQ",
			"known||[]|XQ is a temporary code, which is reused, so cite one deployment: FDSN:XQ2007\n" +
				"known||[https://a.example/]|",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			id, err := identifier.Parse("FDSN:" + test.code)
			check(t, err)
			replies, err := source.Ask(t.Context(), []identifier.ID{id})
			check(t, err)
			var lines []string
			for _, r := range replies {
				lines = append(lines, fmt.Sprintf("%s|%s|%v|%s", r.Status, r.DOI, r.URLs, r.Note))
			}
			want(t, "replies", strings.Join(lines, "\n"), test.want)
		})
	}
}
