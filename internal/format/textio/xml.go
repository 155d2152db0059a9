package textio

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// Limits on an XML document.
const (
	MaxXMLDepth    = 64
	MaxXMLElements = 250_000
)

// ErrHTML reports a web page where XML was expected.
var ErrHTML = errors.New("it is a web page (HTML), not XML")

// Element is an XML element with all that it contains.
type Element struct {
	Name     xml.Name
	Line     int
	Children []*Element

	attributes []xml.Attr
	// text is the character data of the whole document, and [start:end] is
	// this element's share of it.
	text       *strings.Builder
	start, end int
}

// Is reports whether the element has the name, in any case and any namespace.
func (e *Element) Is(name string) bool { return strings.EqualFold(e.Name.Local, name) }

// Text returns the character data in and below the element, without outer spaces.
func (e *Element) Text() string { return strings.TrimSpace(e.text.String()[e.start:e.end]) }

// Attr returns an attribute, matched in any case and any namespace.
func (e *Element) Attr(name string) string {
	for _, attribute := range e.attributes {
		if attribute.Name.Space != "xmlns" && strings.EqualFold(attribute.Name.Local, name) {
			return strings.TrimSpace(attribute.Value)
		}
	}
	return ""
}

// Attributes returns all attributes but the declarations of namespaces.
func (e *Element) Attributes() []xml.Attr {
	declaresNamespace := func(a xml.Attr) bool { return a.Name.Space == "xmlns" || a.Name == xml.Name{Local: "xmlns"} }
	return slices.DeleteFunc(slices.Clone(e.attributes), declaresNamespace)
}

// Segments returns the element's own character data: that before each child, and that after the last.
func (e *Element) Segments() []string {
	var segments []string
	text := e.text.String()
	at := e.start
	for _, child := range e.Children {
		segments = append(segments, text[at:child.start])
		at = child.end
	}
	return append(segments, text[at:e.end])
}

// Child returns the first child that [Element.Is] name, or nil.
func (e *Element) Child(name string) *Element {
	for _, child := range e.Children {
		if child.Is(name) {
			return child
		}
	}
	return nil
}

var (
	xmlDeclaration   = regexp.MustCompile(`^\s*<\?xml\s[^>]*\?>`)
	declaredEncoding = regexp.MustCompile(`^\s*<\?xml\s[^>]*encoding\s*=\s*["']([^"']+)["']`)
	htmlStart        = regexp.MustCompile(`(?i)^\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html|head|body)[\s>]`)
)

// ParseXML reads a document in the charset that it declares, or else in the
// one given, which may be empty. It fetches nothing and expands no entity that
// a document defines.
func ParseXML(data []byte, charset string) (*Element, error) {
	content, err := DecodeXML(data, charset)
	if err != nil {
		return nil, err
	}
	trimmed := strings.TrimSpace(content)
	switch {
	case trimmed == "":
		return nil, errors.New("it is empty")
	case htmlStart.MatchString(trimmed[:min(len(trimmed), 512)]):
		return nil, ErrHTML
	case trimmed[0] != '<':
		return nil, errors.New(`it is not XML, which starts with "<"`)
	}
	root, err := buildTree(xml.NewDecoder(strings.NewReader(content)))
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		advice := ""
		if strings.Contains(syntax.Msg, "entity") {
			advice = `; write "&" as "&amp;" and other characters as themselves, since entities are not expanded`
		}
		return nil, fmt.Errorf("line %d is not well-formed XML: %.120s%s", syntax.Line, syntax.Msg, advice)
	}
	return root, err
}

// DecodeXML returns the document as UTF-8, without the declaration that may
// say otherwise.
func DecodeXML(data []byte, charset string) (string, error) {
	declared := charset
	if match := declaredEncoding.FindSubmatch(data[:min(len(data), 512)]); match != nil {
		declared = string(match[1])
	}
	text, err := Decode(data, declared)
	if err == nil && text.guessed && charset != declared {
		text, err = Decode(data, charset)
	}
	if err != nil {
		return "", err
	}
	if err := text.CertainThroughout(); err != nil {
		return "", err
	}
	declaration := xmlDeclaration.FindString(text.Content[:min(len(text.Content), 512)])
	// The declaration's line breaks stay, so that errors name the right line.
	return strings.Repeat("\n", strings.Count(declaration, "\n")) + text.Content[len(declaration):], nil
}

func buildTree(decoder *xml.Decoder) (*Element, error) {
	var (
		text     strings.Builder
		document Element
		open     = []*Element{&document}
		count    int
	)
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) > MaxXMLDepth {
				return nil, fmt.Errorf("line %d: elements are nested deeper than %w of %d", line, ErrBeyondLimit, MaxXMLDepth)
			}
			count++
			if count > MaxXMLElements {
				return nil, fmt.Errorf("line %d: it has more elements than %w of %d", line, ErrBeyondLimit, MaxXMLElements)
			}
			element := &Element{Name: token.Name, Line: line, attributes: token.Attr, text: &text, start: text.Len()}
			parent := open[len(open)-1]
			parent.Children = append(parent.Children, element)
			open = append(open, element)
		case xml.EndElement:
			open[len(open)-1].end = text.Len()
			open = open[:len(open)-1]
		case xml.CharData:
			text.Write(token)
		}
	}
	switch len(document.Children) {
	case 0:
		return nil, errors.New("it has no XML element")
	case 1:
		return document.Children[0], nil
	}
	return nil, fmt.Errorf("line %d: a second root element starts, and XML allows only one", document.Children[1].Line)
}
