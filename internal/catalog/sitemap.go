package catalog

import (
	"context"

	"github.com/datagate/datagate/internal/catalog/record"
)

// SitemapSize is the most records in one part of the sitemap.
const SitemapSize = 10_000

// Sitemap returns the published records of one part, from 1, and the number of parts.
func (c *Catalog) Sitemap(ctx context.Context, part int64) (records []Summary, parts int64, _ error) {
	last, err := c.options.Store.LastNumber(ctx)
	parts = max(1, (last+SitemapSize-1)/SitemapSize)
	if err != nil || part < 1 || part > parts {
		return nil, parts, err
	}
	records, err = c.options.Store.Summaries(ctx, Filter{
		State: record.Published, After: (part - 1) * SitemapSize, Through: part * SitemapSize, Limit: SitemapSize,
	})
	return records, parts, err
}
