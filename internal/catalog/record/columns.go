package record

import (
	"fmt"
	"reflect"
	"strings"
	"sync"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/sky"
	"github.com/datagate/datagate/internal/format/textio"
)

// Column is a flat name for a part of a description: a table's heading, a VO
// keyword, or a shorthand in JSON.
type Column struct {
	// Key is the first of the column's spellings.
	Key string
	// Field is the part of a record that it fills, as in [EmptiedCell].
	Field string
	// Names means that the column says which record is meant.
	Names bool
	Holds Content
	// IsMeasured means that it holds quantities or dates. Its name may end in a note, as in "exposure_ks".
	IsMeasured bool
	// Refusal says what in the heading cannot be honoured. It is the error for every value.
	Refusal error

	// separators split a table's cell into the items of a list. Without any, it has one value.
	separators string
	// split, if set, takes the place of the separators.
	split func(f *Filling, cell string, c Column) []string
	set   func(f *Filling, value string, c Column) error
	// honour takes in what a heading says besides the name. Without it, a heading may say nothing more.
	honour func(c *Column, heading textio.Heading) error

	// base is the unit that values are kept in, and unit the one that they come in.
	base, unit string
	frame      sky.Frame
	// tableFrame is the frame of the table's coordinates that name none.
	tableFrame sky.Frame
	dates      textio.DateNotation
	// label is the language or the vocabulary that the heading names.
	label string
}

// Content says how exactly a column's cells must be taken.
type Content int

// The contents.
const (
	// Plain is a text, a date or a quantity.
	Plain Content = iota
	// Literal is a text in which each character counts, such as a version.
	Literal
	// OwnName is an id or an identifier.
	OwnName
	// Address is a URL.
	Address
)

// Filling is a description that is being filled column by column.
type Filling struct {
	Description
	Findings
	DateOrder textio.DateOrder
	// Headings has a table's own heading for each column's key. Messages use them.
	Headings map[string]string

	position     positionParts
	credit       creditParts
	relationship string
	relatives    []string
}

// heading returns what the table calls a column.
func (f *Filling) heading(key string) string {
	if own := f.Headings[key]; own != "" {
		return own
	}
	return key
}

// SetCell takes a table's cell, which may hold a list.
func (f *Filling) SetCell(c Column, cell string) error {
	if c.split != nil {
		return f.Set(c, c.split(f, cell, c)...)
	}
	return f.Set(c, splitAt(c.separators, cell)...)
}

func splitAt(separators, cell string) []string {
	return strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(separators, r) })
}

// Set takes values one by one.
func (f *Filling) Set(c Column, values ...string) error {
	for _, value := range values {
		value = strings.TrimSpace(value)
		if value == "" {
			continue
		}
		if c.Refusal != nil {
			return c.Refusal
		}
		if err := c.set(f, value, c); err != nil {
			return err
		}
	}
	return nil
}

// Finish joins the columns that belong together.
func (f *Filling) Finish() {
	f.finishPosition()
	f.finishCreators()
	f.finishFunding()
	f.finishRights()
	if f.relationship != "" && f.relatives == nil {
		f.relatives = []string{""}
	}
	for _, relative := range f.relatives {
		addItem(&f.Relationships, Relationship{f.relationship, relative})
	}
}

// addItem appends an item, unless the list already has one that says as much.
func addItem[T any](list *[]T, item T) {
	// Only the last few are compared, so that a long list takes no longer for each item.
	recent := (*list)[max(0, len(*list)-50):]
	for _, other := range recent {
		if includes(reflect.ValueOf(other), reflect.ValueOf(item)) {
			return
		}
	}
	*list = append(*list, item)
}

// setOnce refuses to replace a value with a different one.
func setOnce(target *string, value string) error {
	if *target != "" && *target != value {
		return fmt.Errorf("it is given twice, as %.60q and as %.60q", *target, value)
	}
	*target = value
	return nil
}

// textColumn returns a column with one value.
func textColumn(field string, target func(*Filling) *string) Column {
	set := func(f *Filling, value string, _ Column) error { return setOnce(target(f), value) }
	return Column{Field: field, set: set}
}

const (
	// nameSeparators leave out the comma, since a name may hold one, as in "Family, Given".
	nameSeparators = ";|\n"
	wordSeparators = nameSeparators + ","
)

// listColumn returns a column whose values add to a list.
func listColumn[T any](field, separators string, target func(*Filling) *[]T, item func(string) T) Column {
	return Column{Field: field, separators: separators, set: func(f *Filling, value string, _ Column) error {
		addItem(target(f), item(value))
		return nil
	}}
}

// unchanged makes the items of a list of plain texts.
func unchanged(value string) string { return value }

// holding returns the column with its kind of content set.
func (c Column) holding(content Content) Column {
	c.Holds = content
	return c
}

// columnSet has columns by their folded names.
type columnSet map[string]Column

// add takes a column's spellings, with spaces between them.
func (all columnSet) add(spellings string, c Column) {
	c.Key, _, _ = strings.Cut(spellings, " ")
	all.alias(spellings, c)
}

// alias gives further spellings to a column, which keeps its key.
func (all columnSet) alias(spellings string, c Column) {
	for name := range strings.FieldsSeq(spellings) {
		all[datacite.Fold(name)] = c
	}
}

func (all columnSet) named(name string) Column { return all[datacite.Fold(name)] }

// columns returns all that a table or JSON may have.
var columns = sync.OnceValue(func() columnSet {
	all := columnSet{}
	all.addKeywords()
	all.addIdentity()
	all.addCitation()
	all.addCredit()
	all.addDatesAndSizes()
	all.addSky()
	all.addRelations()
	all.addObsCore()
	return all
})
