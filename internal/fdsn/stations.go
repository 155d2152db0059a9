package fdsn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
)

// StationsWork is the background work of refreshing them. The name is stored with queued jobs.
const StationsWork = "refresh stations"

const (
	stationsKeptFor, stationsRetry = 24 * time.Hour, 10 * time.Minute
	maxStationBytes                = 16 << 20
	stationsPerRound               = 10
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

// rowsLeftOut starts the problem of a list that was taken all the same. It is stored.
const rowsLeftOut = "rows are left out: "

// IsPartial reports whether the last call gave a list of which some rows could not be read.
func (s Stations) IsPartial() bool { return strings.HasPrefix(s.Problem, rowsLeftOut) }

// ownPath is a station service's, perhaps with one of its methods after it.
var ownPath = regexp.MustCompile(`^(.*/station/\d+)(/[^/]*)?$`)

// serviceRoot returns what comes before "/query", given a service's own address or its data center's.
func serviceRoot(address string) string {
	scheme, rest, _ := strings.Cut(address, "://")
	if match := ownPath.FindStringSubmatch(rest); match != nil {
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
	query, span := url.Values{"network": {n.Code}, "level": {"station"}, "format": {"text"}, "includerestricted": {"true"}}, n.Time()
	if query.Set("starttime", span.Start.Format(queryTime)); !span.End.IsZero() {
		query.Set("endtime", span.End.Add(-time.Second).Format(queryTime))
	}
	return serviceRoot(n.StationService) + "/query?" + query.Encode()
}

// ParseText reads a station service's text at any level. It goes by position,
// since servers rename columns. A network's row gives a station without a code,
// and a channel's row its station. Rows that cannot be read are left out, and the
// error that names the first comes with the others.
func ParseText(data []byte, charset string) (stations []Station, _ error) {
	const networkColumns, stationColumns, channelColumns = 5, 8, 17
	text, err := textio.Decode(data, charset)
	if err != nil {
		return nil, err
	}
	var firstBad error
	columns, bad := 0, 0
	for i, line := range strings.Split(text.Content, "\n") {
		cells := strings.Split(line, "|")
		if strings.TrimSpace(line) == "" || strings.HasPrefix(line, "#") {
			if columns == 0 && len(cells) > 1 {
				columns = len(cells)
			}
			continue
		}
		for j := range cells {
			cells[j] = strings.TrimSpace(strings.Map(func(r rune) rune { return max(r, ' ') }, cells[j]))
		}
		// There is no quoting, so a "|" in a name adds cells, and the times are found from the end.
		n, s := len(cells), Station{Network: cells[0]}
		width := cmp.Or(columns, n)
		switch {
		case n < width || !slices.Contains([]int{networkColumns, stationColumns, channelColumns}, width):
			err = errors.New("it is not a row of a station service's text")
		case width == networkColumns:
			s.Site, err = strings.Join(cells[1:n-3], "|"), s.setTimes(cells[n-3], cells[n-2])
		case width == stationColumns:
			s.Code, s.Site, err = cells[1], strings.Join(cells[5:n-2], "|"), cmp.Or(s.setPlace(cells[2:]), s.setTimes(cells[n-2], cells[n-1]))
		default:
			s.Code, err = cells[1], cmp.Or(s.setPlace(cells[4:]), s.setTimes(cells[n-2], cells[n-1]))
		}
		if err != nil {
			firstBad, bad = cmp.Or(firstBad, fmt.Errorf("line %d: %w", i+1, err)), bad+1
			continue
		}
		stations, columns = append(stations, s), width
	}
	if bad > 1 {
		return stations, fmt.Errorf("%w (and %d more)", firstBad, bad-1)
	}
	return stations, firstBad
}

func (s *Station) setPlace(cells []string) error {
	latitude, latitudeErr := strconv.ParseFloat(cells[0], 64)
	east, longitudeErr := strconv.ParseFloat(cells[1], 64)
	if s.Latitude, s.Longitude, s.Elevation = latitude, longitude(east), strings.TrimSuffix(cells[2], ".0"); latitudeErr != nil || longitudeErr != nil || !(math.Abs(latitude) <= 90 && math.Abs(s.Longitude) <= 180) {
		return fmt.Errorf("%.20q, %.20q is no latitude and longitude", cells[0], cells[1])
	}
	return nil
}

func (s *Station) setTimes(start, end string) error {
	for _, instant := range []string{start, end} {
		if _, valid := textio.ParseSpan(instant[:min(len(instant), len(time.DateOnly))]); !valid && instant != "" {
			return fmt.Errorf("%.40q is not a time", instant)
		}
	}
	s.Start, s.End = start[:min(len(start), len(time.DateOnly))], openEnd(end[:min(len(end), len(time.DateOnly))])
	return nil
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
		return station.Code == "" || !strings.EqualFold(station.Network, n.Code) || !n.Time().Overlaps(epoch.Time()) || !until.IsZero() && !epoch.Time().Start.Before(until)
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
	switch now := time.Now(); {
	case err == nil:
		return Stations{Query: s.Query, List: list, FetchedAt: now, DueAt: now.Add(stationsKeptFor)}
	case list != nil:
		s.List, s.FetchedAt, s.DueAt, s.Problem = list, now, now.Add(stationsKeptFor), rowsLeftOut+err.Error()
	default:
		s.DueAt, s.Problem = now.Add(stationsRetry), err.Error()
	}
	r.options.Logger.WarnContext(ctx, "a station service gave no whole list", "network", id, "problem", s.Problem)
	return s
}

func (r *Registry) fetchStations(ctx context.Context, query string) ([]Station, error) {
	response, err := r.options.Sites.Do(ctx, fetch.Request{URL: query, MaxBytes: maxStationBytes})
	// That parameter is optional, and a service that lacks it refuses it.
	if plain := strings.Replace(query, "includerestricted=true&", "", 1); err == nil && response.Status == http.StatusBadRequest {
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
