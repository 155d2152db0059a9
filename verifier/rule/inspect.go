package rule

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/internal/panics"
)

// maxInspected bounds the requests that a stranger's profile can cause.
const maxInspected = 10

// Inspect asks each URL rule for a dataset that cannot exist. It returns a
// finding for each site that does not say no, and how many rules it tried.
//
// Deprecated: This is plumbing for datagate itself, which uses it to review a profile.
func (s *Source) Inspect(ctx context.Context) (findings []profiles.Finding, tried int) {
	byRule := make([]profiles.Finding, len(s.rules))
	var tries sync.WaitGroup
	for i, rule := range s.rules {
		madeUp, ok := rule.Unlikely()
		if !ok || rule.URL == "" || tried == maxInspected {
			continue
		}
		tried++
		target, _ := rule.Apply(madeUp)
		tries.Go(func() {
			finding, err := s.inspect(ctx, rule, target)
			if err != nil {
				finding = couldNotTry(rule, target, err)
			}
			byRule[i] = finding
		})
	}
	tries.Wait()
	for _, finding := range byRule {
		if finding.Message != "" {
			findings = append(findings, finding)
		}
	}
	return findings, tried
}

// inspect returns a finding without a message if the site says no to the made-up target. It runs on a
// goroutine of its own, where no caller could recover a panic.
func (s *Source) inspect(ctx context.Context, rule compiledRule, target string) (_ profiles.Finding, err error) {
	defer panics.Recover(&err)
	response, err := s.client.Probe(ctx, fetch.Probe{URL: target, NeedsBody: true})
	if err != nil {
		return profiles.Finding{}, err
	}
	finding := profiles.Finding{NonPublic: response.NonPublic}
	switch reply := judge(rule, target, response); reply.Status {
	case verifier.Known:
		finding.Message = fmt.Sprintf(`the site answers %d to the made-up %s, so every typo for %s would verify; `+
			`make it answer 404, or give the rule not-found="text from that page"`, response.Status, target, rule.Facility)
	case verifier.Unavailable:
		finding.Message = fmt.Sprintf(notTriedFormat, rule.Facility, target, reply.Note)
	}
	return finding, nil
}

const notTriedFormat = "the rule for %s could not be tried on the made-up %s, because %v"

func couldNotTry(rule compiledRule, target string, err error) profiles.Finding {
	finding := profiles.Finding{Message: fmt.Sprintf(notTriedFormat, rule.Facility, target, err)}
	if failure, ok := errors.AsType[*fetch.Error](err); ok {
		finding.NonPublic = failure.NonPublic
	}
	return finding
}
