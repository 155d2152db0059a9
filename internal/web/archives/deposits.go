package archives

import (
	"cmp"
	"errors"
	"math"
	"net/http"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/web/site"
)

func (h *Handlers) depositStatus(w http.ResponseWriter, r *http.Request) error {
	status, err := h.Depositor.Status(r.Context(), actorOf(r), repositoryOf(r))
	return site.Answer(w, status, err)
}

func (h *Handlers) orderDeposits(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	p.Only("dry_run", "cursor")
	dryRun := p.Flag("dry_run")
	after := p.Number("cursor", 0, math.MaxInt64)
	if err := p.Err(); err != nil {
		return err
	}
	var order deposit.Order
	if err := receive.ExactJSON(r, &order, record.MaxSize); err != nil {
		return err
	}
	actor := actorOf(r)
	repository := repositoryOf(r)
	if dryRun {
		plan, err := h.Depositor.Preview(r.Context(), actor, repository, order, after)
		return site.Answer(w, plan, err)
	}
	queued, err := h.Depositor.Backfill(r.Context(), actor, repository, order)
	if err != nil {
		return err
	}
	h.Site.Logger.InfoContext(r.Context(), "deposits ordered",
		"repository", repository, "records", queued, "by", actor.Name)
	respond.JSON(w, http.StatusAccepted, api.Ordered{Queued: queued})
	return nil
}

func (h *Handlers) adoptDOIs(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	p.Only("dry_run")
	dryRun := p.Flag("dry_run")
	if err := p.Err(); err != nil {
		return err
	}
	var order deposit.AdoptionOrder
	if err := receive.ExactJSON(r, &order, record.MaxSize); err != nil {
		return err
	}
	adopted, err := h.Depositor.Adopt(r.Context(), actorOf(r), repositoryOf(r), order, dryRun)
	if pause, asked := errors.AsType[*deposit.PauseError](err); asked {
		problem := api.Problemf(http.StatusServiceUnavailable, "%v", err)
		problem.RetryAfter = cmp.Or(pause.Wait, site.RetryAfter)
		return problem
	}
	return site.Answer(w, adopted, err)
}
