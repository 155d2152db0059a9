package soap

import (
	"encoding/xml"
	"net/http"
	"strconv"
	"strings"

	gowsdl "github.com/hooklift/gowsdl/soap"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/wsdl"
)

// literalDocument returns the response as the generated client needs it, in UTF-8 and in the WSDL's
// namespace. It reports false unless the response is a successful answer in document/literal form.
func literalDocument(response *fetch.Response) (string, bool) {
	if response.Status != http.StatusOK {
		return "", false
	}
	namespace, ok := literalNamespace(response.Body, response.Charset())
	if !ok {
		return "", false
	}
	document, err := textio.DecodeXML(response.Body, response.Charset())
	if err != nil {
		return "", false
	}
	if namespace == wsdl.Namespace {
		return document, true
	}
	// The first mention of a namespace is nearly always its declaration. Parsing again makes sure.
	document = strings.Replace(document, `"`+namespace+`"`, `"`+wsdl.Namespace+`"`, 1)
	namespace, ok = literalNamespace([]byte(document), "")
	return document, ok && namespace == wsdl.Namespace
}

// literalNamespace returns the namespace of a message's verifyResponse, if the message has the form that
// the WSDL describes.
//
// The generated client has no such check. It skips what it does not know, and takes a missing result
// for 0, which would call a good identifier invalid.
func literalNamespace(message []byte, charset string) (string, bool) {
	envelope, err := textio.ParseXML(message, charset)
	if err != nil || envelope.Name != soapName("Envelope") {
		return "", false
	}
	parts := envelope.Children
	if len(parts) > 0 && parts[0].Name == soapName("Header") {
		parts = parts[1:]
	}
	if len(parts) != 1 || parts[0].Name != soapName("Body") || len(parts[0].Children) != 1 {
		return "", false
	}
	answer := parts[0].Children[0]
	if answer.Name.Local != "verifyResponse" || hasAttributes(answer) {
		return "", false
	}
	for _, item := range answer.Children {
		if !isLiteralItem(item) {
			return "", false
		}
	}
	return answer.Name.Space, true
}

func soapName(local string) xml.Name { return xml.Name{Space: gowsdl.XmlNsSoapEnv, Local: local} }

// hasAttributes finds the marks of other encodings, such as href and xsi:type. The WSDL has no attributes.
func hasAttributes(e *textio.Element) bool { return len(e.Attributes()) > 0 }

func isLiteralItem(item *textio.Element) bool {
	if item.Name.Local != "item" || hasAttributes(item) {
		return false
	}
	count := map[string]int{}
	for _, field := range item.Children {
		if !isLiteralField(field) {
			return false
		}
		count[field.Name.Local]++
	}
	hasRequired := count["input"] == 1 && count["result"] == 1
	return hasRequired && count["url"] <= 1 && count["note"] <= 1
}

func isLiteralField(field *textio.Element) bool {
	if len(field.Children) > 0 || hasAttributes(field) {
		return false
	}
	switch field.Name.Local {
	case "input", "url", "mirror", "note":
		return true
	case "result":
		_, err := strconv.ParseInt(field.Text(), 10, 32)
		return err == nil
	}
	return false
}
