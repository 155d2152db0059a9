// Package soap is the source for a data center that runs the DataVerifier SOAP service.
//
// The client that gowsdl generates from the WSDL writes every request, and decodes every answer in the
// WSDL's own document/literal form. Real SOAP stacks also send rpc/encoded answers, references, base64
// and misspelled fields, which that client would refuse or misread. Those go to [wsdl.DecodeResponse].
package soap

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	gowsdl "github.com/hooklift/gowsdl/soap"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/internal/panics"
	"github.com/datagate/datagate/wsdl"
)

type source struct{ service wsdl.DataVerifier }

// New returns the source for the service at url. An empty namespace means [wsdl.Namespace].
//
// Deprecated: This is plumbing for datagate itself, and needs an internal type. Use
// [github.com/datagate/datagate/verifier/sources].
func New(client *fetch.Client, url, namespace string) verifier.Source {
	adapter := transport{client: client, namespace: cmp.Or(namespace, wsdl.Namespace)}
	return source{wsdl.NewDataVerifier(gowsdl.NewClient(url, gowsdl.WithHTTPClient(adapter)))}
}

// Ask implements [verifier.Source].
func (s source) Ask(ctx context.Context, ids []identifier.ID) (_ []verifier.Reply, err error) {
	defer panics.Recover(&err)
	request := &wsdl.Verify{Identifier: make([]string, len(ids))}
	for i, id := range ids {
		request.Identifier[i] = id.String()
	}
	items, err := s.verify(ctx, request)
	if err != nil {
		return nil, err
	}
	replies := make([]verifier.Reply, len(items))
	for i, item := range items {
		replies[i] = verifier.Reply{
			Input:  item.Input,
			Status: status(item.Result),
			URLs:   append([]string{item.Url}, item.Mirror...),
		}
		if replies[i].Status != verifier.Known {
			replies[i].Note = item.Note
		}
	}
	return replies, nil
}

func (s source) verify(ctx context.Context, request *wsdl.Verify) ([]*wsdl.Item, error) {
	answer, err := s.service.VerifyContext(ctx, request)
	if other, ok := errors.AsType[*notLiteralError](err); ok {
		return decodeLeniently(other.response)
	}
	if err != nil {
		return nil, err
	}
	for _, item := range answer.Item {
		trim(item)
	}
	return answer.Item, nil
}

// trim removes the white space that an indented answer has around its values, and drops empty URLs,
// as the lenient reader does.
func trim(item *wsdl.Item) {
	item.Input = strings.TrimSpace(item.Input)
	item.Note = strings.TrimSpace(item.Note)
	var urls []string
	for _, url := range append([]string{item.Url}, item.Mirror...) {
		if trimmed := strings.TrimSpace(url); trimmed != "" {
			urls = append(urls, trimmed)
		}
	}
	item.Url, item.Mirror = "", nil
	if len(urls) > 0 {
		item.Url, item.Mirror = urls[0], urls[1:]
	}
}

// decodeLeniently reads an answer in any style, and words as advice whatever is not an answer.
func decodeLeniently(response *fetch.Response) ([]*wsdl.Item, error) {
	items, err := wsdl.DecodeResponse(response.Body, response.Charset())
	if fault, ok := errors.AsType[*wsdl.Fault](err); ok {
		return nil, fmt.Errorf("it answered with a %w", fault)
	}
	switch {
	case response.Status != http.StatusOK:
		return nil, response.StatusError()
	case err == nil:
		return items, nil
	case errors.Is(err, textio.ErrHTML):
		return nil, errors.New("it answered HTML, not SOAP; is the URL the service's?")
	case bytes.HasPrefix(bytes.TrimSpace(response.Body), []byte("{")):
		return nil, errors.New(`it answered JSON, not SOAP; should the profile say protocol="rest"?`)
	}
	return nil, fmt.Errorf("its answer is not SOAP: %w", err)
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
