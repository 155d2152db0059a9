// Package scan finds the identifiers in manuscripts, submissions and FITS
// files. It works offline, and writes nothing to disk.
package scan

import (
	"cmp"
	"crypto/sha256"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/textio"
)

// Findings are all that a scan found.
type Findings struct {
	// Items has each identifier once: datasets first and uncited entries last, and then in order of appearance.
	Items []*Item `json:"results"`
	// Files are those that were read.
	Files    []string  `json:"files"`
	Problems []Problem `json:"problems"`
	// Editable are the files that have places for links, if the scan was asked to keep them.
	Editable []*Editable `json:"-"`
}

// Item is an identifier, or something that should have been one.
type Item struct {
	Input      string          `json:"input"`
	Identifier string          `json:"identifier,omitempty"`
	Kind       identifier.Kind `json:"kind,omitempty"`
	// Status is "invalid" for what is no identifier, and otherwise empty.
	Status string   `json:"status,omitempty"`
	Notes  []string `json:"notes"`
	Mentions
	// Observation is what a FITS header says of the dataset.
	Observation *Observation `json:"-"`
	// Meant is the DOI that a link stands for, if the link is dead unless it is mended.
	Meant string `json:"-"`

	key string
}

func newItem(id identifier.ID) *Item {
	text := strings.Clone(id.String()) // or it would keep its whole file in memory
	return &Item{
		Input: text, Identifier: text, Kind: id.Kind(), Notes: append([]string{}, id.Notes()...),
		key: strings.Clone(id.Key()),
	}
}

// Mentions say how and where a manuscript has an item.
type Mentions struct {
	// Dataset is false for a DOI that is nowhere marked up as one: an ordinary reference.
	Dataset bool `json:"dataset"`
	// Cited is false for what only stands in entries of a bibliography that the paper does not cite.
	Cited       bool         `json:"cited"`
	Occurrences []Occurrence `json:"occurrences"`
}

// Occurrence is a place in a file.
type Occurrence struct {
	File string `json:"file"`
	// Line counts paragraphs in Word, and cards in a FITS header.
	Line int `json:"line"`
	// Part is where Line counts from, if not the file's start: "page 3", "HDU 1", "footnotes".
	Part string `json:"part,omitempty"`
	// Warning is about the markup at this place.
	Warning string `json:"warning,omitempty"`
	// Printed is the identifier that a link here shows as its text, if any.
	Printed *Item `json:"-"`
	// Doubt is nil where the text can be read in one way only.
	Doubt *Doubt `json:"-"`

	dataset bool
	// entry is nil outside a bibliography.
	entry *entry
}

// Problem is trouble with a file rather than with an identifier.
type Problem struct {
	File    string `json:"file"`
	Line    int    `json:"line,omitempty"`
	Message string `json:"message"`
	// Unreadable means that some or all of the file went unchecked.
	Unreadable bool `json:"unreadable"`

	// entry is set for a warning that matters only if the paper cites that entry.
	entry *entry
}

// Editable is a file with the places in it where a link belongs.
type Editable struct {
	Name string
	// Inner is the name inside its archive, if it is in one.
	Inner string
	// Path is empty for a file inside an archive or an upload.
	Path   string
	Sum    [sha256.Size]byte
	Source textio.Source
	Slots  []Slot
}

// Slot is a stretch of a file's content that holds an item's link, or should.
type Slot struct {
	Item       *Item
	Start, End int
	Syntax     Syntax
	// Before goes in front of the link, where the markup must change with it.
	Before string
	// OnlyIfDead means that the link is left alone as long as it works.
	OnlyIfDead bool
}

// Syntax is how a slot's content is written.
type Syntax int

// The syntaxes.
const (
	TeXURL Syntax = iota
	// TeXDOIMacro is a URL written as \doi{…}.
	TeXDOIMacro
	BibTeXURL
	XMLAttribute
	// BareDOI holds a DOI rather than a link.
	BareDOI
	MarkdownURL
)

// sumUp works out what the places of each item say of it, and puts the items in order.
func (f *Findings) sumUp() {
	for _, item := range f.Items {
		item.Dataset = item.Kind != identifier.DOI && item.Identifier != ""
		item.Cited = false
		for _, place := range item.Occurrences {
			item.Dataset = item.Dataset || place.dataset
			item.Cited = item.Cited || place.entry.isCited()
		}
	}
	rank := func(item *Item) int {
		switch {
		case !item.Cited:
			return 2
		case !item.Dataset:
			return 1
		}
		return 0
	}
	slices.SortStableFunc(f.Items, func(a, b *Item) int { return cmp.Compare(rank(a), rank(b)) })
}

// KeepCited leaves out what only stands in entries that the paper does not cite.
func (f *Findings) KeepCited() {
	f.Items = slices.DeleteFunc(f.Items, func(item *Item) bool { return !item.Cited })
}

// KeepDatasets leaves the ordinary references out.
func (f *Findings) KeepDatasets() {
	f.Items = slices.DeleteFunc(f.Items, func(item *Item) bool { return !item.Dataset })
}

// Unreadable reports whether any of the problems left something unchecked.
func Unreadable(problems []Problem) bool {
	return slices.ContainsFunc(problems, func(p Problem) bool { return p.Unreadable })
}
