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
	// Recover asks the browser for the "#" part that it kept to itself.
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
	outcome := Outcome{Page: PageFor(result), Result: result, Truncated: result.Input != "" && !strings.Contains(result.Input, "#")}
	if working, url := r.working(result.Locations); working == 1 && !asksForMenu(request.Query) {
		outcome.Page, outcome.Target = Redirect, url
	} else if outcome.Page == Menu {
		outcome.Entries, outcome.AllDown = r.menu(ctx, result), working == 0
	}
	switch {
	case !outcome.Truncated:
	case result.Kind == identifier.DOI && result.Status == verifier.Known, result.Kind == identifier.FDSN:
		outcome.Truncated = false // a "#" part points into the dataset
	case outcome.Page == Invalid:
		// ADS/Sa.ROSAT is no identifier, but it is all that a good link sends.
		if _, err := identifier.Parse(result.Input); errors.Is(err, identifier.ErrNoPrivateID) {
			outcome.Page = Recover
		}
	case outcome.Page == Redirect && request.Browser && result.Kind == identifier.IVO && !strings.Contains(result.Input, "?"):
		// The resource is known, but the link may be to a dataset in it.
		outcome.Page = Recover
	}
	return outcome, nil
}

func asksForMenu(query string) bool {
	return query != "" && slices.Contains(strings.FieldsFunc(query, func(r rune) bool { return r == '&' || r == '?' }), "menu=1")
}

// Complete returns the identifier that a reader means by what the server got
// of a link and the part after its "#", as it stands in the link. A reader who
// gives a whole link or identifier as the part is understood too.
func Complete(head, part string) string {
	part = strings.TrimSpace(part)
	if whole := identifier.Unwrap(part); head == "" || strings.HasPrefix(strings.ToLower(whole), strings.ToLower(head)+"#") {
		return whole
	}
	return identifier.Unwrap(anyGateway + "/resolve/" + identifier.Escape(head) + "#" + strings.TrimPrefix(part, "#"))
}
