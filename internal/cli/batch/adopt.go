package batch

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/cli/remote"
)

// A page is tried so often, and no pause between two tries is longer than DataCite's window for its rate limit.
const (
	adoptionTries = 5
	longestPause  = 5 * time.Minute
)

// Adopt has a gateway take over a repository's DOIs, and shows each page as it is done.
func Adopt(
	ctx context.Context, client *remote.Client, route string, order deposit.AdoptionOrder, dryRun bool, show func(deposit.Adopted),
) error {
	for {
		page, err := adoptPage(ctx, client, fmt.Sprintf("%s/adoptions?dry_run=%t", route, dryRun), order)
		if err != nil {
			return err
		}
		show(page)
		if page.Cursor == "" {
			return nil
		}
		order.Cursor = page.Cursor
	}
}

// adoptPage waits out short trouble at DataCite.
func adoptPage(ctx context.Context, client *remote.Client, route string, order deposit.AdoptionOrder) (deposit.Adopted, error) {
	for try, pause := 1, 500*time.Millisecond; ; try, pause = try+1, 2*pause {
		page, err := remote.Post[deposit.Adopted](ctx, client, route, order)
		problem, refused := errors.AsType[*api.Problem](err)
		if !refused || problem.Status != http.StatusServiceUnavailable || try == adoptionTries {
			return page, err
		}
		select {
		case <-time.After(min(max(pause, problem.RetryAfter), longestPause)):
		case <-ctx.Done():
			return page, ctx.Err()
		}
	}
}
