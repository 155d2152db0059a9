package records

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/cli/importlog"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
)

const (
	// adoptionTries is how often a page is tried.
	adoptionTries = 5
	firstPause    = 500 * time.Millisecond
	// longestPause is DataCite's window for its rate limit.
	longestPause = 5 * time.Minute
)

// Adopt has a gateway take over a repository's DOIs, and reports each page as it
// is done. The error carries the exit code.
func Adopt(
	ctx context.Context, c *remote.Client, out terminal.Output,
	repository string, order deposit.AdoptionOrder, dryRun bool,
) error {
	progress := terminal.CountProgress("adopting")
	log := importlog.New(out, dryRun, out.JSON, progress.Clear)
	route := fmt.Sprintf("%s/adoptions?dry_run=%t", repositoryRoute(repository), dryRun)
	done := 0
	for {
		page, err := adoptPage(ctx, c, route, order)
		if err != nil {
			return log.Finish(err)
		}
		if page.Resumed {
			log.Warning("the adoption", "which was cut off, goes on where it stopped; --restart starts at the first DOI")
		}
		for _, outcome := range page.Results {
			log.Outcome(outcome)
		}
		done += len(page.Results)
		progress.SetTotal(max(page.Total, done, 1))
		progress.Set(int64(done))
		if page.Cursor == "" {
			return log.Finish(nil)
		}
		order.Cursor = page.Cursor
	}
}

// adoptPage waits out short trouble at DataCite.
func adoptPage(
	ctx context.Context, c *remote.Client, route string, order deposit.AdoptionOrder,
) (deposit.Adopted, error) {
	pause := firstPause
	for try := 1; ; try++ {
		page, err := remote.Post[deposit.Adopted](ctx, c, route, order)
		problem, refused := errors.AsType[*api.Problem](err)
		mayPass := refused && problem.Status == http.StatusServiceUnavailable
		if !mayPass || try == adoptionTries {
			return page, err
		}
		wait := max(pause, problem.RetryAfter)
		if err := sleep(ctx, min(wait, longestPause)); err != nil {
			return page, err
		}
		pause *= 2
	}
}
