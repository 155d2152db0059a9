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
	page := Results{Results: []search.Hit{}}
	var last int64 // the number of the page's last hit
	// The index gives candidates, of which the query may accept few, so ever more are read at a time.
	size := 2*q.Limit + 10
	for seen := 0; seen < maxCandidates; {
		candidates, err := c.options.Store.Candidates(ctx, q.Groups, q.Before, size)
		if err != nil {
			return page, err
		}
		for _, candidate := range candidates {
			q.Before = candidate.Number
			if !q.Accepts(candidate.Extent) {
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
			page.Results = append(page.Results, hit)
			last = candidate.Number
		}
		if len(candidates) < size {
			return page, nil
		}
		seen += len(candidates)
		size = min(4*size, 5000)
	}
	page.Cursor = strconv.FormatInt(q.Before, 10)
	return page, nil
}
