package rule

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

// maxInspected bounds the requests that a stranger's profile can cause.
const maxInspected = 10

// Inspect asks each URL rule for a dataset that cannot exist. It returns a
// finding for each site that does not say no, and how many rules it tried.
func (s *Source) Inspect(ctx context.Context) (findings []profiles.Finding, tried int) {
	findings = make([]profiles.Finding, len(s.rules))
	var tries sync.WaitGroup
	for i, rule := range s.rules {
		if local, made := rule.Unlikely(); made && rule.URL != "" && tried < maxInspected {
			tried++
			tries.Go(func() { findings[i] = s.inspect(ctx, rule, local) })
		}
	}
	tries.Wait()
	return append([]profiles.Finding(nil), slices.DeleteFunc(findings, func(f profiles.Finding) bool { return f.Message == "" })...), tried
}

func (s *Source) inspect(ctx context.Context, rule compiled, local string) profiles.Finding {
	target, _ := rule.Apply(local)
	const untried = "the rule for %s could not be tried on the made-up %s, because %v"
	response, err := s.client.Probe(ctx, fetch.Probe{URL: target, NeedsBody: true})
	if failure, failed := errors.AsType[*fetch.Error](err); failed {
		return profiles.Finding{Message: fmt.Sprintf(untried, rule.Facility, target, err), NonPublic: failure.NonPublic}
	}
	finding := profiles.Finding{NonPublic: response.NonPublic}
	switch reply := judge(rule, target, response); reply.Status {
	case verifier.Known:
		finding.Message = fmt.Sprintf(`the site answers %d to the made-up %s, so every typo for %s would verify; `+
			`make it answer 404, or give the rule not-found="text from that page"`, response.Status, target, rule.Facility)
	case verifier.Unavailable:
		finding.Message = fmt.Sprintf(untried, rule.Facility, target, reply.Note)
	}
	return finding
}
