package api

import "github.com/datagate/datagate/verifier"

// NDJSON is the media type in which results stream.
const NDJSON = "application/x-ndjson"

// VerifyRequest is a call of /api/v1/verify.
type VerifyRequest struct {
	Identifiers []string `json:"identifiers"`
	Refresh     bool     `json:"refresh,omitempty"`
	Metadata    bool     `json:"metadata,omitempty"`
}

// VerifyResponse has one result for each identifier, in their order.
type VerifyResponse struct {
	Results []verifier.Result `json:"results"`
}

// StreamedResult is one line of a streamed response.
type StreamedResult struct {
	Index int `json:"index"`
	verifier.Result
}
