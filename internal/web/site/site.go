// Package site is what the handlers of every audience share: the types of the
// routing table, the check of who may use a route, the one table from errors to
// statuses, the rendering of pages, the reading of parameters, and rate limits.
package site

import (
	"html/template"
	"io/fs"
	"log/slog"
	"net/http"
	"net/netip"
	"net/url"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

// Options are what a [Site] is made of.
type Options struct {
	BaseURL string
	// RateLimit is how many identifiers one client may have looked up at their
	// sources in a minute. Zero is no limit.
	RateLimit      int
	TrustedProxies []netip.Prefix
	// Demo marks every page as part of a demonstration.
	Demo bool
	// Static renders the pages of a static copy, which has no forms and no further pages of a list.
	Static bool
	// Templates has one file system for each audience. See [Site.Render].
	Templates []fs.FS

	// Verifier and Registry name the sources that a page mentions.
	Verifier *verifier.Verifier
	Registry *profiles.Registry
	// Catalog decides whether the pages offer a search.
	Catalog *catalog.Catalog
	Keeper  *auth.Keeper
	Logger  *slog.Logger
}

// Site is safe for concurrent use.
type Site struct {
	BaseURL string
	Logger  *slog.Logger

	options Options
	// prefix is the path of the base URL, as a client sends it.
	prefix  string
	usesTLS bool
	// gatewayName stands for this gateway in the chain of gateways that a request has passed.
	gatewayName string
	pages       map[string]*template.Template
	crossOrigin *http.CrossOriginProtection
	limits      limits
}

// New parses all templates, so that a broken one stops the gateway at its start.
func New(options Options) (*Site, error) {
	base, err := url.Parse(options.BaseURL)
	if err != nil {
		return nil, err
	}
	s := &Site{
		BaseURL:     options.BaseURL,
		Logger:      options.Logger,
		options:     options,
		prefix:      base.EscapedPath(),
		usesTLS:     base.Scheme == "https",
		gatewayName: fetch.GatewayName(options.BaseURL),
		pages:       map[string]*template.Template{},
		crossOrigin: http.NewCrossOriginProtection(),
		limits:      newLimits(options.RateLimit),
	}
	if err := s.crossOrigin.AddTrustedOrigin(base.Scheme + "://" + base.Host); err != nil {
		return nil, err
	}
	if err := s.parsePages(); err != nil {
		return nil, err
	}
	return s, nil
}

// Path returns the address of one of the site's pages, for a link or a redirect.
func (s *Site) Path(page string) string { return s.prefix + page }

// ResolvePath returns the address of an identifier's permanent link.
func (s *Site) ResolvePath(id string) string { return s.Path("/resolve/" + identifier.Escape(id)) }

// LinkOf returns a request's path and query as they were sent, without the gateway's own path.
func (s *Site) LinkOf(r *http.Request) string {
	if rest, found := strings.CutPrefix(r.RequestURI, s.prefix); found && strings.HasPrefix(rest, "/") {
		return rest
	}
	return r.RequestURI
}
