package health

import (
	"context"
	"maps"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

const (
	linksPerRound = 300
	linksPerHost  = 20
	hostsAtOnce   = 8
	roundTime     = 50 * time.Second
	// maxFailingWait is the longest between probes of a link that fails.
	maxFailingWait = 6 * time.Hour
)

// Track enters the answers' locations, to be probed in their turn.
func (l *Links) Track(ctx context.Context, answers []verifier.Answer) error {
	if l.options.Interval == 0 {
		return nil
	}
	var links []Link
	for _, answer := range answers {
		for _, url := range answer.URLs {
			links = append(links, Link{URL: url, Key: answer.Key, DueAt: time.Now()})
		}
	}
	return l.options.Store.AddLinks(ctx, links)
}

// ProbeDue is one round: the links that are wanted, failing, or just due.
func (l *Links) ProbeDue(ctx context.Context) error {
	if l.options.Interval == 0 {
		return nil
	}
	links, err := l.due(ctx)
	if err != nil || len(links) == 0 {
		return err
	}
	vouched, err := l.currentLocations(ctx, links)
	if err != nil {
		return err
	}
	var save []Link
	var remove []string
	byHost := map[string][]Link{}
	for _, link := range links {
		_, current := vouched[link.URL]
		host := hostOf(link.URL)
		switch {
		case !current:
			remove = append(remove, link.URL)
		case len(byHost[host]) < linksPerHost:
			byHost[host] = append(byHost[host], link)
		default: // to the back of the queue, so that one large archive does not hold up the rest
			link.DueAt = time.Now().Add(rand.N(12 * l.options.Soon)) //nolint:gosec // only spreads the load
			save = append(save, link)
		}
	}
	save = append(save, l.probeHosts(ctx, byHost, vouched)...)
	if err := l.options.Store.SaveLinks(ctx, save, remove); err != nil {
		return err
	}
	for _, link := range save {
		l.setDown(link.URL, link.State == resolver.Down)
	}
	for _, url := range remove {
		l.setDown(url, false)
	}
	return nil
}

// due returns the links for a round, each once: first those that are wanted out of turn.
func (l *Links) due(ctx context.Context) ([]Link, error) {
	l.wantedMu.Lock()
	wanted := l.wanted
	l.wanted = map[string]string{}
	l.wantedMu.Unlock()

	links, err := l.options.Store.Links(ctx, slices.Collect(maps.Keys(wanted)))
	if err != nil {
		return nil, err
	}
	for i, link := range links {
		links[i].Key = wanted[link.URL]
	}
	for url, key := range wanted {
		links = append(links, Link{URL: url, Key: key})
	}
	due, err := l.options.Store.DueLinks(ctx, time.Now(), linksPerRound)
	seen := map[string]bool{}
	return slices.DeleteFunc(append(links, due...), func(link Link) bool {
		repeated := seen[link.URL]
		seen[link.URL] = true
		return repeated
	}), err
}

// currentLocations has the links that are still some source's locations, and says of
// each whether it is vouched for, which means that an approved center gave it. Anybody
// can point a DOI at a private address, so only then does allow_networks apply.
func (l *Links) currentLocations(ctx context.Context, links []Link) (map[string]bool, error) {
	keys := make([]string, len(links))
	for i, link := range links {
		keys[i] = link.Key
	}
	answers, err := l.options.Store.Answers(ctx, keys)
	vouched := map[string]bool{}
	for _, answer := range answers {
		for _, url := range answer.URLs {
			fromCenter := answer.DOI == "" && l.options.IsCenter(answer.Source)
			vouched[url] = vouched[url] || fromCenter
		}
	}
	return vouched, err
}

func hostOf(location string) string {
	if parsed, err := url.Parse(location); err == nil {
		return parsed.Host
	}
	return ""
}

// probeHosts probes each host's links in turn, and returns those that it got to within a round's time.
func (l *Links) probeHosts(ctx context.Context, byHost map[string][]Link, vouched map[string]bool) (probed []Link) {
	ctx, cancel := context.WithTimeout(ctx, roundTime)
	defer cancel()
	var mu sync.Mutex
	var hosts errgroup.Group
	hosts.SetLimit(hostsAtOnce)
	for _, links := range byHost {
		hosts.Go(func() error {
			for _, link := range links {
				link = l.probe(ctx, link, vouched[link.URL])
				if ctx.Err() != nil { // our own deadline is not the link's failure
					return ctx.Err()
				}
				mu.Lock()
				probed = append(probed, link)
				mu.Unlock()
			}
			return nil
		})
	}
	_ = hosts.Wait() // the rest stay due
	return probed
}

// probe returns a link with the outcome of one more probe. Only a vouched link may lead to a private address.
func (l *Links) probe(ctx context.Context, link Link, vouched bool) Link {
	isOwnPage := slices.ContainsFunc(l.options.OwnPages, func(start string) bool {
		return strings.HasPrefix(link.URL, start)
	})
	if isOwnPage {
		return link.after(resolver.Up, "", time.Now(), l.options)
	}
	outcome := Probe(ctx, l.client, fetch.Probe{URL: link.URL, PublicOnly: !vouched})
	if outcome.Postponed {
		link.DueAt = time.Now().Add(l.options.Soon)
		return link
	}
	return link.after(outcome.State, outcome.Problem, time.Now(), l.options)
}

// after returns the link after a probe.
func (link Link) after(shown resolver.State, problem string, now time.Time, options LinkOptions) Link {
	link.Problem = problem
	link.CheckedAt = now
	if shown != resolver.Down {
		link.State = shown
		link.Failures = 0
		link.DueAt = now.Add(options.Interval)
		if shown == resolver.Up {
			link.UpAt = now
		}
		return link
	}
	link.Failures++
	if link.Failures >= failuresToDown {
		link.State = resolver.Down
	}
	// Once a link is down, each further failure doubles the wait.
	doublings := min(max(0, link.Failures-failuresToDown), 8)
	link.DueAt = now.Add(min(options.Soon<<doublings, maxFailingWait, options.Interval))
	return link
}
