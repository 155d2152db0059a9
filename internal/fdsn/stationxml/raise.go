package stationxml

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Change is one kind of change that version 1.1 demands of a file of 1.0.
type Change struct {
	What  string `json:"what"`
	Count int    `json:"count"`
	// Line is that of the first.
	Line int `json:"line"`
}

// raiser holds the state of raising a file from version 1.0 to 1.1.
type raiser struct {
	changes []Change
	// dropping is the depth of the element that is being left out, or zero.
	dropping int
	// operator is the start tag of the current Operator.
	operator     []byte
	hasAgency    bool
	isPolynomial bool
}

func (r *raiser) note(t *token, what string) {
	i := slices.IndexFunc(r.changes, func(c Change) bool { return c.What == what })
	if i < 0 {
		i = len(r.changes)
		r.changes = append(r.changes, Change{What: what, Line: t.line})
	}
	r.changes[i].Count++
}

// attribute matches a tag's attributes one after the other, so that a name inside a value is never taken for one.
var attribute = regexp.MustCompile(`\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')`)

// rewrite replaces an attribute's value, or with "" removes the attribute.
func rewrite(tag []byte, name, value string) []byte {
	for _, at := range attribute.FindAllSubmatchIndex(tag, -1) {
		switch {
		case string(tag[at[2]:at[3]]) != name:
		case value == "":
			return slices.Concat(tag[:at[0]], tag[at[1]:])
		default:
			return slices.Concat(tag[:at[4]+1], []byte(value), tag[at[5]-1:])
		}
	}
	return tag
}

// raiseSchemaLocation keeps a validator that follows the file's own hint from holding it to 1.0.
func (r *raiser) raiseSchemaLocation(t *token) {
	for _, match := range attribute.FindAllSubmatch(t.raw, -1) {
		name, value := string(match[1]), string(match[2][1:len(match[2])-1])
		raised := strings.ReplaceAll(value, "fdsn-station-1.0.xsd", "fdsn-station-1.1.xsd")
		if strings.HasSuffix(name, ":schemaLocation") && raised != value {
			t.raw = rewrite(t.raw, name, raised)
			r.note(t, "schemaLocation names fdsn-station-1.1.xsd in place of fdsn-station-1.0.xsd")
		}
	}
}

// raise changes a token as version 1.1 demands, and reports whether it stays.
func (c *copier) raise(t *token) bool {
	drop := func(what string) bool {
		c.note(t, what)
		c.dropping = len(t.path)
		c.space = c.space[:0]
		return false
	}
	_, isEnd := t.Token.(xml.EndElement)
	switch {
	case c.dropping > 0:
		if isEnd && len(t.path) == c.dropping {
			c.dropping = 0
		}
		return false
	case t.at("FDSNStationXML") && len(t.path) == 1:
		t.raw = rewrite(t.raw, "schemaVersion", "1.1")
		c.note(t, "schemaVersion is raised from 1.0 to 1.1, the first with identifiers")
		c.raiseSchemaLocation(t)
	case t.at("Channel", "StorageFormat"):
		return drop("a channel's StorageFormat is removed, since 1.1 has none")
	case t.at("Response", "Stage"), t.at("Stage", "Polynomial"):
		c.isPolynomial = t.in("Polynomial")
	case c.isPolynomial && (t.at("Stage", "StageGain") || t.at("Stage", "Decimation")):
		element := t.path[len(t.path)-1]
		return drop(fmt.Sprintf("the %s of a polynomial stage is removed, since 1.1 allows none", element))
	case t.at("Coefficients", "Numerator"), t.at("Coefficients", "Denominator"):
		if without := rewrite(t.raw, "unit", ""); len(without) < len(t.raw) {
			t.raw = without
			c.note(t, "a coefficient's unit is removed, since 1.1 allows none")
		}
	case t.at("Station", "Operator"):
		c.operator = bytes.Clone(t.raw)
		c.hasAgency = false
	case t.at("Station", "Operator", "Agency"):
		if c.hasAgency {
			name := tagName.FindSubmatch(c.operator)[1]
			_, _ = fmt.Fprintf(c.out, "</%s>%s", name, c.operator) // the error stays with the writer
			c.note(t, "a further Agency gets an Operator of its own, since 1.1 allows one each; "+
				"the contacts stay with the last")
		}
		c.hasAgency = true
	}
	return true
}
