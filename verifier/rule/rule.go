// Package rule is the source for a data center that runs no software, and gives
// rules that lead from its identifiers to URLs or DOIs.
package rule

import (
	"context"
	"fmt"
	"html"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/pattern"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/internal/panics"
)

// Steps is the value for [verifier.Provider.Steps]: one timeout to wait for a turn at the host, one for
// a HEAD request and one for a GET.
const Steps = 3

// Source applies one profile's rules.
type Source struct {
	rules  []compiledRule
	client *fetch.Polite
	dois   verifier.Source
}

type compiledRule struct {
	profiles.Rule
	*pattern.Pattern
}

// New returns the source for a parsed profile's rules. It asks dois about the DOIs that they lead to.
//
// Deprecated: This is plumbing for datagate itself, and needs an internal type. Use
// [github.com/datagate/datagate/verifier/sources].
func New(rules []profiles.Rule, client *fetch.Polite, dois verifier.Source) *Source {
	s := &Source{client: client, dois: dois}
	for _, rule := range rules {
		// A profile with a rule that does not compile was refused when it was parsed.
		if p, err := pattern.Compile(rule.Match, rule.URL, rule.DOI); err == nil {
			s.rules = append(s.rules, compiledRule{rule, p})
		}
	}
	return s
}

// Ask implements [verifier.Source]. No site can make it fail as a whole: one profile's
// rules may lead to many hosts, and the client spares each that is in trouble.
func (s *Source) Ask(ctx context.Context, ids []identifier.ID) (_ []verifier.Reply, err error) {
	defer panics.Recover(&err)
	var all []verifier.Reply
	for _, id := range ids {
		all = append(all, s.ask(ctx, id)...)
	}
	return all, nil
}

// ask tries every rule that matches, since several are mirrors.
func (s *Source) ask(ctx context.Context, id identifier.ID) []verifier.Reply {
	replies := make([]verifier.Reply, len(s.rules))
	var tries sync.WaitGroup
	for i, rule := range s.rules {
		target, matches := rule.Apply(id.Local())
		if !matches || !rule.Facility.Contains(id) {
			continue
		}
		tries.Go(func() {
			reply, err := s.try(ctx, rule, target)
			if err != nil {
				reply = verifier.Reply{Status: verifier.Unavailable, Note: err.Error()}
			}
			reply.Input = id.String()
			replies[i] = reply
		})
	}
	tries.Wait()
	replies = slices.DeleteFunc(replies, func(r verifier.Reply) bool { return r.Status == "" })
	if len(replies) == 0 {
		return []verifier.Reply{{Input: id.String(), Status: verifier.Unknown, Note: "none of its rules matches"}}
	}
	return replies
}

// try checks the URL or DOI that a rule leads to. It runs on a goroutine of its own, where the verifier
// could not recover a panic.
func (s *Source) try(ctx context.Context, rule compiledRule, target string) (_ verifier.Reply, err error) {
	defer panics.Recover(&err)
	if rule.DOI != "" {
		return s.tryDOI(ctx, target)
	}
	response, err := s.client.Probe(ctx, fetch.Probe{URL: target, NeedsBody: rule.NotFound != ""})
	if err != nil {
		return verifier.Reply{}, err
	}
	return judge(rule, target, response), nil
}

// judge says what a site's response means for the dataset.
func judge(rule compiledRule, target string, response *fetch.Response) verifier.Reply {
	switch {
	case response.IsRobotWall():
		return verifier.Reply{Status: verifier.Unavailable, Note: response.URL.Host + " keeps programs out with a challenge"}
	case response.Status == http.StatusNotFound || response.Status == http.StatusGone:
		return verifier.Reply{Status: verifier.Unknown}
	case !response.IsSuccess():
		return verifier.Reply{Status: verifier.Unavailable, Note: response.StatusError().Error()}
	case rule.NotFound != "" && shows(response, rule.NotFound):
		return verifier.Reply{Status: verifier.Unknown}
	}
	return verifier.Reply{Status: verifier.Known, URLs: []string{target}}
}

// shows reports whether a page has the text, in any case and however its lines are broken.
func shows(response *fetch.Response, text string) bool {
	page, err := textio.Decode(response.Body, response.Charset())
	if err != nil {
		page.Content = string(response.Body)
	}
	plain := func(s string) string {
		return strings.ToLower(strings.Join(strings.Fields(html.UnescapeString(s)), " "))
	}
	return strings.Contains(plain(page.Content), plain(text))
}

func (s *Source) tryDOI(ctx context.Context, target string) (verifier.Reply, error) {
	reply := verifier.Reply{Status: verifier.Unknown}
	if doi, err := identifier.Parse(target); err == nil {
		replies, err := s.dois.Ask(ctx, []identifier.ID{doi})
		if err != nil {
			return verifier.Reply{}, err
		}
		reply = verifier.Match([]identifier.ID{doi}, replies)[0]
	}
	if reply.Status == verifier.Unknown {
		reply.Note = fmt.Sprintf("its DOI would be %s, which is not registered", target)
	}
	return reply, nil
}
