package web

import (
	"cmp"
	"errors"
	"math"
	"net/http"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/record"
)

func (s *site) depositStatus(w http.ResponseWriter, r *http.Request) error {
	status, err := s.Depositor.Status(r.Context(), visitorOf(r).actor, mux.Vars(r)["repo"])
	return answer(w, status, err)
}

func (s *site) orderDeposits(w http.ResponseWriter, r *http.Request) error {
	p, actor, repository := parametersOf(r), visitorOf(r).actor, mux.Vars(r)["repo"]
	p.only("dry_run", "cursor")
	dryRun, after := p.flag("dry_run"), p.number("cursor", 0, math.MaxInt64)
	var order deposit.Order
	if err := cmp.Or(p.err, receive.ExactJSON(r, &order, record.MaxSize)); err != nil {
		return err
	}
	if dryRun {
		plan, err := s.Depositor.Preview(r.Context(), actor, repository, order, after)
		return answer(w, plan, err)
	}
	queued, err := s.Depositor.Backfill(r.Context(), actor, repository, order)
	if err == nil {
		s.Logger.InfoContext(r.Context(), "deposits ordered", "repository", repository, "records", queued, "by", actor.Name)
		respond.JSON(w, http.StatusAccepted, api.Ordered{Queued: queued})
	}
	return err
}

func (s *site) adoptDOIs(w http.ResponseWriter, r *http.Request) error {
	p := parametersOf(r)
	p.only("dry_run")
	dryRun := p.flag("dry_run")
	if p.err != nil {
		return p.err
	}
	var order deposit.AdoptionOrder
	if err := receive.ExactJSON(r, &order, record.MaxSize); err != nil {
		return err
	}
	adopted, err := s.Depositor.Adopt(r.Context(), visitorOf(r).actor, mux.Vars(r)["repo"], order, dryRun)
	if pause, asked := errors.AsType[*deposit.PauseError](err); asked {
		problem := api.Problemf(http.StatusServiceUnavailable, "%v", err)
		problem.RetryAfter = cmp.Or(pause.Wait, retryAfter)
		return problem
	}
	return answer(w, adopted, err)
}
