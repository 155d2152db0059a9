package verifier

import "slices"

// reusable is a known verdict on a record that needed no source. While the record
// needs none and the directory stands, merging again would give the same.
type reusable struct {
	directory int64
	spelling  string
	result    Result
}

// verdict is [Verifier.merge] for a lookup, with less work for a batch that was asked before.
func (c *call) verdict(l *lookup, r *record) Result {
	d, input := c.view(), c.request.Inputs[l.index]
	if l.freshUnder != d || l.eager || d.via != nil || l.id.Notes() != nil {
		return c.merge(d, input, l.id, r)
	}
	kept := r.verdict.Load()
	if kept == nil || kept.directory != d.serial || kept.spelling != l.id.String() {
		if kept = (&reusable{d.serial, l.id.String(), c.merge(d, "", l.id, r)}); kept.result.Status == Known {
			r.verdict.Store(kept)
		}
	}
	result := kept.result
	result.Input, result.Locations, result.Centers, result.Notes = input, slices.Clone(result.Locations), slices.Clone(result.Centers), slices.Clone(result.Notes)
	return result
}
