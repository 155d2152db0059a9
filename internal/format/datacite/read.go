package datacite

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

// Document is a DataCite XML document as it was read.
type Document struct {
	DOI string
	Metadata
	// Warnings name all that was moved or left out.
	Warnings []string
}

// ParseXML reads a document of kernel 3 or 4, alone or inside an envelope such
// as OAI-PMH's. Its values are not checked: see [Metadata.Tidy].
func ParseXML(data []byte, charset string) (Document, error) {
	root, err := textio.ParseXML(data, charset)
	if err != nil {
		return Document{}, err
	}
	resources := findResources(root)
	if len(resources) != 1 {
		return Document{}, fmt.Errorf("it is not one DataCite record: its root is <%.40s>, and it has %d <resource> elements",
			root.Name.Local, len(resources))
	}
	resource := resources[0]
	kernel, named := strings.CutPrefix(resource.Name.Space, namespacePrefix)
	isReadable := strings.HasPrefix(kernel, "3") || strings.HasPrefix(kernel, "4")
	if named && !isReadable {
		return Document{}, fmt.Errorf(
			"line %d: it is DataCite kernel %.10s, and only kernels 3 and 4 are read; convert it first", resource.Line, kernel)
	}
	r := reader{}
	r.identifier = resource.Child("identifier")
	if r.identifier != nil {
		r.DOI = r.identifier.Text()
	}
	r.read(resource, metadataLayout(), reflect.ValueOf(&r.Metadata).Elem())
	r.moveFunders()
	r.spellDegrees()
	return r.Document, r.err
}

func findResources(e *textio.Element) (found []*textio.Element) {
	if e.Name.Local == "resource" {
		return []*textio.Element{e}
	}
	for _, child := range e.Children {
		found = append(found, findResources(child)...)
	}
	return found
}

// reader fills a [Document]. It goes on after an error, and keeps the first.
type reader struct {
	Document
	identifier *textio.Element
	err        error
}

const maxWarnings = 100

func (r *reader) warnf(e *textio.Element, format string, arguments ...any) {
	if len(r.Warnings) == maxWarnings {
		r.failf(e, "more than %d parts of it are not DataCite's", maxWarnings)
	} else {
		r.Warnings = append(r.Warnings, fmt.Sprintf("line %d: ", e.Line)+fmt.Sprintf(format, arguments...))
	}
}

func (r *reader) failf(e *textio.Element, format string, arguments ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("line %d: %s", e.Line, fmt.Sprintf(format, arguments...))
	}
}

func find(fields []field, matches func(field) bool) (field, bool) {
	if i := slices.IndexFunc(fields, matches); i >= 0 {
		return fields[i], true
	}
	return field{}, false
}

// read fills a struct from its element.
func (r *reader) read(e *textio.Element, fields []field, value reflect.Value) {
	r.readAttributes(e, "", fields, value)
	if f, hasText := find(fields, func(f field) bool { return f.isText }); hasText {
		value.FieldByIndex(f.index).SetString(r.text(e, f.hasBreaks))
		return
	}
	if !r.readKernel3(e, value) {
		r.wantNoText(e)
	}
	seen := map[string]bool{}
	for _, child := range r.children(e) {
		f, known := find(fields, func(f field) bool { return f.attribute == "" && child.Is(cmp.Or(f.wrapper, f.element)) })
		if !known {
			r.leaveOut(child)
			continue
		}
		v := value.FieldByIndex(f.index)
		switch {
		case f.wrapper != "":
			r.readList(child, f, v)
		case v.Kind() == reflect.Slice:
			r.readItem(child, f, v)
		case seen[f.element]:
			r.failf(child, "<%s> has a second <%s>, and can have only one; give each its own <%[1]s>", e.Name.Local, f.element)
		case f.inner != nil:
			r.read(child, f.inner, v)
		default:
			r.readAttributes(child, f.element, fields, value)
			v.SetString(r.text(child, false))
		}
		seen[f.element] = true
	}
}

// children returns the elements to read. It mends two mistakes that DataCite's own examples and Chandra's plans have.
func (r *reader) children(e *textio.Element) (children []*textio.Element) {
	for _, child := range e.Children {
		switch {
		case child == r.identifier: // it has been read as the DOI
		case child.Is("geoLocationPolygons"):
			r.warnf(child, "<geoLocationPolygons> is not in DataCite's schema; its polygons are kept without it")
			children = append(children, child.Children...)
		case child.Is("geoLocationPosition"):
			r.warnf(child, "<geoLocationPosition> is not in DataCite's schema, and is read as <geoLocationPlace>")
			child.Name.Local = "geoLocationPlace"
			fallthrough
		default:
			children = append(children, child)
		}
	}
	return children
}

func (r *reader) readList(e *textio.Element, f field, list reflect.Value) {
	r.readAttributes(e, "", nil, list)
	r.wantNoText(e)
	for _, child := range e.Children {
		if child.Is(f.element) {
			r.readItem(child, f, list)
		} else {
			r.leaveOut(child)
		}
	}
}

func (r *reader) readItem(e *textio.Element, f field, list reflect.Value) {
	item := reflect.New(list.Type().Elem()).Elem()
	if f.inner != nil {
		r.read(e, f.inner, item)
	} else {
		r.readAttributes(e, "", nil, item)
		item.SetString(r.text(e, false))
	}
	if !item.IsZero() {
		list.Set(reflect.Append(list, item))
	}
}

// readAttributes reads those of the struct's own element, or of its child of that name.
func (r *reader) readAttributes(e *textio.Element, child string, fields []field, value reflect.Value) {
	for _, a := range e.Attributes() {
		name := attributeName(a.Name)
		f, known := find(fields, func(f field) bool { return f.element == child && strings.EqualFold(f.attribute, name) })
		others, isOpen := find(fields, func(f field) bool { return f.element == child && f.attribute == "*" })
		switch {
		case strings.HasSuffix(a.Name.Space, "XMLSchema-instance") || a.Name.Space == "xsi": // says where the schema is
		case known:
			value.FieldByIndex(f.index).SetString(strings.TrimSpace(a.Value))
		case isOpen && isAttributeName(name):
			list := value.FieldByIndex(others.index)
			list.Set(reflect.Append(list, reflect.ValueOf(Attribute{name, a.Value})))
		default:
			r.warnf(e, "the attribute %.40s=%.60q of <%s> is not in DataCite's schema, and is left out",
				name, a.Value, e.Name.Local)
		}
	}
}

func attributeName(name xml.Name) string {
	switch name.Space {
	case "":
		return name.Local
	case "http://www.w3.org/XML/1998/namespace":
		return "xml:" + name.Local
	}
	return "{" + name.Space + "}" + name.Local
}

func (r *reader) text(e *textio.Element, hasBreaks bool) string {
	segments := e.Segments()
	for i, child := range e.Children {
		if hasBreaks && child.Is("br") && child.Text() == "" {
			segments[i] += LineBreak
			continue
		}
		r.warnf(child, "<%s> can hold only text, so the tags of <%.40s> are left out and its text is kept",
			e.Name.Local, child.Name.Local)
		segments[i] += child.Text()
	}
	return trim(strings.Join(segments, ""))
}

func trim(text string) string { return strings.Trim(text, " \t\r\n") }

func (r *reader) leaveOut(e *textio.Element) {
	r.warnf(e, "<%.40s> does not belong there in DataCite's schema, and is left out with its content %.60q",
		e.Name.Local, strings.Join(strings.Fields(e.Text()), " "))
}

func (r *reader) wantNoText(e *textio.Element) {
	if stray := strings.TrimSpace(strings.Join(e.Segments(), "")); stray != "" {
		r.warnf(e, "<%s> can hold only elements, so its text %.60q is left out", e.Name.Local, stray)
	}
}

// readKernel3 reads a point or a box that is a list of numbers, latitude first.
func (r *reader) readKernel3(e *textio.Element, value reflect.Value) bool {
	var targets []*json.Number
	switch shape := value.Addr().Interface().(type) {
	case *Point:
		targets = []*json.Number{&shape.Latitude, &shape.Longitude}
	case *Box:
		targets = []*json.Number{&shape.South, &shape.West, &shape.North, &shape.East}
	}
	if targets == nil || e.Children != nil || e.Text() == "" {
		return false
	}
	numbers := strings.Fields(e.Text())
	if len(numbers) != len(targets) {
		r.failf(e, "<%s> needs %d numbers with spaces between, and has %.60q", e.Name.Local, len(targets), e.Text())
		return true
	}
	for i, target := range targets {
		*target = json.Number(numbers[i])
	}
	return true
}

// moveFunders turns kernel 3's contributors of the type Funder, which kernel 4 lacks, into funding references.
func (d *Document) moveFunders() {
	d.Contributors = slices.DeleteFunc(d.Contributors, func(c Contributor) bool {
		if c.Role != "Funder" {
			return false
		}
		funding := Funding{Funder: c.Text}
		if len(c.Identifiers) > 0 {
			id := c.Identifiers[0]
			known, _ := Term("funderType", strings.Replace(id.Scheme, "FundRef", "Crossref Funder ID", 1))
			funding.Identifier = id.Text
			funding.Type = cmp.Or(known, "Other")
			funding.SchemeURI = id.SchemeURI
		}
		d.FundingReferences = append(d.FundingReferences, funding)
		const moved = "the Funder %.60q is now a funding reference, which keeps a name and one identifier"
		d.Warnings = append(d.Warnings, fmt.Sprintf(moved, c.Text))
		return true
	})
}
