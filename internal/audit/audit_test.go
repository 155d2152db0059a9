package audit_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/audit"
)

// Mail jobs that an earlier release queued hold this JSON, and the API serves it.
func TestAnEventKeepsItsStoredJSON(t *testing.T) {
	at := time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC)
	for _, test := range []struct {
		name   string
		event  audit.Event
		stored string
	}{
		{
			"about a network",
			audit.Event{ID: 7, At: at, Actor: "ann", Action: "network approved", Subject: "FDSN:GE", Detail: "fine"},
			`{"id":7,"at":"2030-01-02T03:04:05Z","actor":"ann","action":"network approved",` +
				`"center":"FDSN:GE","detail":"fine"}`,
		},
		{
			"about nothing in particular",
			audit.Event{At: at, Actor: audit.Anonymous, Action: "registered"},
			`{"id":0,"at":"2030-01-02T03:04:05Z","actor":"anonymous","action":"registered"}`,
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			if written, err := json.Marshal(test.event); err != nil || string(written) != test.stored {
				t.Errorf("written as %s, %v; want %s", written, err, test.stored)
			}
			var read audit.Event
			if err := json.Unmarshal([]byte(test.stored), &read); err != nil || read != test.event {
				t.Errorf("read as %+v, %v; want %+v", read, err, test.event)
			}
		})
	}
}

func TestNetworkOf(t *testing.T) {
	for _, test := range []struct{ name, subject, want string }{
		{"a permanent network", "FDSN:GE", "GE"},
		{"a deployment", "FDSN:XQ2007", "XQ2007"},
		{"a center named FDSN", "FDSN", ""},
		{"the source that answers for networks", "fdsn:networks", ""},
		{"no subject", "", ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			if got, isNetwork := audit.NetworkOf(test.subject); got != test.want || isNetwork != (test.want != "") {
				t.Errorf("got %q, %v; want %q", got, isNetwork, test.want)
			}
		})
	}
}
