package wsdl

import (
	"encoding/base64"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

const envelopeNamespace = "http://schemas.xmlsoap.org/soap/envelope/"

// maxExpandedBytes caps the text of a message once its references are followed.
const maxExpandedBytes = 32 << 20

var errExpansion = errors.New("its href references loop, or expand past the size limit")

// Fault is a SOAP fault.
type Fault struct {
	// Code is "Client", "Server" or "VersionMismatch".
	Code    string
	Message string
}

func (f *Fault) Error() string { return fmt.Sprintf("SOAP fault %.40q: %.300q", f.Code, f.Message) }

// Request is a call of verify.
type Request struct {
	Identifiers []string

	// The answer goes out in the style and namespace of the request.
	encoded   bool
	namespace string
}

// DecodeRequest reads a call in document/literal or rpc/encoded style. The
// charset is that of the HTTP message, and may be empty.
func DecodeRequest(data []byte, charset string) (*Request, error) {
	m, err := openEnvelope(data, charset)
	if err != nil {
		return nil, err
	}
	if m.envelope.Name.Space != envelopeNamespace {
		return nil, &Fault{
			Code:    "VersionMismatch",
			Message: "this service speaks SOAP 1.1, whose envelope is in the namespace " + envelopeNamespace,
		}
	}
	if !m.call.Is("verify") {
		return nil, fmt.Errorf("it calls %.40q, and the only operation is verify", m.call.Name.Local)
	}
	request := &Request{namespace: m.call.Name.Space}
	for _, e := range []*textio.Element{m.envelope, m.body, m.call} {
		if e.Attr("encodingStyle") != "" {
			request.encoded = true
		}
	}
	for _, argument := range m.call.Children {
		if !argument.Is("identifier") { // rpc toolkits make up their own names for arguments
			request.encoded = true
		}
		values, err := m.strings(argument, 0)
		if err != nil {
			return nil, err
		}
		request.Identifiers = append(request.Identifiers, values...)
	}
	return request, nil
}

// DecodeResponse reads an answer in either style. A fault comes back as a
// [*Fault]. An item without a readable result counts as [ResultUnavailable],
// because taking it for 0 would call a good identifier invalid.
func DecodeResponse(data []byte, charset string) ([]*Item, error) {
	m, err := openEnvelope(data, charset)
	if err != nil {
		return nil, err
	}
	if m.call.Is("Fault") {
		return nil, decodeFault(m.call)
	}
	return m.items(m.call, 0)
}

func decodeFault(e *textio.Element) *Fault {
	fault := &Fault{Message: e.Text()}
	if code := e.Child("faultcode"); code != nil {
		fault.Code = code.Text()
		if _, local, hasPrefix := strings.Cut(fault.Code, ":"); hasPrefix {
			fault.Code = local
		}
	}
	if text := e.Child("faultstring"); text != nil {
		fault.Message = text.Text()
	}
	return fault
}

// message is an opened envelope.
type message struct {
	envelope, body, call *textio.Element
	// shared holds the values that are sent once and referred to by href.
	shared map[string]*textio.Element
	// visits and bytes bound the work that references can cause.
	visits, bytes int
}

func openEnvelope(data []byte, charset string) (*message, error) {
	envelope, err := textio.ParseXML(data, charset)
	if err != nil {
		return nil, err
	}
	if !envelope.Is("Envelope") {
		return nil, errors.New("it is XML, but not a SOAP envelope")
	}
	body := envelope.Child("Body")
	if body == nil || len(body.Children) == 0 {
		return nil, errors.New("its SOAP envelope has nothing in a Body")
	}
	m := &message{envelope: envelope, body: body, call: body.Children[0], shared: map[string]*textio.Element{}}
	m.index(body)
	for _, child := range body.Children {
		if child.Attr("id") == "" { // some toolkits put the shared values first
			m.call = child
			break
		}
	}
	return m, nil
}

// index notes every element that a reference could point to.
func (m *message) index(e *textio.Element) {
	if id := e.Attr("id"); id != "" {
		m.shared["#"+id] = e
	}
	for _, child := range e.Children {
		m.index(child)
	}
}

// follow returns the element that e stands for.
func (m *message) follow(e *textio.Element, depth int) (*textio.Element, error) {
	m.visits++
	if m.visits > 4*textio.MaxXMLElements || depth > textio.MaxXMLDepth {
		return nil, errExpansion
	}
	href := e.Attr("href")
	if href == "" {
		return e, nil
	}
	target, found := m.shared[href]
	if !found {
		return nil, fmt.Errorf("line %d refers to %.40q, which the message does not hold", e.Line, href)
	}
	return m.follow(target, depth+1)
}

// strings returns the value of e, or all its values if it is an array.
func (m *message) strings(e *textio.Element, depth int) ([]string, error) {
	e, err := m.follow(e, depth)
	if err != nil {
		return nil, err
	}
	if len(e.Children) == 0 {
		if e.Attr("arrayType") != "" { // an empty array, and not an empty string
			return nil, nil
		}
		value, err := m.scalar(e)
		return []string{value}, err
	}
	var all []string
	for _, child := range e.Children {
		values, err := m.strings(child, depth+1)
		if err != nil {
			return nil, err
		}
		all = append(all, values...)
	}
	return all, nil
}

func (m *message) scalar(e *textio.Element) (string, error) {
	text := e.Text()
	m.bytes += len(text)
	if m.bytes > maxExpandedBytes {
		return "", errExpansion
	}
	if !strings.Contains(e.Attr("type"), "base64") {
		return text, nil
	}
	// SOAP::Lite sends every string that is not ASCII this way, as Perl holds
	// it: in UTF-8 or in Latin-1.
	data, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		return "", fmt.Errorf("line %d holds damaged base64", e.Line)
	}
	decoded, err := textio.Decode(data, "")
	if err != nil {
		return "", fmt.Errorf("line %d holds base64 that is not text", e.Line)
	}
	return decoded.Content, nil
}

// items finds every structure with an input field, whatever wraps it.
func (m *message) items(e *textio.Element, depth int) ([]*Item, error) {
	e, err := m.follow(e, depth)
	if err != nil {
		return nil, err
	}
	if fields := m.fields(e); fields["input"] != nil {
		item, err := m.item(fields, depth)
		return []*Item{item}, err
	}
	var all []*Item
	for _, child := range e.Children {
		items, err := m.items(child, depth+1)
		if err != nil {
			return nil, err
		}
		all = append(all, items...)
	}
	return all, nil
}

// fields returns the children of e that may be an item's fields, by their names in lower case.
func (m *message) fields(e *textio.Element) map[string][]*textio.Element {
	fields := map[string][]*textio.Element{}
	for _, field := range e.Children {
		m.visits++
		name := field.Name.Local
		if key, value := field.Child("key"), field.Child("value"); key != nil && value != nil {
			// This is PHP's form of an associative array.
			name = key.Text()
			field = value
		}
		if len(name) <= len("mirror") { // the longest name of a field
			name = strings.ToLower(name)
			fields[name] = append(fields[name], field)
		}
	}
	return fields
}

// item makes an item of its fields. A field may be repeated, or be an array.
func (m *message) item(fields map[string][]*textio.Element, depth int) (*Item, error) {
	var failure error
	// read returns the values of the named fields that are not empty.
	read := func(names ...string) (values []string) {
		for _, name := range names {
			for _, field := range fields[name] {
				found, err := m.strings(field, depth+1)
				if err != nil {
					failure = err
				}
				for _, value := range found {
					if value != "" {
						values = append(values, value)
					}
				}
			}
		}
		return values
	}
	item := &Item{Result: ResultUnavailable}
	item.Input = strings.Join(read("input"), " ")
	item.Note = strings.Join(read("note"), " ")
	if result, err := strconv.ParseInt(strings.Join(read("result"), " "), 10, 32); err == nil {
		item.Result = int32(result)
	}
	if urls := read("url", "mirror"); len(urls) > 0 {
		item.Url = urls[0]
		item.Mirror = append(item.Mirror, urls[1:]...)
	}
	return item, failure
}
