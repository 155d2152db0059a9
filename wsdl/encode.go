package wsdl

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"strconv"
)

// The encoders are written out because the generated types omit a result of 0,
// and know nothing of rpc/encoded.

const (
	literalStart = xml.Header + `<soap:Envelope xmlns:soap="` + envelopeNamespace + `"><soap:Body>`
	encodedStart = xml.Header + `<soap:Envelope xmlns:soap="` + envelopeNamespace + `"` +
		` xmlns:soapenc="http://schemas.xmlsoap.org/soap/encoding/" xmlns:xsd="http://www.w3.org/2001/XMLSchema"` +
		` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"` +
		` soap:encodingStyle="http://schemas.xmlsoap.org/soap/encoding/"><soap:Body>`
	envelopeEnd = "</soap:Body></soap:Envelope>\n"
)

// EncodeResponse writes the answer to r, in r's own style and namespace. The
// zero Request stands for a call made from the WSDL.
func (r *Request) EncodeResponse(items []*Item) []byte {
	w := writer{typed: r.encoded}
	namespace := escape(cmp.Or(r.namespace, Namespace))
	if !r.encoded {
		w.WriteString(literalStart + `<verifyResponse xmlns="` + namespace + `">`)
		for _, item := range items {
			w.item(item)
		}
		w.WriteString("</verifyResponse>" + envelopeEnd)
		return w.Bytes()
	}
	w.WriteString(encodedStart + `<dv:verifyResponse xmlns:dv="` + namespace + `">`)
	fmt.Fprintf(&w, `<return xsi:type="soapenc:Array" soapenc:arrayType="xsd:anyType[%d]">`, len(items))
	for _, item := range items {
		w.item(item)
	}
	w.WriteString("</return></dv:verifyResponse>" + envelopeEnd)
	return w.Bytes()
}

// Encode writes the fault as a SOAP message.
func (f *Fault) Encode() []byte {
	var w writer
	w.WriteString(literalStart + "<soap:Fault>")
	w.field("faultcode", "", "soap:"+f.Code)
	w.field("faultstring", "", f.Message)
	w.WriteString("</soap:Fault>" + envelopeEnd)
	return w.Bytes()
}

type writer struct {
	bytes.Buffer
	// typed gives each field an xsi:type, as rpc/encoded needs.
	typed bool
}

func (w *writer) item(item *Item) {
	w.WriteString("<item>")
	w.field("input", "string", item.Input)
	w.field("result", "int", strconv.Itoa(int(item.Result)))
	if item.Url != "" {
		w.field("url", "string", item.Url)
	}
	for _, mirror := range item.Mirror {
		w.field("mirror", "string", mirror)
	}
	if item.Note != "" {
		w.field("note", "string", item.Note)
	}
	w.WriteString("</item>")
}

func (w *writer) field(name, xsdType, value string) {
	w.WriteString("<" + name)
	if w.typed {
		w.WriteString(` xsi:type="xsd:` + xsdType + `"`)
	}
	w.WriteByte('>')
	_ = xml.EscapeText(w, []byte(value)) // a Buffer never fails
	w.WriteString("</" + name + ">")
}
