package client

import (
	"bytes"
	"context"
	"encoding/json"
	"mime/multipart"
	"net/http"
	"net/url"
	"strconv"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/verifier"
)

// Manuscript is a paper to check.
type Manuscript struct {
	// Files are the paper and what it includes. The gateway drops the folders
	// from their names, so send a paper that has folders as a .zip or .tar.gz.
	Files []File
	// DatasetsOnly leaves out DOIs that are not marked up as datasets.
	DatasetsOnly bool
	// CitedOnly leaves out the entries of a bibliography that the paper does not cite.
	CitedOnly bool
	// Refresh and Metadata are as in [Request].
	Refresh, Metadata bool
}

// File is a file to upload, in any format that "datagate check" reads.
type File struct {
	Name    string
	Content []byte
}

// Report is a checked manuscript.
type Report struct {
	// Findings has each identifier once, datasets first and uncited entries last.
	Findings []Finding `json:"results"`
	// Files names those that were read.
	Files []string `json:"files"`
	// FileProblems must be looked at too: a file that was not read has no findings.
	FileProblems []FileProblem `json:"problems"`
}

// Finding is the verdict on an identifier, and where the manuscript has it.
type Finding struct {
	verifier.Result
	// Dataset is false for a DOI that is nowhere marked up as one: an ordinary reference.
	Dataset bool `json:"dataset"`
	// Cited is false for what only stands in entries of a bibliography that the paper does not cite.
	Cited       bool         `json:"cited"`
	Occurrences []Occurrence `json:"occurrences"`
}

// Occurrence is a place in a manuscript.
type Occurrence struct {
	File string `json:"file"`
	// Line counts paragraphs in Word, and cards in a FITS header.
	Line int `json:"line"`
	// Part is where Line counts from, if not the file's start: "page 3", "HDU 1", "footnotes".
	Part string `json:"part,omitempty"`
	// Warning is about the markup at this place.
	Warning string `json:"warning,omitempty"`
}

// FileProblem is trouble with a file rather than with an identifier.
type FileProblem struct {
	File    string `json:"file"`
	Line    int    `json:"line,omitempty"`
	Message string `json:"message"`
	// Unreadable means that some or all of the file went unchecked.
	Unreadable bool `json:"unreadable"`
}

// Check uploads a manuscript, and returns the verdict on each identifier in it.
//
// The whole manuscript goes to the gateway. For one that must stay on this
// computer, run "datagate check --server", which sends only the identifiers.
func (c *Client) Check(ctx context.Context, manuscript Manuscript) (*Report, error) {
	body, contentType, err := multipartForm(manuscript.Files)
	if err != nil {
		return nil, err
	}
	query := url.Values{
		"datasets_only": {strconv.FormatBool(manuscript.DatasetsOnly)},
		"cited_only":    {strconv.FormatBool(manuscript.CitedOnly)},
		"refresh":       {strconv.FormatBool(manuscript.Refresh)},
		"metadata":      {strconv.FormatBool(manuscript.Metadata)},
	}
	request := fetch.Request{
		Method:     http.MethodPost,
		URL:        "/api/v1/check?" + query.Encode(),
		Header:     http.Header{"Accept": {jsonType}, "Content-Type": {contentType}},
		Body:       body,
		Repeatable: true,
	}
	var checked Report
	err = c.send(ctx, request, func(response *fetch.Response, body *json.Decoder) error {
		if !succeededWith(response, jsonType) {
			return c.readProblem(response, body)
		}
		if err := body.Decode(&checked); err != nil {
			return err
		}
		// Some other server's JSON must not pass for a manuscript with nothing wrong.
		if checked.Findings == nil {
			return c.notAGateway(response)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return &checked, nil
}

func multipartForm(files []File) (body []byte, contentType string, err error) {
	var buffer bytes.Buffer
	form := multipart.NewWriter(&buffer)
	for _, file := range files {
		part, err := form.CreateFormFile("file", file.Name)
		if err != nil {
			return nil, "", err
		}
		if _, err := part.Write(file.Content); err != nil {
			return nil, "", err
		}
	}
	if err := form.Close(); err != nil {
		return nil, "", err
	}
	return buffer.Bytes(), form.FormDataContentType(), nil
}
