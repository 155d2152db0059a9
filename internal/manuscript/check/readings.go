package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/verifier"
)

func (v verdicts) isRegistered(id identifier.ID) bool {
	status := v[id.String()].Status
	return status == verifier.Known || status == verifier.Withdrawn
}

func (v verdicts) isUnavailable(id identifier.ID) bool {
	return v[id.String()].Status == verifier.Unavailable
}

// choose settles a doubt. The longest reading that is registered counts, since a DOI
// that was cut short is often another registered one, such as its series or its book.
func (v verdicts) choose(likeliest identifier.ID, doubt *scan.Doubt) scan.Choice {
	at := slices.IndexFunc(doubt.Readings, v.isRegistered)
	if at < 0 {
		return v.chooseUnregistered(likeliest, doubt)
	}
	chosen, longer := doubt.Readings[at], doubt.Readings[:at]
	if chosen.Key() != doubt.Cut {
		return scan.Choice{ID: chosen, Note: v.whyChosen(chosen, doubt)}
	}
	unasked := slices.IndexFunc(longer, v.isUnavailable)
	switch {
	case unasked >= 0 && doubt.LooksCut: // the part before the break must not stand in for it
		return scan.Choice{ID: longer[unasked], Note: fmt.Sprintf(
			"The text is broken after %s, which is registered. Whether it goes on could not be found out.", chosen)}
	case doubt.LooksCut && len(longer) > 0:
		if likeliest.Key() == chosen.Key() {
			likeliest = longer[len(longer)-1]
		}
		return scan.Choice{ID: chosen, Warning: fmt.Sprintf(
			"only the part before the break is registered; if the text means %s, that is not", likeliest)}
	}
	return scan.Choice{ID: chosen}
}

// whyChosen says how a reading was arrived at, unless that is how anybody would read the text.
func (v verdicts) whyChosen(chosen identifier.ID, doubt *scan.Doubt) string {
	if doubt.Cut == "" {
		return ""
	}
	note := "It is broken over a line or a space, and was read as the longest identifier that is registered."
	for _, reading := range doubt.Readings {
		if reading.Key() != chosen.Key() && v.isRegistered(reading) {
			return fmt.Sprintf("%s %s is registered too.", note, reading)
		}
	}
	return note
}

// chooseUnregistered settles a doubt none of whose readings is known to be registered.
func (v verdicts) chooseUnregistered(likeliest identifier.ID, doubt *scan.Doubt) scan.Choice {
	if v.isUnavailable(likeliest) {
		return scan.Choice{ID: likeliest}
	}
	// The reading that could not be asked about may be the right one, and an outage is never "unknown".
	if at := slices.IndexFunc(doubt.Readings, v.isUnavailable); at >= 0 {
		return scan.Choice{ID: doubt.Readings[at]}
	}
	if doubt.Inferred {
		return scan.Choice{Warning: fmt.Sprintf(
			"%s looks like a DOI, but is not registered; it does not count, since it is not cited as a DOI", likeliest)}
	}
	var others []string
	for _, reading := range doubt.Readings {
		if reading.Key() != likeliest.Key() {
			others = append(others, reading.String())
		}
	}
	if !doubt.LooksCut || others == nil {
		return scan.Choice{ID: likeliest}
	}
	note := "The text may be broken here. It was also tried as " + strings.Join(others, " and ") + "."
	return scan.Choice{ID: likeliest, Note: note}
}
