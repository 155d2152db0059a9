package mailer

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/profiles"
)

func TestConcerns(t *testing.T) {
	for _, c := range []struct {
		action, detail        string
		maintainer, reviewers bool
	}{
		{action: profiles.ActionRegistered, reviewers: true},
		{action: profiles.ActionRegistered, detail: profiles.FromAFile},
		{action: profiles.ActionChangeHeld, reviewers: true},
		{action: profiles.ActionFlagged, reviewers: true},
		{action: fdsn.ActionSubmitted, reviewers: true},
		{action: profiles.ActionDenialsHeld, maintainer: true, reviewers: true},
		{action: profiles.ActionApproved, maintainer: true},
		{action: profiles.ActionSuspended, maintainer: true},
		{action: profiles.ActionReinstated, maintainer: true},
		{action: profiles.ActionProfileFailing, maintainer: true},
		{action: profiles.ActionProfileRecovered, maintainer: true},
		{action: profiles.ActionServiceDown, maintainer: true},
		{action: profiles.ActionServiceUp, maintainer: true},
		{action: "rejected"},
	} {
		t.Run(c.action+" "+c.detail, func(t *testing.T) {
			maintainer, reviewers := Concerns(audit.Event{Action: c.action, Detail: c.detail})
			if maintainer != c.maintainer || reviewers != c.reviewers {
				t.Errorf("maintainer %t and reviewers %t, want %t and %t", maintainer, reviewers, c.maintainer, c.reviewers)
			}
		})
	}
}

func TestCompose(t *testing.T) {
	const page = "https://gateway.example/page"
	to := []string{"ops@archive.example"}
	at := time.Date(2025, 3, 1, 14, 30, 0, 0, time.FixedZone("CET", 3600))
	for _, c := range []struct {
		name          string
		event         audit.Event
		subject, body string
	}{
		{
			name:    "the detail comes before the advice",
			event:   audit.Event{Action: profiles.ActionProfileFailing, Subject: "CDA", Detail: "HTTP 500"},
			subject: "CDA has a profile that cannot be used",
			body: "the data center CDA has a profile that cannot be used.\n\n" +
				"HTTP 500\n\nThe last good profile stays in force.",
		},
		{
			name:    "no empty paragraphs",
			event:   audit.Event{Action: profiles.ActionServiceUp, Subject: "CDA"},
			subject: "CDA is up again",
			body:    "the data center CDA is up again.",
		},
		{
			name:    "a reviewer's reason stays private",
			event:   audit.Event{Action: profiles.ActionReinstated, Subject: "CDA", Detail: "they apologised"},
			subject: "CDA is reinstated",
			body:    "the data center CDA is reinstated.\n\nThe gateway asks it again.",
		},
		{
			name:    "a network",
			event:   audit.Event{Action: fdsn.ActionSubmitted, Subject: "FDSN:GE"},
			subject: "FDSN:GE waits for review",
			body:    "the network FDSN:GE waits for review.\n\nNothing changes until it is approved.",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			c.event.At = at
			want := Letter{
				To:      to,
				Subject: "[datagate] " + c.subject,
				Body:    "As of 2025-03-01 13:30 UTC, " + c.body + "\n\n" + page + "\n",
			}
			if diff := cmp.Diff(want, Compose(c.event, to, page)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestReviewPage(t *testing.T) {
	for subject, want := range map[string]string{"CDA": "/admin/centers/CDA", "FDSN:GE": "/admin/networks/GE"} {
		if got := ReviewPage(subject); got != want {
			t.Errorf("ReviewPage(%q) = %q, want %q", subject, got, want)
		}
	}
}
