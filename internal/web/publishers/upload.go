package publishers

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/verifier"
)

const (
	maxUpload   = 100 << 20
	maxMentions = 100_000
	// maxReadings leaves room for the other ways to read broken identifiers.
	maxReadings = 2 * verifier.MaxBatch
	scanTime    = 2 * time.Minute
)

// upload is a request to check a manuscript. It is held in memory and never written to disk.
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

// receiveUpload reads and scans an upload. With an error it still returns what
// it has read, so that a form can come back filled.
func (h *Handlers) receiveUpload(w http.ResponseWriter, r *http.Request, keepEditable bool) (*upload, error) {
	u := &upload{options: map[string]string{}}
	release, err := h.Site.AdmitUpload(r)
	if err != nil {
		return u, err
	}
	defer release()
	if err := u.read(w, r); err != nil {
		return u, err
	}
	return u, u.scanFiles(r.Context(), keepEditable)
}

func (u *upload) read(w http.ResponseWriter, r *http.Request) error {
	for name, values := range r.URL.Query() {
		u.options[name] = values[0]
	}
	tooLarge := api.Problemf(http.StatusRequestEntityTooLarge,
		"the upload is larger than the limit of %d MiB, or has more than %d parts; `datagate check` reads larger files",
		maxUpload>>20, site.MaxUploadParts)
	if r.ContentLength > maxUpload {
		return tooLarge
	}
	r.Body = http.MaxBytesReader(w, r.Body, maxUpload)
	parts, err := r.MultipartReader()
	if err != nil {
		return api.Problemf(http.StatusUnsupportedMediaType,
			"send multipart/form-data, with the manuscript in the field file")
	}
	for range site.MaxUploadParts {
		err := u.readPart(parts)
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a body that was cut short
			return u.checkNotEmpty()
		}
		if _, exceeded := errors.AsType[*http.MaxBytesError](err); exceeded {
			return tooLarge
		}
		if err != nil {
			return api.Problemf(http.StatusBadRequest, "the upload did not arrive whole")
		}
	}
	return tooLarge
}

// readPart returns [io.EOF] after the last part.
func (u *upload) readPart(parts *multipart.Reader) error {
	part, err := parts.NextPart()
	if err != nil {
		return err
	}
	content, err := io.ReadAll(part)
	if err != nil {
		return err
	}
	field := part.FormName()
	// A browser sends the field even when no file was chosen.
	if field == "file" && (part.FileName() != "" || len(content) > 0) {
		name := strings.ToValidUTF8(cmp.Or(part.FileName(), "file"), "\ufffd")
		u.files = append(u.files, scan.Upload{Name: fmt.Sprintf("%.200s", name), Content: content})
		return nil
	}
	if field == "text" && len(bytes.TrimSpace(content)) > 0 {
		u.files = append(u.files, scan.Upload{Name: "pasted text", Content: content})
	}
	u.options[field] = string(content)
	return nil
}

func (u *upload) checkNotEmpty() error {
	if u.files == nil {
		return api.Problemf(http.StatusUnprocessableEntity,
			"there is nothing to check: give a manuscript as the field file, or some text as the field text")
	}
	return nil
}

// scanFiles finds the identifiers in the files, and then lets go of the files.
func (u *upload) scanFiles(ctx context.Context, keepEditable bool) error {
	ctx, cancel := context.WithTimeout(ctx, scanTime)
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
	tooMany := len(u.findings.Items) > verifier.MaxBatch || len(check.Inputs(u.findings)) > maxReadings
	if scanner.Full() || tooMany {
		return api.Problemf(http.StatusRequestEntityTooLarge,
			"it has more than the limit of %d identifiers, or of %d mentions; `datagate check` has no such limit",
			verifier.MaxBatch, maxMentions)
	}
	if len(u.findings.Files) == 0 && scan.Unreadable(u.findings.Problems) {
		first := u.findings.Problems[0]
		return api.Problemf(http.StatusUnprocessableEntity, "nothing could be read: %s: %s", first.File, first.Message)
	}
	return nil
}
