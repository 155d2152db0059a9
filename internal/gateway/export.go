package gateway

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/links/static"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/verifier"
)

// ExportStatic writes what the gateway would answer now from its database
// alone. It asks no source and changes nothing, so other gateways can go on serving.
func ExportStatic(
	ctx context.Context, folder string, settings config.Settings, options Options,
) (_ static.Totals, err error) {
	const forever = 100 * 365 * 24 * time.Hour
	settings.BaseURL = cmp.Or(settings.BaseURL, settings.LocalURL())
	settings.RateLimit = 0
	settings.CacheTTL = forever
	settings.NegativeTTL = forever
	g := gateway{settings: settings, options: options, exporting: true}
	defer func() { err = errors.Join(err, g.close()) }()
	handler, err := g.open(ctx,
		g.openStoreForExport, g.openVerifier, g.openCatalog, g.openNetworks, g.openRegistry, g.openMonitor,
	)
	if err != nil {
		return static.Totals{}, err
	}
	return static.Write(ctx, folder, static.Options{
		Gateway: handler,
		BaseURL: settings.BaseURL,
		Listen:  settings.Listen,
		Links: func(visit func(static.Link) error) error {
			if err := g.allLinks(ctx, visit); err != nil {
				return err
			}
			return g.readOnly.failure()
		},
	})
}

// openStoreForExport neither claims the database nor migrates it, since a gateway may be serving from it.
func (g *gateway) openStoreForExport(ctx context.Context) (err error) {
	g.db, err = store.OpenCurrent(ctx, g.settings.Database)
	if err != nil {
		return err
	}
	g.closers = append(g.closers, g.db.Close)
	g.readOnly = &readOnlyAnswers{Store: g.db}
	return nil
}

// offlineRevision is the revision of every outside source, and of every answer, during
// an export. Because the two agree, a source's last answer stands and it is not asked again.
const offlineRevision = 0

// offlineSource takes the place of every source outside the gateway during an export.
type offlineSource struct{}

func (offlineSource) Ask(context.Context, []identifier.ID) ([]verifier.Reply, error) {
	return nil, errors.New("this is a copy")
}

// readOnlyAnswers is the verifier's store during an export. It saves nothing. It
// remembers a failure to read, which would otherwise leave a link out without notice.
type readOnlyAnswers struct {
	verifier.Store
	failed atomic.Pointer[error]
}

func (*readOnlyAnswers) SaveAnswers(context.Context, []verifier.Answer) error { return nil }

func (r *readOnlyAnswers) Answers(ctx context.Context, keys []string) ([]verifier.Answer, error) {
	answers, err := r.Store.Answers(ctx, keys)
	if err != nil {
		r.failed.Store(&err)
	}
	for i := range answers {
		answers[i].Revision = offlineRevision
	}
	return answers, err
}

// failure returns the latest failure to read, or nil.
func (r *readOnlyAnswers) failure() error {
	if err := r.failed.Load(); err != nil {
		return *err
	}
	return nil
}
