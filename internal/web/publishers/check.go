package publishers

import (
	"bytes"
	"cmp"
	"html/template"
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/verifier"
)

// runCheck verifies an upload's findings, and calls onProgress after each result.
func (h *Handlers) runCheck(r *http.Request, u *upload, onProgress func(progress)) (*check.Report, error) {
	return check.Run(u.findings, func(inputs []string) ([]verifier.Result, error) {
		results := make([]verifier.Result, len(inputs))
		done := 0
		for offset := 0; offset < len(inputs); offset += verifier.MaxBatch {
			call := api.VerifyRequest{
				Identifiers: inputs[offset:min(len(inputs), offset+verifier.MaxBatch)],
				Refresh:     u.wants("refresh"),
				Metadata:    u.wants("metadata"),
			}
			err := h.Batches.Stream(r, call, nil, func(i int, result verifier.Result) {
				results[offset+i] = result
				done++
				onProgress(progress{Done: done, Total: len(inputs)})
			})
			if err != nil {
				return nil, err
			}
		}
		return results, nil
	})
}

// progress counts the identifiers that have been verified.
type progress struct{ Done, Total int }

func (h *Handlers) checkAPI(w http.ResponseWriter, r *http.Request) error {
	w.Header().Set("Cache-Control", "no-store")
	u, err := h.receiveUpload(w, r, false)
	if err != nil {
		return err
	}
	format, err := report.FormatNamed(cmp.Or(u.options["format"], "json"))
	if err != nil {
		return api.Problemf(http.StatusBadRequest, "%v", err)
	}
	checked, err := h.runCheck(r, u, func(progress) {})
	if err != nil {
		return err
	}
	var document bytes.Buffer
	if err := format.Write(&document, checked); err != nil {
		return err
	}
	w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'")
	respond.Bytes(w, http.StatusOK, format.MediaType, document.Bytes())
	return nil
}

type checkPage struct {
	Text    string
	Problem *api.Problem
}

func (h *Handlers) checkPage(w http.ResponseWriter, r *http.Request) error {
	return h.Site.Render(w, r, http.StatusOK, "check", "Check a manuscript", checkPage{})
}

// checkOutcome is the last piece of the page that answers the form.
type checkOutcome struct {
	Problem   *api.Problem
	Report    template.HTML
	Downloads []site.Download
	Notes     []string
}

// checkForm sends its page in pieces, so that progress shows without any script.
func (h *Handlers) checkForm(w http.ResponseWriter, r *http.Request) error {
	w.Header().Set("Cache-Control", "no-store")
	u, err := h.receiveUpload(w, r, true)
	if err != nil {
		page := checkPage{Text: u.options["text"], Problem: h.Site.Refuse(w, r, err)}
		return h.Site.Render(w, r, page.Problem.Status, "check", "Check a manuscript", page)
	}
	page, err := h.Site.BeginPage(w, r, "checked", "Dataset check")
	if err != nil {
		return err
	}
	page.Send("progress", progress{Total: len(check.Inputs(u.findings))})
	checked, err := h.runCheck(r, u, func(p progress) {
		onePercent := max(1, p.Total/100)
		if p.Done%onePercent == 0 {
			page.Send("progress", p)
		}
	})
	var outcome checkOutcome
	if err == nil {
		outcome, err = present(u, checked)
	}
	if err != nil {
		outcome.Problem = h.Site.Problem(r, err)
	}
	page.Send("outcome", outcome)
	page.End()
	return nil
}

// present renders a report, with downloads of its other formats and of the patch that adds the links.
func present(u *upload, checked *check.Report) (checkOutcome, error) {
	var outcome checkOutcome
	var fragment strings.Builder
	if err := report.HTMLFragment(&fragment, checked); err != nil {
		return outcome, err
	}
	outcome.Report = template.HTML(fragment.String()) //nolint:gosec // html/template made it
	labels := map[string]string{"html": "Page for the author", "csv": "Spreadsheet", "json": "JSON", "junit": "JUnit"}
	for _, format := range report.Formats() {
		label, offered := labels[format.Name]
		if !offered {
			continue
		}
		var document bytes.Buffer
		if err := format.Write(&document, checked); err != nil {
			return outcome, err
		}
		download := site.NewDownload(label, "dataset-check."+format.Extension, format.MediaType, document.Bytes())
		outcome.Downloads = append(outcome.Downloads, download)
	}
	fix, err := check.Plan(u.findings, checked, nil)
	if err != nil {
		return outcome, err
	}
	patch, leftOut := fix.Patch()
	outcome.Notes = slices.Concat(fix.Notes, leftOut)
	if len(patch) > 0 {
		download := site.NewDownload("Patch with the links", "links.patch", "text/x-diff", patch)
		outcome.Downloads = append(outcome.Downloads, download)
	}
	return outcome, nil
}
