// Package scan finds the identifiers in manuscripts, submissions and FITS
// files. It works offline, and writes nothing to disk.
package scan

import (
	"crypto/sha256"
	"slices"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/textio"
)

// Findings are all that a scan found.
type Findings struct {
	// Items has each identifier once: datasets first, and then in order of appearance.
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
}

// Mentions say how and where a manuscript has an item.
type Mentions struct {
	// Dataset is false for a DOI that is nowhere marked up as one: an ordinary reference.
	Dataset     bool         `json:"dataset"`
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
}

// Problem is trouble with a file rather than with an identifier.
type Problem struct {
	File    string `json:"file"`
	Line    int    `json:"line,omitempty"`
	Message string `json:"message"`
	// Unreadable means that some or all of the file went unchecked.
	Unreadable bool `json:"unreadable"`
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
)

// KeepDatasets leaves the ordinary references out.
func (f *Findings) KeepDatasets() {
	f.Items = slices.DeleteFunc(f.Items, func(item *Item) bool { return !item.Dataset })
}

// Unreadable reports whether any of the problems left something unchecked.
func Unreadable(problems []Problem) bool {
	return slices.ContainsFunc(problems, func(p Problem) bool { return p.Unreadable })
}
