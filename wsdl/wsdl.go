// Package wsdl is the SOAP contract between publishers, gateways and data
// centers: DataVerifier.wsdl, the client that gowsdl generates from it, and a
// codec that also speaks the rpc/encoded style of older toolkits.
package wsdl

import (
	_ "embed"
	"encoding/xml"
	"strings"
)

//go:generate go tool gowsdl -d .. -p wsdl -o generated.go DataVerifier.wsdl

// Namespace is the service's XML namespace, unless a profile names another.
const Namespace = "http://ads.harvard.edu/DataVerifier"

// ContentType is the media type of SOAP messages and of the WSDL.
const ContentType = "text/xml; charset=utf-8"

// The values of [Item.Result].
const (
	ResultKnown       = 1
	ResultInvalid     = 0
	ResultUnknown     = -1
	ResultUnavailable = -2
)

//go:embed DataVerifier.wsdl
var document string

// Document returns the WSDL of a service at the given URL.
func Document(serviceURL, namespace string) []byte {
	return []byte(strings.NewReplacer(
		"http://127.0.0.1:8080/dv/DataVerifier.cgi", escape(serviceURL),
		Namespace, escape(namespace),
	).Replace(document))
}

func escape(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder never fails
	return b.String()
}
