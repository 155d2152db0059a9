package soap

import (
	"bytes"
	"encoding/xml"
	"io"
	"net/http"
	"strings"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/wsdl"
)

// transport stands between the generated client and the network. That client knows one namespace, one
// style and one charset, closes every connection, reads without a limit, and hides a fault sent with
// status 500. So its request goes out through fetch, and it gets only the answers that it can read.
type transport struct {
	client    *fetch.Client
	namespace string
}

// notLiteralError carries a response past the generated client, which could not be trusted with it.
type notLiteralError struct{ response *fetch.Response }

func (*notLiteralError) Error() string { return "the answer is not in document/literal form" }

// Do implements gowsdl's HTTPClient.
func (t transport) Do(request *http.Request) (*http.Response, error) {
	response, err := t.send(request)
	if err != nil {
		return nil, err
	}
	document, ok := literalDocument(response)
	if !ok {
		return nil, &notLiteralError{response}
	}
	return &http.Response{
		StatusCode: http.StatusOK,
		Header:     http.Header{"Content-Type": {wsdl.ContentType}},
		Body:       io.NopCloser(strings.NewReader(document)),
	}, nil
}

// send posts the generated client's request, in the namespace that the service expects.
func (t transport) send(request *http.Request) (*fetch.Response, error) {
	body, err := io.ReadAll(request.Body)
	if err != nil {
		return nil, err
	}
	var namespace bytes.Buffer
	if err := xml.EscapeText(&namespace, []byte(t.namespace)); err != nil {
		return nil, err
	}
	header := http.Header{"Content-Type": {wsdl.ContentType}, "SOAPAction": {`"` + t.namespace + `#verify"`}}
	fetch.SetVia(request.Context(), header)
	return t.client.Do(request.Context(), fetch.Request{
		Method:     http.MethodPost,
		URL:        request.URL.String(),
		Header:     header,
		Body:       bytes.Replace(body, []byte(wsdl.Namespace), namespace.Bytes(), 1),
		Repeatable: true,
	})
}
