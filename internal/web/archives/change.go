package archives

import (
	"net/http"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/web/site"
)

// answerChange sends a change with the record's new ETag, unless there is an error, which it returns.
func answerChange(w http.ResponseWriter, changed catalog.Changed, err error) error {
	if err != nil {
		return err
	}
	site.SetETag(w, changed.Revision)
	respond.JSON(w, http.StatusOK, changed)
	return nil
}

func (h *Handlers) replaceRecord(w http.ResponseWriter, r *http.Request) error {
	if r.Header["If-Match"] == nil {
		return api.Problemf(http.StatusPreconditionRequired,
			"send the ETag that you read as If-Match, so that nobody's edit is overwritten")
	}
	given, err := readOneSubmission(r)
	if err != nil {
		return err
	}
	if given.Form != record.Fields {
		return api.Problemf(http.StatusUnsupportedMediaType,
			"a whole record is JSON; POST other files to its repository's records, where If-Match works too")
	}
	changed, err := h.Catalog.Replace(r.Context(), actorOf(r), targetOf(r), given)
	return answerChange(w, changed, err)
}

func (h *Handlers) reprocessRecord(w http.ResponseWriter, r *http.Request) error {
	given := record.Submission{Form: record.Fields}
	if r.ContentLength != 0 {
		var err error
		given, err = readOneSubmission(r)
		if err != nil {
			return err
		}
	}
	changed, err := h.Catalog.Reprocess(r.Context(), actorOf(r), targetOf(r), given)
	return answerChange(w, changed, err)
}

func (h *Handlers) deleteRecord(w http.ResponseWriter, r *http.Request) error {
	if err := h.Catalog.Delete(r.Context(), actorOf(r), targetOf(r)); err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func (h *Handlers) actOnRecord(w http.ResponseWriter, r *http.Request) error {
	var given api.Action
	if err := receive.ExactJSON(r, &given, record.MaxSize); err != nil {
		return err
	}
	changed, err := h.act(r, mux.Vars(r)["action"], given)
	return answerChange(w, changed, err)
}

// act takes one step of a record's life cycle.
func (h *Handlers) act(r *http.Request, action string, given api.Action) (catalog.Changed, error) {
	ctx := r.Context()
	actor := actorOf(r)
	target := targetOf(r)
	switch action {
	case "correct-article":
		correction := catalog.Correction{Article: given.Article, Bibcode: given.Bibcode, InPress: given.InPress}
		return h.Catalog.CorrectArticle(ctx, actor, target, correction)
	case "publish":
		target.InPress = given.InPress
		return h.Catalog.Publish(ctx, actor, target)
	case "repoint":
		return h.Catalog.Repoint(ctx, actor, target, given.URL)
	case "release":
		return h.Catalog.Release(ctx, actor, target)
	case "aggregate":
		return h.Catalog.Aggregate(ctx, actor, target, given.Sources)
	case "withdraw":
		return h.Catalog.Withdraw(ctx, actor, target, given.Reason)
	case "reinstate":
		return h.Catalog.Reinstate(ctx, actor, target)
	case "confirm":
		return h.Depositor.Confirm(ctx, actor, target.Name)
	case "validate":
		return h.Catalog.Validate(ctx, actor, target, given.Level, given.By)
	default: // the routes leave only accept-mirror and refuse-mirror
		return h.Catalog.Agree(ctx, actor, target, given.Mirror, action == "accept-mirror")
	}
}
