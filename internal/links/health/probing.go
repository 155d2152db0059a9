package health

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"net/http"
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
	vouched, err := l.standings(ctx, links)
	if err != nil {
		return err
	}
	var save []Link
	var remove []string
	byHost := map[string][]Link{}
	for _, link := range links {
		_, current := vouched[link.URL]
		switch host := hostOf(link.URL); {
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

// standings has the links that are still some source's locations, and says of
// each whether an approved center gave it. Anybody can point a DOI at a private
// address, so only then does allow_networks apply.
func (l *Links) standings(ctx context.Context, links []Link) (map[string]bool, error) {
	keys := make([]string, len(links))
	for i, link := range links {
		keys[i] = link.Key
	}
	answers, err := l.options.Store.Answers(ctx, keys)
	vouched := map[string]bool{}
	for _, answer := range answers {
		for _, url := range answer.URLs {
			vouched[url] = vouched[url] || answer.DOI == "" && l.options.IsCenter(answer.Source)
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

// probeHosts returns the links that it got to.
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

func (l *Links) probe(ctx context.Context, link Link, vouched bool) Link {
	state, problem := resolver.NotCheckable, "only http and https addresses are probed"
	if slices.ContainsFunc(l.options.OwnPages, func(start string) bool { return strings.HasPrefix(link.URL, start) }) {
		state, problem = resolver.Up, ""
	} else if _, err := fetch.ParseURL(link.URL); err == nil {
		response, err := l.client.Probe(ctx, fetch.Probe{URL: link.URL, PublicOnly: !vouched})
		if errors.Is(err, fetch.ErrPaused) {
			link.DueAt = time.Now().Add(l.options.Soon)
			return link
		}
		state, problem = Judge(response, err)
	}
	return link.after(state, problem, time.Now(), l.options)
}

// Judge returns what one probe shows. One [resolver.Down] is only a failure.
func Judge(response *fetch.Response, err error) (state resolver.State, problem string) {
	switch {
	case fetch.StopsOnlyPrograms(err):
		return resolver.NotCheckable, err.Error()
	case err != nil:
		return resolver.Down, err.Error()
	case response.IsSuccess():
		return resolver.Up, ""
	case response.IsRobotWall():
		return resolver.NotCheckable, "it keeps programs out with a challenge"
	}
	problem, _, _ = strings.Cut(response.StatusError().Error(), ";")
	if response.Status == http.StatusNotFound || response.Status == http.StatusGone || response.Status >= http.StatusInternalServerError {
		return resolver.Down, problem
	}
	return resolver.NotCheckable, problem
}

// after returns the link after a probe.
func (link Link) after(shown resolver.State, problem string, now time.Time, options LinkOptions) Link {
	link.Problem, link.CheckedAt = problem, now
	if shown != resolver.Down {
		link.State, link.Failures, link.DueAt = shown, 0, now.Add(options.Interval)
		if shown == resolver.Up {
			link.UpAt = now
		}
		return link
	}
	if link.Failures++; link.Failures >= failuresToDown {
		link.State = resolver.Down
	}
	link.DueAt = now.Add(min(options.Soon<<min(max(0, link.Failures-failuresToDown), 8), maxFailingWait, options.Interval))
	return link
}
