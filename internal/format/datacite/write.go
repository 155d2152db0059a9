package datacite

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
)

const (
	namespacePrefix = "http://datacite.org/schema/kernel-"
	// Namespace is that of all versions 4.
	Namespace = namespacePrefix + "4"
)

// node is an XML element that is being built.
type node struct {
	name, text string
	hasBreaks  bool
	attributes []Attribute
	children   []*node
}

func (n *node) add(name string) *node {
	n.children = append(n.children, &node{name: name})
	return n.children[len(n.children)-1]
}

// child returns the element of that name, made if need be, or n itself for "".
func (n *node) child(name string) *node {
	if name == "" {
		return n
	}
	if i := slices.IndexFunc(n.children, func(c *node) bool { return c.name == name }); i >= 0 {
		return n.children[i]
	}
	return n.add(name)
}

// XML returns the document for a DOI. It is valid if [Metadata.Tidy] has no
// complaint and the mandatory fields are there.
func (m Metadata) XML(doi string) []byte {
	root := &node{name: "resource", attributes: []Attribute{
		{"xmlns", Namespace}, {"xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance"},
		{"xsi:schemaLocation", Namespace + " https://schema.datacite.org/meta/kernel-4/metadata.xsd"},
	}}
	root.children = []*node{{name: "identifier", text: doi, attributes: []Attribute{{"identifierType", "DOI"}}}}
	m.GeoLocations = onePolygonEach(m.GeoLocations)
	root.fill(metadataLayout(), reflect.ValueOf(m))
	out := bytes.NewBufferString(`<?xml version="1.0" encoding="UTF-8"?>` + "\n")
	root.write(out, "")
	return out.Bytes()
}

// onePolygonEach works around DataCite's JSON view, which loses every polygon
// of a geoLocation that has two.
func onePolygonEach(locations []GeoLocation) (single []GeoLocation) {
	for _, location := range locations {
		first := location
		first.Polygons = location.Polygons[:min(1, len(location.Polygons))]
		single = append(single, first)
		for _, polygon := range location.Polygons[len(first.Polygons):] {
			single = append(single, GeoLocation{Places: location.Places, Polygons: []Polygon{polygon}})
		}
	}
	return single
}

func (n *node) fill(fields []field, value reflect.Value) {
	if fields == nil {
		n.text = value.String()
	}
	for _, f := range fields {
		v := value.FieldByIndex(f.index)
		switch {
		case v.IsZero():
		case f.isText:
			n.text = v.String()
			n.hasBreaks = f.hasBreaks
		case f.attribute == "*":
			others, _ := reflect.TypeAssert[[]Attribute](v)
			for _, other := range others {
				if !slices.ContainsFunc(n.attributes, func(a Attribute) bool { return a.Name == other.Name }) {
					n.attributes = append(n.attributes, other)
				}
			}
		case f.attribute != "":
			owner := n.child(f.element)
			owner.attributes = append(owner.attributes, Attribute{f.attribute, v.String()})
		case v.Kind() == reflect.Slice:
			for i := range v.Len() {
				n.child(f.wrapper).add(f.element).fill(f.inner, v.Index(i))
			}
		default:
			n.child(f.element).fill(f.inner, v)
		}
	}
}

var (
	escapeText      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;")
	escapeAttribute = strings.NewReplacer(
		"&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\r", "&#13;", "\n", "&#10;", "\t", "&#9;",
	)
)

func (n *node) write(out *bytes.Buffer, indent string) {
	out.WriteString(indent + "<" + n.name)
	for _, a := range n.attributes {
		out.WriteString(" " + a.Name + `="` + escapeAttribute.Replace(a.Value) + `"`)
	}
	text := escapeText.Replace(n.text)
	if n.hasBreaks {
		text = strings.ReplaceAll(text, LineBreak, "<br/>")
	}
	out.WriteString(">" + text)
	if n.children != nil {
		out.WriteString("\n")
		for _, child := range n.children {
			child.write(out, indent+"  ")
		}
		out.WriteString(indent)
	}
	out.WriteString("</" + n.name + ">\n")
}
