package catalog

import (
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
)

// changedFields names what a step changes of an existing record.
func (s step) changedFields() (fields []string) {
	if s.old == nil {
		return nil
	}
	for _, change := range record.Changes(&s.old.Description, &s.next.Description) {
		fields = append(fields, change.Field)
	}
	if s.old.State != s.next.State {
		fields = append(fields, "state")
	}
	return fields
}

// describeChanges is the detail of an entry in a record's history.
func describeChanges(before, after *record.Description) string {
	var texts []string
	for _, change := range record.Changes(before, after) {
		texts = append(texts, change.String())
	}
	return strings.Join(texts, ", ")
}

// addDetails says what changed in the entries of earlier releases, which kept only the
// description that they replaced. After is what the first, newest entry led to, if that is known.
func addDetails(entries []record.Entry, after *record.Description) {
	for i, entry := range entries {
		if entry.Before == nil {
			continue
		}
		if entry.Detail == "" && after != nil {
			entries[i].Detail = describeChanges(entry.Before, after)
		}
		after = entry.Before
	}
}

// warnOfEmptied tells of each empty cell for which the record keeps a value.
func (w *work) warnOfEmptied(given *record.Submission, kept *record.Record) {
	if len(given.Emptied) == 0 || given.Description.Equal(&kept.Description) {
		return
	}
	implied := given.Description.Clone()
	w.rules(kept).Complete(&implied, given.Form, w.at, &record.Findings{})
	for _, cell := range record.UnappliedCells(given.Emptied, &given.Description, &implied, &kept.Description) {
		given.Warnf("its cell under %.80q is empty, but an import removes nothing, so the record keeps its %.80s; "+
			"to remove that, save `records show ID --format json`, delete it there, and run `records edit FILE`",
			cell.Heading, cell.Field)
	}
}
