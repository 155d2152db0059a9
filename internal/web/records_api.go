package web

import (
	"cmp"
	"math"
	"net/http"
	"slices"
	"strconv"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

const maxListPage = 1000

func (s *site) listRepositories(w http.ResponseWriter, r *http.Request) error {
	list := api.Repositories{Repositories: []api.Repository{}}
	for _, repository := range s.Catalog.Repositories() {
		_, err := s.Catalog.Kept(visitorOf(r).actor, repository.ID)
		item := api.Repository{ID: repository.ID, Name: repository.Name, Prefix: repository.Prefix.String(), Facilities: []string{}, Writable: err == nil && !repository.Retired}
		for _, facility := range repository.Facilities {
			item.Facilities = append(item.Facilities, facility.String())
		}
		list.Repositories = append(list.Repositories, item)
	}
	return answer(w, list, nil)
}

func (s *site) listRecords(w http.ResponseWriter, r *http.Request) error {
	p := parametersOf(r)
	limit := int(p.number("limit", 100, maxListPage))
	filter := catalog.Filter{Repository: mux.Vars(r)["repo"], State: record.State(p.Get("state")), After: p.number("cursor", 0, math.MaxInt64), Limit: limit + 1}
	if !slices.Contains([]record.State{"", record.Draft, record.Published, record.Withdrawn}, filter.State) {
		p.failf("the parameter state must be draft, published or withdrawn")
	}
	if p.err != nil {
		return p.err
	}
	records, err := s.Catalog.List(r.Context(), visitorOf(r).actor, filter)
	page := api.Records{Records: append([]catalog.Summary{}, records[:min(len(records), limit)]...)}
	if len(records) > limit {
		page.Cursor = strconv.FormatInt(records[limit-1].Number, 10)
	}
	return answer(w, page, err)
}

func (s *site) getRecord(w http.ResponseWriter, r *http.Request) error {
	v, err := s.Catalog.View(r.Context(), visitorOf(r).actor, targetOf(r).Name)
	if err != nil {
		return err
	}
	return writeRecord(w, r, &v, cmp.Or(r.URL.Query().Get("format"), "json"), http.StatusOK)
}

func (s *site) getHistory(w http.ResponseWriter, r *http.Request) error {
	const limit = 50
	p := parametersOf(r)
	before := p.number("cursor", 0, math.MaxInt64)
	if p.err != nil {
		return p.err
	}
	entries, err := s.Catalog.History(r.Context(), visitorOf(r).actor, targetOf(r).Name, before, limit+1)
	page := api.History{Entries: append([]record.Entry{}, entries[:min(len(entries), limit)]...)}
	if len(entries) > limit {
		page.Cursor = strconv.FormatInt(entries[limit-1].ID, 10)
	}
	return answer(w, page, err)
}

func answerChange(w http.ResponseWriter, changed catalog.Changed, err error) error {
	if err == nil {
		setETag(w, changed.Revision)
	}
	return answer(w, changed, err)
}

func (s *site) replaceRecord(w http.ResponseWriter, r *http.Request) error {
	if r.Header["If-Match"] == nil {
		return api.Problemf(http.StatusPreconditionRequired, "send the ETag that you read as If-Match, so that nobody's edit is overwritten")
	}
	given, err := readOne(r)
	if err == nil && given.Form != record.Fields {
		err = api.Problemf(http.StatusUnsupportedMediaType, "a whole record is JSON; POST other files to its repository's records, where If-Match works too")
	}
	if err != nil {
		return err
	}
	changed, err := s.Catalog.Replace(r.Context(), visitorOf(r).actor, targetOf(r), given)
	return answerChange(w, changed, err)
}

func (s *site) reprocessRecord(w http.ResponseWriter, r *http.Request) (err error) {
	given := record.Submission{Form: record.Fields}
	if r.ContentLength != 0 {
		if given, err = readOne(r); err != nil {
			return err
		}
	}
	changed, err := s.Catalog.Reprocess(r.Context(), visitorOf(r).actor, targetOf(r), given)
	return answerChange(w, changed, err)
}

func (s *site) deleteRecord(w http.ResponseWriter, r *http.Request) error {
	err := s.Catalog.Delete(r.Context(), visitorOf(r).actor, targetOf(r))
	if err == nil {
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}

func (s *site) actOnRecord(w http.ResponseWriter, r *http.Request) error {
	var given api.Action
	err := receive.ExactJSON(r, &given, record.MaxSize)
	if err != nil {
		return err
	}
	ctx, actor, target := r.Context(), visitorOf(r).actor, targetOf(r)
	var changed catalog.Changed
	switch action := mux.Vars(r)["action"]; action {
	case "correct-article":
		correction := catalog.Correction{Article: given.Article, Bibcode: given.Bibcode, InPress: given.InPress}
		changed, err = s.Catalog.CorrectArticle(ctx, actor, target, correction)
	case "publish":
		target.InPress = given.InPress
		changed, err = s.Catalog.Publish(ctx, actor, target)
	case "repoint":
		changed, err = s.Catalog.Repoint(ctx, actor, target, given.URL)
	case "release":
		changed, err = s.Catalog.Release(ctx, actor, target)
	case "aggregate":
		changed, err = s.Catalog.Aggregate(ctx, actor, target, given.Sources)
	case "withdraw":
		changed, err = s.Catalog.Withdraw(ctx, actor, target, given.Reason)
	case "reinstate":
		changed, err = s.Catalog.Reinstate(ctx, actor, target)
	case "confirm":
		changed, err = s.Depositor.Confirm(ctx, actor, target.Name)
	case "validate":
		changed, err = s.Catalog.Validate(ctx, actor, target, given.Level, given.By)
	default:
		changed, err = s.Catalog.Agree(ctx, actor, target, given.Mirror, action == "accept-mirror")
	}
	return answerChange(w, changed, err)
}
