package api

import (
	"errors"
	"net/http"

	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/wsdl"
)

// ReadSOAPRequest reads a SOAP call. Its error is for [WriteFault].
func ReadSOAPRequest(r *http.Request) (*wsdl.Request, error) {
	body, err := ReadBody(r, MaxBatchBody)
	if err != nil {
		return nil, err
	}
	request, err := wsdl.DecodeRequest(body, charset(r))
	if _, isFault := errors.AsType[*wsdl.Fault](err); isFault {
		return nil, err
	}
	if err != nil {
		return nil, Unreadable("the request", err)
	}
	return request, CheckBatch(request.Identifiers)
}

// SOAPResult returns the number that stands for a verdict.
func SOAPResult(status verifier.Status) int32 {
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

// WriteFault sends a [*Problem] or a [*wsdl.Fault] as a SOAP fault. SOAP gives
// every fault the status 500, but a refusal for size or rate keeps its own,
// which is what HTTP clients and proxies act on.
func WriteFault(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	fault := &wsdl.Fault{Code: "Server", Message: err.Error()}
	if problem, ok := errors.AsType[*Problem](err); ok && problem.Status < status {
		fault.Code = "Client"
		if problem.Status != http.StatusBadRequest {
			status = problem.Status
		}
		SetRetryAfter(w, problem.RetryAfter)
	} else if given, ok := errors.AsType[*wsdl.Fault](err); ok {
		fault = given
	}
	WriteBytes(w, status, wsdl.ContentType, fault.Encode())
}
