package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/verifier"
)

// An upload is held in memory and never written to disk, so few are taken at once.
const (
	maxUpload        = 100 << 20
	maxUploadParts   = 200
	maxUploadsAtOnce = 4
	maxMentions      = 100_000
	// maxReadings leaves room for the other ways to read broken identifiers.
	maxReadings = 2 * verifier.MaxBatch
	scanTime    = 2 * time.Minute
)

// upload is a request to check a manuscript.
type upload struct {
	files []scan.Upload
	// options come from the query and from the form's fields.
	options  map[string]string
	findings *scan.Findings
}

func (u *upload) wants(option string) bool {
	value := strings.ToLower(u.options[option])
	return value == "true" || value == "1" || value == "on"
}

// admitUpload waits for a client's turn, which lasts until release.
func (s *site) admitUpload(r *http.Request) (release func(), _ error) {
	if err := s.checks.take(s.client(r), 1); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(r.Context(), retryAfter)
	defer cancel()
	if s.uploads.Acquire(ctx, 1) != nil {
		problem := api.Problemf(http.StatusServiceUnavailable, "the gateway is reading as many uploads as it can at once")
		problem.RetryAfter = retryAfter
		return nil, problem
	}
	return func() { s.uploads.Release(1) }, nil
}

// receive reads and scans an upload.
func (s *site) receive(w http.ResponseWriter, r *http.Request, keepEditable bool) (*upload, error) {
	u := &upload{options: map[string]string{}}
	release, err := s.admitUpload(r)
	if err != nil {
		return u, err
	}
	defer release()
	if err := u.read(w, r); err != nil {
		return u, err
	}

	ctx, cancel := context.WithTimeout(r.Context(), scanTime)
	defer cancel()
	scanner := scan.New(scan.Options{KeepEditable: keepEditable, MaxMentions: maxMentions})
	scanner.ScanUploads(ctx, u.files)
	u.files = nil
	u.findings = scanner.Findings()
	if u.wants("datasets_only") {
		u.findings.KeepDatasets()
	}
	// A paper may come with its author's whole library, which is no reason to refuse it.
	if u.wants("cited_only") || len(u.findings.Items) > verifier.MaxBatch {
		u.findings.KeepCited()
	}
	switch {
	case scanner.Full() || len(u.findings.Items) > verifier.MaxBatch || len(check.Inputs(u.findings)) > maxReadings:
		return u, api.Problemf(http.StatusRequestEntityTooLarge, "it has more than the limit of %d identifiers, or of %d mentions; `datagate check` has no such limit", verifier.MaxBatch, maxMentions)
	case len(u.findings.Files) == 0 && scan.Unreadable(u.findings.Problems):
		first := u.findings.Problems[0]
		return u, api.Problemf(http.StatusUnprocessableEntity, "nothing could be read: %s: %s", first.File, first.Message)
	}
	return u, nil
}

func (u *upload) read(w http.ResponseWriter, r *http.Request) error {
	for name, values := range r.URL.Query() {
		u.options[name] = values[0]
	}
	tooLarge := api.Problemf(http.StatusRequestEntityTooLarge, "the upload is larger than the limit of %d MiB, or has more than %d parts; `datagate check` reads larger files", maxUpload>>20, maxUploadParts)
	if r.ContentLength > maxUpload {
		return tooLarge
	}
	r.Body = http.MaxBytesReader(w, r.Body, maxUpload)
	parts, err := r.MultipartReader()
	if err != nil {
		return api.Problemf(http.StatusUnsupportedMediaType, "send multipart/form-data, with the manuscript in the field file")
	}
	for range maxUploadParts {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a body that was cut short
			return u.checkNotEmpty()
		}
		var content []byte
		if err == nil {
			content, err = io.ReadAll(part)
		}
		if _, exceeded := errors.AsType[*http.MaxBytesError](err); exceeded {
			return tooLarge
		}
		switch {
		case err != nil:
			return api.Problemf(http.StatusBadRequest, "the upload did not arrive whole")
		case part.FormName() == "file" && (part.FileName() != "" || len(content) > 0):
			name := fmt.Sprintf("%.200s", strings.ToValidUTF8(cmp.Or(part.FileName(), "file"), "\ufffd"))
			u.files = append(u.files, scan.Upload{Name: name, Content: content})
		case part.FormName() == "text" && strings.TrimSpace(string(content)) != "":
			u.files = append(u.files, scan.Upload{Name: "pasted text", Content: content})
			fallthrough
		default:
			u.options[part.FormName()] = string(content)
		}
	}
	return tooLarge
}

func (u *upload) checkNotEmpty() error {
	if u.files == nil {
		return api.Problemf(http.StatusUnprocessableEntity, "there is nothing to check: give a manuscript as the field file, or some text as the field text")
	}
	return nil
}

// runCheck verifies an upload's findings, and tells progress of each result.
func (s *site) runCheck(r *http.Request, u *upload, progress func(done, total int)) (*check.Report, error) {
	return check.Run(u.findings, func(inputs []string) ([]verifier.Result, error) {
		results, done := make([]verifier.Result, len(inputs)), 0
		for offset := 0; offset < len(inputs); offset += verifier.MaxBatch {
			batch := inputs[offset:min(len(inputs), offset+verifier.MaxBatch)]
			call := api.VerifyRequest{Identifiers: batch, Refresh: u.wants("refresh"), Metadata: u.wants("metadata")}
			err := s.stream(r, call, nil, func(i int, result verifier.Result) {
				results[offset+i] = result
				done++
				progress(done, len(inputs))
			})
			if err != nil {
				return nil, err
			}
		}
		return results, nil
	})
}
