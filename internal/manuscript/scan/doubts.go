package scan

import (
	"cmp"
	"slices"

	"github.com/datagate/datagate/identifier"
)

// Doubt is what only a registry can settle about a place in a manuscript: which of
// several identifiers it means, or whether it means one at all.
type Doubt struct {
	// Readings are the identifiers that it may mean, the longest first.
	Readings []identifier.ID
	// Cut is the key of the reading that ends at a line break or a space, if others go on after that.
	Cut string
	// LooksCut means that what follows that break is much like the rest of an identifier.
	LooksCut bool
	// Inferred means that it only looks like a DOI, as the end of a publisher's address does.
	Inferred bool
}

// reading returns the one with a key, or else the longest.
func (d *Doubt) reading(key string) identifier.ID {
	return d.Readings[max(0, slices.IndexFunc(d.Readings, func(id identifier.ID) bool { return id.Key() == key }))]
}

// readings returns the one identifier of a hit, or all that it may be.
func (h hit) readings() []identifier.ID {
	if h.doubt != nil {
		return h.doubt.Readings
	}
	if h.isFound() {
		return []identifier.ID{h.id}
	}
	return nil
}

// addReading notes another identifier that the hit may be.
func (h *hit) addReading(id identifier.ID) {
	if h.doubt == nil {
		h.doubt = &Doubt{Readings: h.readings()}
	}
	if slices.ContainsFunc(h.doubt.Readings, func(other identifier.ID) bool { return other.Key() == id.Key() }) {
		return
	}
	h.doubt.Readings = append(h.doubt.Readings, id)
	slices.SortStableFunc(h.doubt.Readings, func(a, b identifier.ID) int {
		return cmp.Compare(len(b.String()), len(a.String()))
	})
}

// infer notes that the hit may be no identifier at all.
func (h *hit) infer() {
	if h.isFound() {
		h.addReading(h.id)
		h.doubt.Inferred = true
	}
}

// Choice settles a [Doubt].
type Choice struct {
	// ID is the reading that counts. Without one, the place is dropped, and Warning becomes a problem of its file.
	ID identifier.ID
	// Note is about the identifier, and Warning about the place. Either may be empty.
	Note, Warning string
}

// Settle moves each place that is in doubt to the item that choose names. That
// function is given the likeliest reading too, under which the place is listed.
func (f *Findings) Settle(choose func(likeliest identifier.ID, doubt *Doubt) Choice) {
	byKey := map[string]*Item{}
	for _, item := range f.Items {
		byKey[item.key] = item
	}
	var settled []*Item
	for _, item := range f.Items {
		settled = append(settled, item)
		places := item.Occurrences
		item.Occurrences = nil
		for _, place := range places {
			if place.Doubt == nil {
				item.Occurrences = append(item.Occurrences, place)
				continue
			}
			choice := choose(place.Doubt.reading(item.key), place.Doubt)
			if choice.ID.Key() == "" {
				f.warnAt(place, choice.Warning)
				continue
			}
			chosen := byKey[choice.ID.Key()]
			if chosen == nil {
				chosen = newItem(choice.ID)
				byKey[chosen.key] = chosen
				settled = append(settled, chosen)
			}
			chosen.take(place, choice)
		}
	}
	f.Items = slices.DeleteFunc(settled, func(item *Item) bool { return len(item.Occurrences) == 0 })
	f.sumUp()
}

// take adds a place that has been settled in the item's favour.
func (item *Item) take(place Occurrence, choice Choice) {
	place.Doubt = nil
	place.Warning = cmp.Or(place.Warning, choice.Warning)
	item.Occurrences = append(item.Occurrences, place)
	if choice.Note != "" && !slices.Contains(item.Notes, choice.Note) {
		item.Notes = append(item.Notes, choice.Note)
	}
}

func (f *Findings) warnAt(place Occurrence, message string) {
	if !place.entry.isCited() || len(f.Problems) >= maxProblems {
		return
	}
	if place.Part != "" {
		message = place.Part + ": " + message
	}
	f.Problems = append(f.Problems, Problem{File: place.File, Line: place.Line, Message: message})
}
