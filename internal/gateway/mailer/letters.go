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

// wording is what an event means to those who are told.
type wording struct {
	toMaintainer, toReviewers bool
	subject, advice           string
}

// A maintainer is written to only once the center has passed review. Before
// that, the address is a stranger's claim.
var wordings = map[string]wording{
	profiles.ActionRegistered:  {false, true, "waits for review", "It is not asked anything until it is approved."},
	profiles.ActionChangeHeld:  {false, true, "has changes that wait for review", "The rest of its profile is in force."},
	profiles.ActionFlagged:     {false, true, "has changed its host", "The change is in force."},
	profiles.ActionDenialsHeld: {true, true, "denies much of what it held", "Its links keep their last locations, and its noes do not count, until it holds the datasets again or a reviewer approves."},
	fdsn.ActionSubmitted:       {false, true, "waits for review", "Nothing changes until it is approved."},

	profiles.ActionApproved:         {true, false, "is approved", "The gateway now asks it about its datasets."},
	profiles.ActionSuspended:        {true, false, "is suspended", "The gateway does not ask it, and withholds its locations. Reply to ask why."},
	profiles.ActionReinstated:       {true, false, "is reinstated", "The gateway asks it again."},
	profiles.ActionProfileFailing:   {true, false, "has a profile that cannot be used", "The last good profile stays in force."},
	profiles.ActionProfileRecovered: {true, false, "has a good profile again", ""},
	profiles.ActionServiceDown:      {true, false, "is down", "Known links keep working, but new identifiers cannot be verified. `datagate center test` on the profile may show why."},
	profiles.ActionServiceUp:        {true, false, "is up again", ""},
}

// Concerns reports whether an event is one for the center's maintainer, and whether for the reviewers.
func Concerns(event audit.Event) (maintainer, reviewers bool) {
	w := wordings[event.Action]
	return w.toMaintainer, w.toReviewers && event.Detail != profiles.FromAFile // whoever adds one also approves it
}

// Compose writes the letter about an event, with a link to the page that tells more.
func Compose(event audit.Event, to []string, page string) Letter {
	w := wordings[event.Action]
	kind := map[bool]string{false: "data center", true: "network"}[event.Action == fdsn.ActionSubmitted]
	body := fmt.Sprintf("As of %s, the %s %s %s.\n\n", event.At.UTC().Format("2006-01-02 15:04 UTC"), kind, event.Subject, w.subject)
	switch event.Action {
	case profiles.ActionApproved, profiles.ActionSuspended, profiles.ActionReinstated:
		event.Detail = "" // a reviewer's reason is for the audit trail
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
