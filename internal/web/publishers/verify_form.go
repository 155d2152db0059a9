package publishers

import (
	"net/http"
	"slices"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/web/site"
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

func (h *Handlers) verifyForm(w http.ResponseWriter, r *http.Request, body []byte) error {
	if err := site.ParseForm(r, body); err != nil {
		return err
	}
	page := verifyPage{
		Text:     r.PostForm.Get("identifiers"),
		Refresh:  r.PostForm.Has("refresh"),
		Metadata: r.PostForm.Has("metadata"),
	}
	results, err := h.verifyList(r, page)
	if err != nil {
		// The form comes back with its text, so that nothing is lost.
		page.Problem = h.Site.Refuse(w, r, err)
		return h.Site.Render(w, r, page.Problem.Status, "verify", "Verify identifiers", page)
	}
	page.Results = results
	page.Tally = countByStatus(results)
	return h.Site.Render(w, r, http.StatusOK, "verify", "Verification results", page)
}

func (h *Handlers) verifyList(r *http.Request, form verifyPage) ([]verifier.Result, error) {
	inputs, err := readList(form.Text)
	if err != nil {
		return nil, api.Problemf(http.StatusBadRequest, "the list cannot be read: %v", err)
	}
	if len(inputs) == 0 {
		return nil, api.Problemf(http.StatusBadRequest, "give at least one identifier")
	}
	if err := receive.CheckBatch(inputs); err != nil {
		return nil, err
	}
	return h.Batches.Verify(r, api.VerifyRequest{Identifiers: inputs, Refresh: form.Refresh, Metadata: form.Metadata})
}

func readList(field string) ([]string, error) {
	text, err := textio.Decode([]byte(field), "")
	if err != nil {
		return nil, err
	}
	return textio.List(text)
}

// countByStatus lists the statuses in the order in which they first occur.
func countByStatus(results []verifier.Result) []tally {
	var tallies []tally
	for _, result := range results {
		i := slices.IndexFunc(tallies, func(t tally) bool { return t.Status == result.Status })
		if i < 0 {
			tallies = append(tallies, tally{Status: result.Status, Count: 1})
		} else {
			tallies[i].Count++
		}
	}
	return tallies
}
