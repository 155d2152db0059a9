package mailer

import (
	"fmt"

	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/profiles"
)

// Letter is one mail.
type Letter struct {
	To            []string
	Subject, Body string
}

// wording says who is told of an event, and in which words.
type wording struct {
	toMaintainer, toReviewers bool
	subject, advice           string
}

// wordings has the actions that cause mail. A maintainer is written to only once
// the center has passed review. Before that, the address is a stranger's claim.
var wordings = map[string]wording{
	profiles.ActionRegistered: {
		toReviewers: true,
		subject:     "waits for review",
		advice:      "It is not asked anything until it is approved.",
	},
	profiles.ActionChangeHeld: {
		toReviewers: true,
		subject:     "has changes that wait for review",
		advice:      "The rest of its profile is in force.",
	},
	profiles.ActionFlagged: {
		toReviewers: true,
		subject:     "has changed its host",
		advice:      "The change is in force.",
	},
	profiles.ActionDenialsHeld: {
		toMaintainer: true,
		toReviewers:  true,
		subject:      "denies much of what it held",
		advice: "Its links keep their last locations, and its noes do not count, " +
			"until it holds the datasets again or a reviewer approves.",
	},
	fdsn.ActionSubmitted: {
		toReviewers: true,
		subject:     "waits for review",
		advice:      "Nothing changes until it is approved.",
	},

	profiles.ActionApproved: {
		toMaintainer: true,
		subject:      "is approved",
		advice:       "The gateway now asks it about its datasets.",
	},
	profiles.ActionSuspended: {
		toMaintainer: true,
		subject:      "is suspended",
		advice:       "The gateway does not ask it, and withholds its locations. Reply to ask why.",
	},
	profiles.ActionReinstated: {
		toMaintainer: true,
		subject:      "is reinstated",
		advice:       "The gateway asks it again.",
	},
	profiles.ActionProfileFailing: {
		toMaintainer: true,
		subject:      "has a profile that cannot be used",
		advice:       "The last good profile stays in force.",
	},
	profiles.ActionProfileRecovered: {
		toMaintainer: true,
		subject:      "has a good profile again",
	},
	profiles.ActionServiceDown: {
		toMaintainer: true,
		subject:      "is down",
		advice: "Known links keep working, but new identifiers cannot be verified. " +
			"`datagate center test` on the profile may show why.",
	},
	profiles.ActionServiceUp: {
		toMaintainer: true,
		subject:      "is up again",
	},
}

// Concerns reports whether an event is one for the center's maintainer, and whether for the reviewers.
func Concerns(event audit.Event) (maintainer, reviewers bool) {
	w := wordings[event.Action]
	// The reviewer who adds a profile from a file also approves it, so no reviewer needs to be told.
	addedByReviewer := event.Detail == profiles.FromAFile
	return w.toMaintainer, w.toReviewers && !addedByReviewer
}

// Compose writes the letter about an event, with a link to the page that tells more.
func Compose(event audit.Event, to []string, page string) Letter {
	w := wordings[event.Action]
	kind := "data center"
	if event.Action == fdsn.ActionSubmitted {
		kind = "network"
	}
	when := event.At.UTC().Format("2006-01-02 15:04 UTC")
	body := fmt.Sprintf("As of %s, the %s %s %s.\n\n", when, kind, event.Subject, w.subject)
	switch event.Action {
	case profiles.ActionApproved, profiles.ActionSuspended, profiles.ActionReinstated:
		event.Detail = "" // A reviewer's reason is only for the audit trail.
	}
	for _, paragraph := range []string{event.Detail, w.advice} {
		if paragraph != "" {
			body += paragraph + "\n\n"
		}
	}
	return Letter{To: to, Subject: fmt.Sprintf("[datagate] %s %s", event.Subject, w.subject), Body: body + page + "\n"}
}

// ReviewPage returns the path of the reviewers' page about an event's center or network.
func ReviewPage(subject string) string {
	if network, isNetwork := audit.NetworkOf(subject); isNetwork {
		return "/admin/networks/" + network
	}
	return "/admin/centers/" + subject
}
