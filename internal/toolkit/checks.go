package toolkit

import (
	"context"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

// tryProfile tests the service that a profile names, or else its rules.
func (e *examination) tryProfile(ctx context.Context, profile profiles.Profile) {
	if profile.Service != nil {
		e.tryService(ctx, profile)
		return
	}
	findings, tried := e.sources.Rules(profile).Inspect(ctx)
	for _, finding := range findings {
		e.notef(Warning, "Asked for a dataset that cannot exist, %s.", finding.Message)
	}
	urlRules := 0
	for _, rule := range profile.Rules {
		if rule.URL != "" {
			urlRules++
		}
	}
	if urlRules > tried {
		e.notef(Warning, "%d of the url rules were not tried on a made-up dataset: "+
			"they match only fixed ids, or come after the tenth.", urlRules-tried)
	}
	if tried > 0 && findings == nil {
		e.notef(Passed, "Its site says no to a dataset that does not exist.")
	}
	e.tryKnown(ctx, profile)
}

// ask returns the center's reply for each of ids. If the call fails, it notes
// that it failed on what, and returns nil.
func (e *examination) ask(
	ctx context.Context, profile profiles.Profile, what string, ids []identifier.ID,
) []verifier.Reply {
	replies, err := e.sources.For(profile).Ask(ctx, ids)
	if err != nil {
		e.notef(Failed, "It failed on %s: %v", what, err)
		return nil
	}
	return verifier.Match(ids, replies)
}

// tryKnown asks for the datasets that the center must hold.
func (e *examination) tryKnown(ctx context.Context, profile profiles.Profile) {
	known := slices.Clone(e.known)
	if example, err := identifier.Parse(profile.Example); err == nil {
		known = append(known, example)
	}
	if len(known) == 0 {
		e.notef(Warning, "No dataset that exists was tried. Add an <example> to the profile, or give one with --identifier.")
	}
	for _, id := range known {
		for _, reply := range e.ask(ctx, profile, id.String(), []identifier.ID{id}) {
			e.checkHolding(reply)
		}
	}
}

// tryAtOnce finds a server that leaves one connection waiting while another is open.
func (e *examination) tryAtOnce(ctx context.Context, profile profiles.Profile) {
	const callers = 4
	var calls errgroup.Group
	for range callers {
		calls.Go(func() error {
			_, err := e.sources.For(profile).Ask(ctx, e.madeUpIDs(profile, 1, ""))
			return err
		})
	}
	if err := calls.Wait(); err != nil {
		e.notef(Failed, "It failed on %d calls at once: %v. "+
			"A server that attends to one connection at a time must close it after each answer.", callers, err)
	}
}

// tryService puts to a service the questions that a gateway would.
func (e *examination) tryService(ctx context.Context, profile profiles.Profile) {
	ask := func(what string, ids []identifier.ID) []verifier.Reply { return e.ask(ctx, profile, what, ids) }
	replies := ask("a call to "+profile.Service.URL, e.madeUpIDs(profile, 1, ""))
	if replies == nil {
		return
	}
	protocol := strings.ToUpper(string(profile.Service.Protocol))
	e.notef(Passed, "The service at %s answers %s.", profile.Service.URL, protocol)
	e.checkDenial(replies[0])
	e.tryKnown(ctx, profile)
	e.tryAtOnce(ctx, profile)

	start := time.Now()
	if replies := ask("a full batch", e.madeUpIDs(profile, verifier.BatchSize, "")); replies != nil {
		e.checkBatch(replies, time.Since(start))
	}
	for _, reply := range ask("an identifier with & and < in it", e.madeUpIDs(profile, 1, `&<'"`)) {
		if reply.Status == verifier.Unavailable {
			e.notef(Warning, "An identifier with & and < in it did not come back as it was sent. "+
				"Is the input escaped in the answer?")
		}
	}
	if profile.Service.Protocol == profiles.SOAP {
		e.checkWSDL(ctx, profile.Service.URL)
	}
}

// checkDenial grades the reply about a made-up dataset.
func (e *examination) checkDenial(reply verifier.Reply) {
	switch reply.Status {
	case verifier.Known:
		e.notef(Failed, "It claims to hold %s, which was made up. "+
			"It must say no (SOAP result -1) to what it does not have, or every typo verifies.",
			reply.Input)
	case verifier.Unavailable:
		e.notef(Failed, "It gave no verdict on %s: %s. "+
			"Each answer needs a result, and must repeat the identifier in its input field.",
			reply.Input, reply.Note)
	default:
		e.notef(Passed, "It says no to a dataset that does not exist.")
	}
}

// checkHolding grades the reply about a dataset that exists.
func (e *examination) checkHolding(reply verifier.Reply) {
	switch {
	case reply.Status == verifier.Unavailable:
		e.notef(Failed, "It cannot confirm %s: %s.", reply.Input, reply.Note)
	case reply.Status != verifier.Known:
		e.notef(Failed, "It calls %s %s, and must know it. "+
			"Is the dataset in its holdings, and spelled the same?", reply.Input, reply.Status)
	case reply.Note != "" && reply.DOI == "":
		e.notef(Failed, "It knows %s, but %s.", reply.Input, reply.Note)
	case len(reply.URLs) == 0:
		e.notef(Warning, "It knows %s, but gives no URL, so readers cannot be sent to the data.", reply.Input)
	default:
		e.notef(Passed, "It knows %s, at %s", reply.Input, strings.Join(reply.URLs, " and "))
	}
}

func (e *examination) checkBatch(replies []verifier.Reply, took time.Duration) {
	answered := 0
	for _, reply := range replies {
		if reply.Status != verifier.Unavailable {
			answered++
		}
	}
	if answered < len(replies) {
		e.notef(Failed, "It answered %d of %d identifiers in one call. "+
			"A gateway sends that many, and counts those left out as unavailable.", answered, len(replies))
		return
	}
	e.notef(Passed, "It answers %d identifiers in one call, in %v.", len(replies), took.Round(time.Millisecond))
}

func (e *examination) checkWSDL(ctx context.Context, serviceURL string) {
	base, _, _ := strings.Cut(serviceURL, "?")
	if response, err := e.get(ctx, base+"?WSDL"); err == nil {
		if root, err := textio.ParseXML(response.Body, response.Charset()); err == nil && root.Is("definitions") {
			e.notef(Passed, "It describes itself at ?WSDL.")
			return
		}
	}
	e.notef(Warning, "It has no WSDL at ?WSDL. A gateway does not need one, but other SOAP clients do.")
}
