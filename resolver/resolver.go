// Package resolver decides what a reader who follows a link gets: a redirect,
// a menu of mirrors, or a page that explains.
package resolver

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

// Page is the kind of answer that a reader gets.
type Page string

// The kinds of answer.
const (
	Redirect Page = "redirect"
	Menu     Page = "menu"
	// Nowhere is for a dataset that is known, without a location.
	Nowhere Page = "nowhere"
	// Recover asks the browser for the link's "#" part, which browsers never send.
	Recover     Page = "recover"
	Unknown     Page = "unknown"
	Invalid     Page = "invalid"
	Unavailable Page = "unavailable"
	Tombstone   Page = "tombstone"
)

// Status returns the HTTP status that goes with the page.
func (p Page) Status() int {
	switch p {
	case Redirect:
		return http.StatusFound
	case Unknown:
		return http.StatusNotFound
	case Invalid:
		return http.StatusBadRequest
	case Unavailable:
		return http.StatusServiceUnavailable
	case Tombstone:
		return http.StatusGone
	default:
		return http.StatusOK
	}
}

// PageFor returns the page that shows a verdict in full.
func PageFor(result verifier.Result) Page {
	switch result.Status {
	case verifier.Known:
		if len(result.Locations) == 0 {
			return Nowhere
		}
		return Menu
	case verifier.Unknown:
		return Unknown
	case verifier.Invalid:
		return Invalid
	case verifier.Withdrawn:
		return Tombstone
	default:
		return Unavailable
	}
}

// Request is a reader's click.
type Request struct {
	// Path and Query are as they were sent, still percent-encoded. Path starts
	// at /resolve/ or /dv/DataResolver.cgi.
	Path, Query string
	// Browser means that the client can run a page's script.
	Browser bool
	// Admit is as in [verifier.Request].
	Admit func(uncached int) error
}

// Outcome is what to answer.
type Outcome struct {
	Page   Page
	Result verifier.Result
	// Target is where a redirect leads. On a [Recover] page it is where to go
	// if the link turns out to have had no "#" part, and may be empty.
	Target string
	// Entries are a menu's, and AllDown means that none of them works.
	Entries []Entry
	AllDown bool
	// Truncated means that the link may have gone on with a "#" part.
	Truncated bool
}

// Resolver resolves links.
type Resolver struct {
	verifier *verifier.Verifier
	health   Health
}

// New returns a resolver. Without health, no location is ever down.
func New(v *verifier.Verifier, health Health) *Resolver { return &Resolver{v, health} }

// anyGateway makes a path into a URL that [identifier.Parse] reads through.
const anyGateway = "http://gateway"

// Resolve decides the answer to a link.
func (r *Resolver) Resolve(ctx context.Context, request Request) (Outcome, error) {
	link := anyGateway + request.Path + "?" + request.Query
	result, err := r.verifier.Locate(ctx, link, request.Admit)
	if err != nil {
		return Outcome{}, err
	}
	result.Input = identifier.Unwrap(link)
	outcome := Outcome{Page: PageFor(result), Result: result}
	working, url := r.working(result.Locations)
	if working == 1 && !asksForMenu(request.Query) {
		outcome.Page = Redirect
		outcome.Target = url
	} else if outcome.Page == Menu {
		outcome.Entries = r.menu(ctx, result)
		outcome.AllDown = working == 0
	}
	outcome.Truncated = mayBeTruncated(result)
	if outcome.Truncated && needsFragment(outcome, request.Browser) {
		outcome.Page = Recover
	}
	return outcome, nil
}

// mayBeTruncated reports whether the browser may have kept back a "#" part that belongs to the identifier.
func mayBeTruncated(result verifier.Result) bool {
	if result.Input == "" || strings.Contains(result.Input, "#") {
		return false
	}
	// After a known DOI or a network, a "#" part only points into the dataset.
	isKnownDOI := result.Kind == identifier.DOI && result.Status == verifier.Known
	return !isKnownDOI && result.Kind != identifier.FDSN
}

// needsFragment reports whether a link that may be truncated should get its "#" part before it is followed.
func needsFragment(outcome Outcome, browser bool) bool {
	result := outcome.Result
	switch outcome.Page {
	case Invalid:
		// ADS/Sa.ROSAT is no identifier, but it is all that a good link sends.
		_, err := identifier.Parse(result.Input)
		return errors.Is(err, identifier.ErrNoPrivateID)
	case Redirect:
		// The resource is known, but the link may be to a dataset in it.
		isBareResource := result.Kind == identifier.IVO && !strings.Contains(result.Input, "?")
		return isBareResource && browser
	default:
		return false
	}
}

func asksForMenu(query string) bool {
	parameters := strings.FieldsFunc(query, func(r rune) bool { return r == '&' || r == '?' })
	return slices.Contains(parameters, "menu=1")
}

// Complete returns the identifier that a reader means by what the server got
// of a link and the part after its "#", as it stands in the link. A reader who
// gives a whole link or identifier as the part is understood too.
func Complete(head, part string) string {
	part = strings.TrimSpace(part)
	whole := identifier.Unwrap(part)
	repeatsHead := strings.HasPrefix(strings.ToLower(whole), strings.ToLower(head)+"#")
	if head == "" || repeatsHead {
		return whole
	}
	return identifier.Unwrap(anyGateway + "/resolve/" + identifier.Escape(head) + "#" + strings.TrimPrefix(part, "#"))
}
