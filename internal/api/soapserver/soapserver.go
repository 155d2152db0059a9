// Package soapserver is the serving side of the SOAP verifier interface: it reads
// a call and writes a fault, for the gateway and for the data-center toolkit.
package soapserver

import (
	"errors"
	"net/http"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/wsdl"
)

// ReadRequest reads a SOAP call. Its error is for [WriteFault].
func ReadRequest(r *http.Request) (*wsdl.Request, error) {
	body, err := receive.Body(r, api.MaxBatchBody)
	if err != nil {
		return nil, err
	}
	request, err := wsdl.DecodeRequest(body, receive.Charset(r))
	if _, isFault := errors.AsType[*wsdl.Fault](err); isFault {
		return nil, err
	}
	if err != nil {
		return nil, receive.Unreadable("the request", err)
	}
	return request, receive.CheckBatch(request.Identifiers)
}

// Result returns the number that stands for a verdict.
func Result(status verifier.Status) int32 {
	switch status {
	case verifier.Known:
		return wsdl.ResultKnown
	case verifier.Unknown, verifier.Withdrawn:
		return wsdl.ResultUnknown
	case verifier.Invalid:
		return wsdl.ResultInvalid
	default:
		return wsdl.ResultUnavailable
	}
}

// WriteFault sends an [*api.Problem] or a [*wsdl.Fault] as a SOAP fault. SOAP gives
// every fault the status 500, but a refusal for size or rate keeps its own,
// which is what HTTP clients and proxies act on.
func WriteFault(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	fault := &wsdl.Fault{Code: "Server", Message: err.Error()}
	if problem, ok := errors.AsType[*api.Problem](err); ok && problem.Status < status {
		fault.Code = "Client"
		if problem.Status != http.StatusBadRequest {
			status = problem.Status
		}
		respond.SetRetryAfter(w, problem.RetryAfter)
	} else if given, ok := errors.AsType[*wsdl.Fault](err); ok {
		fault = given
	}
	respond.Bytes(w, status, wsdl.ContentType, fault.Encode())
}
