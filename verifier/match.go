package verifier

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/datagate/datagate/identifier"
)

const (
	maxLocations  = 20
	maxNoteLength = 800

	// noReasonGiven is the note for a source that is unavailable and does not say why.
	noReasonGiven = "it cannot tell at present"
)

// Match returns one reply for each of ids, in their order. It goes by input,
// never by position, drops replies that nobody asked for, merges repeated ones,
// and keeps only the locations that [CleanLocation] accepts.
func Match(ids []identifier.ID, replies []Reply) []Reply {
	// The exact keys go in last, so that they win where two DOIs differ only in the case of their "#" part.
	positions := make(map[string]int, len(ids))
	for i, id := range ids {
		positions[id.Key()] = i
	}
	for i, id := range ids {
		positions[keyOf(id)] = i
	}
	matched := make([]Reply, len(ids))
	for _, reply := range replies {
		id, err := identifier.Parse(reply.Input)
		if err != nil {
			continue
		}
		i, asked := positions[keyOf(id)]
		if !asked {
			i, asked = positions[id.Key()]
		}
		if asked {
			matched[i].combine(reply)
		}
	}
	for i := range matched {
		matched[i].Input = ids[i].String()
		if matched[i].Status == "" {
			matched[i].Status = Unavailable
			matched[i].Note = "its answer left this identifier out"
		}
	}
	return matched
}

// precedence decides between the replies of a source that contradicts itself: a yes
// wins, and "unavailable" wins over a no. It is zero for anything that is not a status.
func precedence(status Status) int {
	return 1 + slices.Index([]Status{Invalid, Unknown, Withdrawn, Unavailable, Known}, status)
}

// combine adds another reply of the same source about the same identifier.
func (r *Reply) combine(other Reply) {
	if precedence(other.Status) == 0 {
		other.Status = Unavailable
		other.Note = "its answer has no status that datagate knows"
	}
	if other.Status == Unavailable {
		r.unconfirmed = cmp.Or(cleanNote(other.Note), noReasonGiven)
	}
	if precedence(other.Status) > precedence(r.Status) {
		r.Status = other.Status
		r.Note = cleanNote(other.Note)
	}
	if other.Status != Known {
		return
	}
	r.DOI = cmp.Or(r.DOI, other.DOI)
	for _, raw := range other.URLs {
		if strings.TrimSpace(raw) == "" {
			continue
		}
		location, err := CleanLocation(raw)
		if err != nil {
			r.Note = "a location was ignored, because " + err.Error()
			continue
		}
		if len(r.URLs) < maxLocations && !slices.Contains(r.URLs, location) {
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
