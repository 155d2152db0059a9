package catalog

import (
	"context"
	"encoding/json"
	"strconv"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/catalog/search"
)

// Results are a page of a search.
type Results struct {
	Results []search.Hit `json:"results"`
	// Cursor leads to the next page, if there may be one.
	Cursor string `json:"cursor,omitempty"`
}

// maxCandidates bounds the work for one page, which may then be short.
const maxCandidates = 100_000

// Search returns a page of the published records that answer a query.
func (c *Catalog) Search(ctx context.Context, q search.Query) (Results, error) {
	page, last := Results{Results: []search.Hit{}}, int64(0)
	for size, seen := 2*q.Limit+10, 0; seen < maxCandidates; size = min(4*size, 5000) {
		candidates, err := c.options.Store.Candidates(ctx, q.Groups, q.Before, size)
		if err != nil {
			return page, err
		}
		for _, candidate := range candidates {
			if q.Before = candidate.Number; !q.Accepts(candidate.Extent) {
				continue
			}
			if len(page.Results) == q.Limit {
				page.Cursor = strconv.FormatInt(last, 10)
				return page, nil
			}
			var hit search.Hit
			if err := json.Unmarshal(candidate.Hit, &hit); err != nil {
				return page, err
			}
			hit.LandingPage = c.options.BaseURL + record.PageOf(hit.Class, hit.Identifier)
			page.Results, last = append(page.Results, hit), candidate.Number
		}
		if seen += len(candidates); len(candidates) < size {
			return page, nil
		}
	}
	page.Cursor = strconv.FormatInt(q.Before, 10)
	return page, nil
}
