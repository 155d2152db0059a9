package verifier

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/datagate/datagate/identifier"
)

// Source answers one question: which of these identifiers do you hold, and where?
type Source interface {
	// Ask returns replies in any order. An identifier without a reply is
	// [Unavailable], and so is every one when Ask returns an error, whose text
	// should be advice for a person. Ask must return when ctx ends.
	Ask(ctx context.Context, ids []identifier.ID) ([]Reply, error)
}

// Reply is what a source says about one identifier.
type Reply struct {
	// Input is the identifier that the reply is about.
	Input  string
	Status Status
	URLs   []string
	// DOI is the registered DOI that the URLs are from, if they are.
	DOI  string
	Note string

	// unconfirmed is why a yes may lack some of the source's locations.
	unconfirmed string
}

type refreshKey struct{}

// IsRefresh reports whether the caller of [Source.Ask] wants caches bypassed,
// upstream ones too.
func IsRefresh(ctx context.Context) bool { return ctx.Value(refreshKey{}) == true }

const (
	maxLocations      = 20
	maxLocationLength = 4096
	maxNoteLength     = 800
)

// Match returns one reply for each of ids, in their order. It goes by input,
// never by position, drops replies that nobody asked for, merges repeated ones,
// and keeps only the locations that [CleanLocation] accepts.
func Match(ids []identifier.ID, replies []Reply) []Reply {
	positions := make(map[string]int, len(ids))
	for i, id := range ids {
		positions[id.Key()] = i
	}
	for i, id := range ids {
		positions[keyOf(id)] = i
	}
	matched := make([]Reply, len(ids))
	for _, reply := range replies {
		if id, err := identifier.Parse(reply.Input); err == nil {
			i, asked := positions[keyOf(id)]
			if !asked {
				i, asked = positions[id.Key()]
			}
			if asked {
				matched[i].absorb(reply)
			}
		}
	}
	for i := range matched {
		matched[i].Input = ids[i].String()
		if matched[i].Status == "" {
			matched[i].Status, matched[i].Note = Unavailable, "its answer left this identifier out"
		}
	}
	return matched
}

// precedence settles a source that contradicts itself: a yes stands, and doubt
// outranks a no.
var precedence = []Status{"", Invalid, Unknown, Withdrawn, Unavailable, Known}

func (r *Reply) absorb(other Reply) {
	if slices.Index(precedence, other.Status) <= 0 {
		other.Status, other.Note = Unavailable, "its answer has no status that datagate knows"
	}
	if other.Status == Unavailable {
		r.unconfirmed = cmp.Or(cleanNote(other.Note), "it cannot tell at present")
	}
	if slices.Index(precedence, other.Status) > slices.Index(precedence, r.Status) {
		r.Status, r.Note = other.Status, cleanNote(other.Note)
	}
	if other.Status != Known {
		return
	}
	r.DOI = cmp.Or(r.DOI, other.DOI)
	for _, raw := range other.URLs {
		location, err := CleanLocation(raw)
		switch {
		case strings.TrimSpace(raw) == "":
		case err != nil:
			r.Note = "a location was ignored, because " + err.Error()
		case len(r.URLs) < maxLocations && !slices.Contains(r.URLs, location):
			r.URLs = append(r.URLs, location)
		}
	}
}

// cleanNote makes a source's words safe for one line of a terminal or a log.
func cleanNote(note string) string {
	words := strings.FieldsFunc(fmt.Sprintf("%.*s", maxNoteLength, note), func(r rune) bool {
		return !unicode.IsGraphic(r) || unicode.IsSpace(r)
	})
	return strings.TrimSuffix(strings.Join(words, " "), ".")
}

// CleanLocation returns a URL that a reader may be sent to, in a form that
// compares equal with its other spellings. Only http, https and ftp qualify.
func CleanLocation(raw string) (string, error) {
	raw = strings.ReplaceAll(strings.TrimSpace(raw), " ", "%20")
	if len(raw) > maxLocationLength {
		return "", fmt.Errorf("it is longer than the limit of %d bytes", maxLocationLength)
	}
	scheme, rest, _ := strings.Cut(raw, "://")
	scheme = strings.ToLower(scheme)
	var defaultPort string
	switch scheme {
	case "http":
		defaultPort = ":80"
	case "https":
		defaultPort = ":443"
	case "ftp":
		defaultPort = ":21"
	default:
		return "", errors.New("it does not start with http://, https:// or ftp://")
	}
	if !utf8.ValidString(raw) || strings.ContainsFunc(raw, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return "", errors.New("it holds unprintable characters")
	}
	// Only the host is parsed. The rest is the center's own business, and
	// browsers accept a stray "%" there.
	end := strings.IndexAny(rest+"/", "/?#")
	parsed, err := url.Parse(scheme + "://" + rest[:end])
	if err != nil || parsed.Hostname() == "" {
		return "", errors.New("it has no well-formed host name")
	}
	authority := rest[:end]
	if parsed.User == nil {
		authority = strings.ToLower(authority)
	}
	return scheme + "://" + strings.TrimSuffix(authority, defaultPort) + rest[end:], nil
}
