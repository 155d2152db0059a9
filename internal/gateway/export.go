package gateway

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/links/static"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/verifier"
)

// ExportStatic writes what the gateway would answer now from its database
// alone. It asks no source and changes nothing, so other gateways can go on serving.
func ExportStatic(ctx context.Context, folder string, settings config.Settings, options Options) (_ static.Totals, err error) {
	const forEver = 100 * 365 * 24 * time.Hour
	settings.BaseURL, settings.RateLimit = cmp.Or(settings.BaseURL, settings.LocalURL()), 0
	settings.CacheTTL, settings.NegativeTTL = forEver, forEver
	g := gateway{settings: settings, options: options, copying: true}
	defer func() { err = errors.Join(err, g.close()) }()
	handler, err := g.open(ctx, g.visitStore, g.openVerifier, g.openCatalog, g.openNetworks, g.openRegistry, g.openMonitor)
	if err != nil {
		return static.Totals{}, err
	}
	return static.Write(ctx, folder, static.Options{Gateway: handler, BaseURL: settings.BaseURL, Listen: settings.Listen, Links: func(visit func(static.Link) error) error {
		seen := map[string]bool{}
		once := func(link static.Link) error {
			if seen[link.Path] {
				return nil
			}
			seen[link.Path] = true
			return visit(link)
		}
		for _, list := range []func(context.Context, func(static.Link) error) error{g.networkLinks, g.recordLinks, g.answeredLinks} {
			if err := list(ctx, once); err != nil {
				return err
			}
		}
		return g.answers.failure()
	}})
}

func (g *gateway) visitStore(ctx context.Context) (err error) {
	if g.db, err = store.OpenCurrent(ctx, g.settings.Database); err == nil {
		g.closers, g.answers = append(g.closers, g.db.Close), &unchangedAnswers{Store: g.db}
	}
	return err
}

// unchangedAnswers stores nothing, and remembers a failure, which would otherwise leave a link out in silence.
type unchangedAnswers struct {
	verifier.Store
	failed atomic.Pointer[error]
}

func (*unchangedAnswers) SaveAnswers(context.Context, []verifier.Answer) error { return nil }

func (u *unchangedAnswers) Answers(ctx context.Context, keys []string) ([]verifier.Answer, error) {
	answers, err := u.Store.Answers(ctx, keys)
	if err != nil {
		u.failed.Store(&err)
	}
	for i := range answers {
		answers[i].Revision = 0 // as for every source that is not asked, so that its last word stands
	}
	return answers, err
}

func (u *unchangedAnswers) failure() error { return *cmp.Or(u.failed.Load(), new(error)) }

// notAsked takes the place of every source outside the gateway.
type notAsked struct{}

func (notAsked) Ask(context.Context, []identifier.ID) ([]verifier.Reply, error) {
	return nil, errors.New("this is a copy")
}

func linkTo(name string) static.Link {
	return static.Link{Path: "/resolve/" + identifier.Escape(name), Label: name}
}

func (g *gateway) answeredLinks(ctx context.Context, visit func(static.Link) error) error {
	for after := ""; ; {
		answers, err := g.db.AnswersAfter(ctx, after, 1000)
		if err != nil || answers == nil {
			return err
		}
		after = answers[len(answers)-1].Key
		answers = slices.DeleteFunc(answers, func(a verifier.Answer) bool { return a.HeldAt.IsZero() })
		for _, answer := range slices.CompactFunc(answers, func(a, b verifier.Answer) bool { return a.Key == b.Key }) {
			if err := visit(linkTo(answer.Identifier)); err != nil {
				return err
			}
		}
	}
}

func (g *gateway) recordLinks(ctx context.Context, visit func(static.Link) error) error {
	for after := int64(0); ; {
		records, err := g.db.Catalog().RecordsAfter(ctx, after)
		if err != nil || records == nil {
			return err
		}
		after = records[len(records)-1].Number
		for _, r := range slices.DeleteFunc(records, func(r *record.Record) bool { return r.State == record.Draft }) {
			links := []static.Link{{Path: record.Path(r.Identifier), Label: r.Identifier}}
			if r.Registration == record.Registered {
				links = append(links, static.Link{Path: linkTo(r.Identifier).Path})
			}
			for _, alias := range r.Aliases {
				links = append(links, linkTo(alias), static.Link{Path: record.Path(alias)})
			}
			for _, link := range links {
				if err := visit(link); err != nil {
					return err
				}
			}
		}
	}
}

func (g *gateway) networkLinks(ctx context.Context, visit func(static.Link) error) error {
	mapping, err := g.networks.Mapping(ctx)
	for _, n := range mapping {
		for _, name := range []fdsn.Name{n.Name(), {Code: n.Code}} {
			link := linkTo(name.Identifier())
			link.Otherwise = record.NetworkPath + name.ID() + "/"
			err = cmp.Or(err, visit(link), visit(static.Link{Path: link.Otherwise}))
		}
	}
	return err
}
