package fdsn

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/internal/fetch"
)

// StationsWork names the background work that refreshes stations. The name is stored with queued jobs.
const StationsWork = "refresh stations"

const (
	stationsKeptFor  = 24 * time.Hour
	stationsRetry    = 10 * time.Minute
	maxStationBytes  = 16 << 20
	stationsPerRound = 10
)

// Station is one epoch of a station. An End of "" means that it still runs. Its JSON is stored.
type Station struct {
	Network   string  `json:"network"`
	Code      string  `json:"code"`
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
	Elevation string  `json:"elevation,omitempty"`
	Site      string  `json:"site,omitempty"`
	Start     string  `json:"start,omitempty"`
	End       string  `json:"end,omitempty"`
}

// Stations are what a network's service last said, and how the last call went.
type Stations struct {
	Query            string
	List             []Station
	FetchedAt, DueAt time.Time
	Problem          string
}

// rowsLeftOut starts [Stations.Problem] if the list was kept without its bad rows. It is stored.
const rowsLeftOut = "rows are left out: "

// IsPartial reports whether the last call gave a list of which some rows could not be read.
func (s Stations) IsPartial() bool { return strings.HasPrefix(s.Problem, rowsLeftOut) }

// servicePath matches a station service's address, perhaps with one of its methods after it.
var servicePath = regexp.MustCompile(`^(.*/station/\d+)(/[^/]*)?$`)

// serviceRoot returns what comes before "/query", given a service's own address or its data center's.
func serviceRoot(address string) string {
	scheme, rest, _ := strings.Cut(address, "://")
	if match := servicePath.FindStringSubmatch(rest); match != nil {
		return scheme + "://" + match[1]
	}
	base, _, _ := strings.Cut(rest+"/", "/fdsnws/")
	return scheme + "://" + strings.TrimRight(base, "/") + "/fdsnws/station/1"
}

const queryTime = "2006-01-02T15:04:05"

// stationQuery is bounded in time, since a reused code would give every deployment's stations.
func (n Network) stationQuery() string {
	if n.StationService == "" {
		return ""
	}
	query := url.Values{"network": {n.Code}, "level": {"station"}, "format": {"text"}, "includerestricted": {"true"}}
	span := n.Time()
	query.Set("starttime", span.Start.Format(queryTime))
	if !span.End.IsZero() {
		query.Set("endtime", span.End.Add(-time.Second).Format(queryTime))
	}
	return serviceRoot(n.StationService) + "/query?" + query.Encode()
}

// Stations returns those of a network that ran during its deployment. It never asks the service.
func (r *Registry) Stations(ctx context.Context, n Network) (Stations, error) {
	s, err := r.options.Store.Stations(ctx, n.ID())
	if err != nil {
		return s, err
	}
	mapping, err := r.Mapping(ctx)
	// A deployment without an end date has ended when its code's next one begins.
	until := time.Time{}
	for _, later := range mapping.withCode(n.Code) {
		if n.End == "" && later.Year > n.Year {
			until = later.Time().Start
		}
	}
	s.List = slices.DeleteFunc(s.List, func(station Station) bool {
		epoch := Network{Start: station.Start, End: station.End}
		isOurs := station.Code != "" && strings.EqualFold(station.Network, n.Code)
		isOfNextDeployment := !until.IsZero() && !epoch.Time().Start.Before(until)
		return !isOurs || isOfNextDeployment || !n.Time().Overlaps(epoch.Time())
	})
	slices.SortStableFunc(s.List, func(a, b Station) int {
		return cmp.Or(strings.Compare(a.Code, b.Code), strings.Compare(a.Start, b.Start))
	})
	return s, err
}

// RefreshStations asks the services that are due, and reports whether more may
// be. One that fails leaves its last list in place.
func (r *Registry) RefreshStations(ctx context.Context) (more bool, _ error) {
	r.refreshing.Lock()
	defer r.refreshing.Unlock()
	due, err := r.options.Store.StationsDue(ctx, time.Now(), stationsPerRound)
	var refreshes errgroup.Group
	for _, id := range due {
		refreshes.Go(func() error {
			s, err := r.options.Store.Stations(ctx, id)
			if err != nil {
				return err
			}
			list, err := r.fetchStations(ctx, s.Query)
			return r.options.Store.SaveStations(ctx, id, r.afterCall(ctx, id, s, list, err))
		})
	}
	err = errors.Join(err, refreshes.Wait())
	return len(due) == stationsPerRound && err == nil, err
}

// afterCall returns a network's stations with what its service has just given.
func (r *Registry) afterCall(ctx context.Context, id string, s Stations, list []Station, err error) Stations {
	now := time.Now()
	switch {
	case err == nil:
		return Stations{Query: s.Query, List: list, FetchedAt: now, DueAt: now.Add(stationsKeptFor)}
	case list != nil:
		s = Stations{Query: s.Query, List: list, FetchedAt: now, DueAt: now.Add(stationsKeptFor)}
		s.Problem = rowsLeftOut + err.Error()
	default:
		s.DueAt = now.Add(stationsRetry)
		s.Problem = err.Error()
	}
	r.options.Logger.WarnContext(ctx, "a station service gave no whole list", "network", id, "problem", s.Problem)
	return s
}

func (r *Registry) fetchStations(ctx context.Context, query string) ([]Station, error) {
	response, err := r.options.Sites.Do(ctx, fetch.Request{URL: query, MaxBytes: maxStationBytes})
	if err == nil && response.Status == http.StatusBadRequest {
		// The parameter includerestricted is optional, and a service that lacks it refuses the query.
		plain := strings.Replace(query, "includerestricted=true&", "", 1)
		response, err = r.options.Sites.Do(ctx, fetch.Request{URL: plain, MaxBytes: maxStationBytes})
	}
	switch {
	case err != nil:
		return nil, err
	case response.Status == http.StatusNoContent:
		return nil, nil
	case response.Status != http.StatusOK:
		return nil, response.StatusError()
	}
	return ParseText(response.Body, response.Charset())
}
