// Package soap is the source for a data center that runs the DataVerifier SOAP service.
package soap

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/http"

	gowsdl "github.com/hooklift/gowsdl/soap"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/wsdl"
)

type source struct{ service wsdl.DataVerifier }

// New returns the source for the service at url. An empty namespace means [wsdl.Namespace].
func New(client *fetch.Client, url, namespace string) verifier.Source {
	adapter := transport{client: client, namespace: cmp.Or(namespace, wsdl.Namespace)}
	return source{wsdl.NewDataVerifier(gowsdl.NewClient(url, gowsdl.WithHTTPClient(adapter)))}
}

func (s source) Ask(ctx context.Context, ids []identifier.ID) ([]verifier.Reply, error) {
	request := &wsdl.Verify{Identifier: make([]string, len(ids))}
	for i, id := range ids {
		request.Identifier[i] = id.String()
	}
	var items []*wsdl.Item
	if _, err := s.service.VerifyContext(context.WithValue(ctx, itemsKey{}, &items), request); err != nil {
		return nil, err
	}
	replies := make([]verifier.Reply, len(items))
	for i, item := range items {
		replies[i] = verifier.Reply{Input: item.Input, Status: status(item.Result), URLs: append([]string{item.Url}, item.Mirror...)}
		if replies[i].Status != verifier.Known {
			replies[i].Note = item.Note
		}
	}
	return replies, nil
}

func status(result int32) verifier.Status {
	switch result {
	case wsdl.ResultKnown:
		return verifier.Known
	case wsdl.ResultUnknown:
		return verifier.Unknown
	case wsdl.ResultInvalid:
		return verifier.Invalid
	}
	return verifier.Unavailable
}

// transport stands between the generated client and the network. That client
// knows one namespace, one style and one charset, closes every connection,
// reads without a limit, and hides a fault sent with status 500. So its request
// goes out through fetch, and the answer's items go past it, so that they are parsed only once.
type transport struct {
	client    *fetch.Client
	namespace string
}

// itemsKey has the place for the items in a request's context.
type itemsKey struct{}

func (t transport) Do(request *http.Request) (*http.Response, error) {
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
	response, err := t.client.Do(request.Context(), fetch.Request{
		Method: http.MethodPost, URL: request.URL.String(), Header: header, Repeatable: true,
		Body: bytes.Replace(body, []byte(wsdl.Namespace), namespace.Bytes(), 1),
	})
	if err != nil {
		return nil, err
	}
	items, err := wsdl.DecodeResponse(response.Body, response.Charset())
	if fault, ok := errors.AsType[*wsdl.Fault](err); ok {
		return nil, fmt.Errorf("it answered with a %w", fault)
	}
	switch {
	case response.Status != http.StatusOK:
		return nil, response.StatusError()
	case errors.Is(err, textio.ErrHTML):
		return nil, errors.New("it answered HTML, not SOAP; is the URL the service's?")
	case err != nil && bytes.HasPrefix(bytes.TrimSpace(response.Body), []byte("{")):
		return nil, errors.New(`it answered JSON, not SOAP; should the profile say protocol="rest"?`)
	case err != nil:
		return nil, fmt.Errorf("its answer is not SOAP: %w", err)
	}
	*request.Context().Value(itemsKey{}).(*[]*wsdl.Item) = items
	empty := new(wsdl.Request).EncodeResponse(nil)
	return &http.Response{
		StatusCode: http.StatusOK, Header: http.Header{"Content-Type": {wsdl.ContentType}}, Body: io.NopCloser(bytes.NewReader(empty)),
	}, nil
}
