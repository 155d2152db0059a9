package web

import (
	"net/http"
	"slices"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/verifier"
)

type verifyPage struct {
	Text              string
	Refresh, Metadata bool
	Problem           *api.Problem
	Results           []verifier.Result
	Tally             []tally
}

type tally struct {
	Status verifier.Status
	Count  int
}

func (s *site) verifyForm(w http.ResponseWriter, r *http.Request, body []byte) error {
	if err := parseForm(r, body); err != nil {
		return err
	}
	page := verifyPage{Text: r.PostForm.Get("identifiers"), Refresh: r.PostForm.Has("refresh"), Metadata: r.PostForm.Has("metadata")}
	inputs, err := listedIdentifiers(page.Text)
	if err == nil {
		page.Results, err = s.verify(r, api.VerifyRequest{Identifiers: inputs, Refresh: page.Refresh, Metadata: page.Metadata})
	}
	if err != nil { // the form comes back with its text, so that nothing is lost
		page.Results, page.Problem = nil, s.problem(r, err)
		respond.SetRetryAfter(w, page.Problem.RetryAfter)
		return s.render(w, r, page.Problem.Status, "verify", "Verify identifiers", page)
	}
	for _, result := range page.Results {
		i := slices.IndexFunc(page.Tally, func(t tally) bool { return t.Status == result.Status })
		if i < 0 {
			i, page.Tally = len(page.Tally), append(page.Tally, tally{Status: result.Status})
		}
		page.Tally[i].Count++
	}
	return s.render(w, r, http.StatusOK, "verify", "Verification results", page)
}

func listedIdentifiers(field string) (inputs []string, err error) {
	text, err := textio.Decode([]byte(field), "")
	if err == nil {
		inputs, err = textio.List(text)
	}
	switch {
	case err != nil:
		return nil, api.Problemf(http.StatusBadRequest, "the list cannot be read: %v", err)
	case len(inputs) == 0:
		return nil, api.Problemf(http.StatusBadRequest, "give at least one identifier")
	}
	return inputs, receive.CheckBatch(inputs)
}
