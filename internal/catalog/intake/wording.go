package intake

import (
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/format/datacite"
)

// wording puts a table's own headings into the gateway's messages, which name a record's fields.
// It is filled before the table's first record is given out, and only read from then on.
type wording struct {
	// headings has those of the columns that fill a field, by the field's folded name.
	headings map[string][]string
	// own are all the table's headings.
	own []string
}

func (w *wording) learn(h *header) {
	*w = wording{headings: map[string][]string{}}
	for i, column := range h.columns {
		if column == nil || column.Field == "" {
			continue
		}
		heading := h.headings[i].Text
		w.own = append(w.own, heading)
		// A message may name a part of a field, the field, or a VO keyword without its group.
		fields := []string{column.Field, strings.TrimPrefix(column.Field, "vo.")}
		for field := fields[1]; strings.Contains(field, "."); {
			field = field[:strings.LastIndexByte(field, '.')]
			fields = append(fields, field+" group")
		}
		for _, field := range fields {
			if key := datacite.Fold(field); !slices.Contains(w.headings[key], heading) {
				w.headings[key] = append(w.headings[key], heading)
			}
		}
	}
}

var (
	// fieldPath starts a problem, as in "url: …" and "creators 2, affiliation 1: …".
	fieldPath = regexp.MustCompile(`(^|; )([A-Za-z_.]+)( \d+)?((?:, [a-z_]+(?: \d+)?)*): `)
	// fieldList ends one, as in "needs creators, dates.Available".
	fieldList = regexp.MustCompile(`( needs | the recommended | keeps its own )([\w.]+(?:, [\w.]+)*)($|;)`)
)

// Reword returns an outcome of one of the file's records, with the names that the file has for the record's fields.
func (f File) Reword(outcome catalog.Outcome) catalog.Outcome {
	if f.wording == nil {
		return outcome
	}
	outcome.Error = f.wording.reword(outcome.Error)
	outcome.Warnings = slices.Clone(outcome.Warnings)
	for i, warning := range outcome.Warnings {
		outcome.Warnings[i] = f.wording.reword(warning)
	}
	return outcome
}

func (w *wording) reword(message string) string {
	message = fieldPath.ReplaceAllStringFunc(message, func(found string) string {
		match := fieldPath.FindStringSubmatch(found)
		before, field, number, inner := match[1], match[2], match[3], match[4]
		headings := w.headingsOfPath(field, inner)
		isHeadingAlready := number == "" && inner == "" && slices.Contains(w.own, field)
		if headings == nil || isHeadingAlready {
			return found
		}
		if number != "" && number != " 1" {
			return before + strings.Join(headings, ", ") + ", item" + number + ": "
		}
		return before + strings.Join(headings, ", ") + ": "
	})
	return fieldList.ReplaceAllStringFunc(message, func(found string) string {
		match := fieldList.FindStringSubmatch(found)
		return match[1] + strings.Join(w.rename(strings.Split(match[2], ", ")), ", ") + match[3]
	})
}

// rename puts headings in the place of the fields that the table has columns for.
func (w *wording) rename(fields []string) []string {
	var names []string
	for _, field := range fields {
		headings := w.headings[datacite.Fold(field)]
		if headings == nil {
			headings = []string{field}
		}
		names = append(names, headings...)
	}
	return names
}

// headingsOfPath prefers the columns of the part that a path leads to, such as a creator's affiliation.
func (w *wording) headingsOfPath(field, inner string) []string {
	part, _, _ := strings.Cut(strings.TrimPrefix(inner, ", "), " ")
	for _, name := range []string{field + strings.TrimSuffix(part, ","), field, field + " group"} {
		if headings := w.headings[datacite.Fold(name)]; headings != nil {
			return headings
		}
	}
	return nil
}
