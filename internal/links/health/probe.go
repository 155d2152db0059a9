package health

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/resolver"
)

// Outcome is what one probe of an address shows. One [resolver.Down] is only a failure:
// the caller decides how many it takes to believe that.
type Outcome struct {
	State resolver.State
	// Problem says why the state is not up.
	Problem string
	// Postponed means that nothing was sent, because the host has asked for a pause.
	Postponed bool
}

// Probe finds out whether an address answers. The locations of datasets and the data of
// the catalog's records are both probed here, so that they are judged alike.
func Probe(ctx context.Context, client *fetch.Polite, probe fetch.Probe) Outcome {
	if _, err := fetch.ParseURL(probe.URL); err != nil {
		return Outcome{State: resolver.NotCheckable, Problem: "only http and https addresses are probed"}
	}
	response, err := client.Probe(ctx, probe)
	state, problem := judge(response, err)
	return Outcome{State: state, Problem: problem, Postponed: errors.Is(err, fetch.ErrPaused)}
}

func judge(response *fetch.Response, err error) (state resolver.State, problem string) {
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
	isMissing := response.Status == http.StatusNotFound || response.Status == http.StatusGone
	if isMissing || response.Status >= http.StatusInternalServerError {
		return resolver.Down, problem
	}
	return resolver.NotCheckable, problem
}
