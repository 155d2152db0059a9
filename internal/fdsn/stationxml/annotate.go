package stationxml

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/textio"
)

// Outcome is what became of a network.
type Outcome string

// The outcomes.
const (
	Added   Outcome = "added"
	Present Outcome = "present"
	// Conflict means that the file has another DOI, which is left as it is.
	Conflict Outcome = "conflict"
	NoDOI    Outcome = "no DOI"
)

// Annotation says what became of a Network element.
type Annotation struct {
	Line    int     `json:"line"`
	Network string  `json:"network"`
	Outcome Outcome `json:"outcome"`
	DOI     string  `json:"doi,omitempty"`
	Note    string  `json:"note,omitempty"`
}

// Lookup returns a network's name, and its DOI or else why it has none.
type Lookup func(Network) (name, doi, whyNot string)

// Plan returns an annotation for each of the inventory's networks.
func (inventory Inventory) Plan(lookup Lookup) []Annotation {
	plan := make([]Annotation, len(inventory.Networks))
	for i, n := range inventory.Networks {
		a := &plan[i]
		a.Line = n.Line
		a.Network, a.DOI, a.Note = lookup(n)
		wanted, _ := identifier.Parse(a.DOI)
		others := slices.DeleteFunc(slices.Clone(n.DOIs), func(doi string) bool {
			id, err := identifier.Parse(doi)
			return err == nil && id.Key() == wanted.Key()
		})
		switch {
		case a.DOI == "" && n.DOIs != nil:
			a.Outcome = Present
			a.DOI = n.DOIs[0]
			a.Note = "it cannot be checked: " + a.Note
		case a.DOI == "":
			a.Outcome = NoDOI
		case len(others) > 0:
			a.Outcome = Conflict
			a.Note = "the file has " + strings.Join(others, " and ") + ", which is left as it is"
		case n.DOIs != nil:
			a.Outcome = Present
		default:
			a.Outcome = Added
		}
	}
	return plan
}

// Report says what became of a file.
type Report struct {
	Networks []Annotation `json:"networks"`
	// Changes are those that raising its version took.
	Changes []Change `json:"changes,omitempty"`
}

// Summary counts the outcomes, as in "added=2, present=0, conflict=1, no-doi=0".
func (r Report) Summary() string {
	counts := map[Outcome]int{}
	for _, a := range r.Networks {
		counts[a.Outcome]++
	}
	return fmt.Sprintf("added=%d, present=%d, conflict=%d, no-doi=%d",
		counts[Added], counts[Present], counts[Conflict], counts[NoDOI])
}

// Annotate reads a file twice, so that nothing is written unless it can be read to its
// end. Between the two it asks for the output, with the report.
func Annotate(file io.ReadSeeker, lookup Lookup, output func(Report) io.Writer) (report Report, _ error) {
	inventory, err := Survey(file)
	if err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err != nil {
		return report, err
	}
	report.Networks = inventory.Plan(lookup)
	if !slices.ContainsFunc(report.Networks, func(a Annotation) bool { return a.Outcome == Added }) {
		_, err := io.Copy(output(report), file)
		return report, err
	}
	report.Changes = inventory.changes
	return report, inventory.write(output(report), file, report.Networks)
}

// write copies the file that the inventory was read from, with the DOIs that the plan adds.
func (inventory Inventory) write(w io.Writer, r io.Reader, plan []Annotation) error {
	text, widen := textio.Narrow(r)
	encoded := widen(w)
	c := copier{out: bufio.NewWriterSize(encoded, 64<<10), plan: plan}
	err := walk(text, func(t token) error {
		if _, isText := t.Token.(xml.CharData); isText && isSpace(t.raw) && c.dropping == 0 {
			c.flush()
			c.space = append(c.space, t.raw...)
			return nil
		}
		if inventory.isOld && !c.raise(&t) {
			return nil
		}
		return c.copy(t)
	})
	c.flush()
	flushErr := c.out.Flush()
	closeErr := encoded.Close()
	return errors.Join(err, flushErr, closeErr)
}

// copier writes a file out token by token, with its changes.
type copier struct {
	out  *bufio.Writer
	plan []Annotation
	// space is white space that is not written yet. An identifier may have to go before it, or it
	// may have to be dropped with the element that follows.
	space []byte
	// element is the identifier that the current network is still to get, and indent goes before it.
	element string
	indent  []byte
	raiser
}

func (c *copier) flush() {
	_, _ = c.out.Write(c.space) // the error stays with the writer
	c.space = c.space[:0]
}

var tagName = regexp.MustCompile(`^<(([^\s:/>]+:)?[^\s/>]+)`)

func (c *copier) copy(t token) error {
	_, isStart := t.Token.(xml.StartElement)
	startsChild := isStart && len(t.path) == 3
	endsNetwork := t.after("Network") && len(t.path) == 2
	switch {
	case t.at("Network") && len(t.path) == 2:
		if err := c.startNetwork(&t); err != nil {
			return err
		}
	case c.element == "":
	case startsChild && (t.at("Description") || t.at("Identifier")):
		// The schema puts a new identifier after these.
		c.indent = bytes.Clone(c.space)
	case startsChild, endsNetwork:
		c.writeIdentifier()
	}
	c.flush()
	_, err := c.out.Write(t.raw)
	return err
}

// startNetwork takes the plan's next annotation, and prepares the identifier if one is to be added.
func (c *copier) startNetwork(t *token) error {
	if len(c.plan) == 0 {
		return errors.New("the file changed while it was read")
	}
	annotation := c.plan[0]
	c.plan = c.plan[1:]
	if annotation.Outcome != Added {
		return nil
	}
	match := tagName.FindSubmatch(t.raw)
	name, prefix := match[1], match[2]
	c.element = fmt.Sprintf(`<%sIdentifier type="DOI">%s</%[1]sIdentifier>`, prefix, ascii(annotation.DOI))
	c.indent = nil
	if open, isEmpty := bytes.CutSuffix(t.raw, []byte("/>")); isEmpty {
		t.raw = fmt.Appendf(nil, "%s>%s</%s>", open, c.element, name)
		c.element = ""
	}
	return nil
}

func (c *copier) writeIdentifier() {
	if c.indent == nil {
		c.indent = c.space
	}
	// Copy only the last line's break and indent, and not the empty lines before it.
	lineStart := max(0, bytes.LastIndexByte(c.indent, '\n'))
	if lineStart > 0 && c.indent[lineStart-1] == '\r' {
		lineStart--
	}
	_, _ = c.out.WriteString(string(c.indent[lineStart:]) + c.element) // the error stays with the writer
	c.element = ""
}

// ascii escapes a text so that it is right in every encoding.
func ascii(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r > '~' || strings.ContainsRune("<>&", r) {
			fmt.Fprintf(&b, "&#%d;", r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
