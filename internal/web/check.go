package web

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"html/template"
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/report"
)

func (s *site) checkAPI(w http.ResponseWriter, r *http.Request) error {
	w.Header().Set("Cache-Control", "no-store")
	u, err := s.receive(w, r, false)
	if err != nil {
		return err
	}
	format, err := report.FormatNamed(cmp.Or(u.options["format"], "json"))
	if err != nil {
		return api.Problemf(http.StatusBadRequest, "%v", err)
	}
	checked, err := s.runCheck(r, u, func(int, int) {})
	var document bytes.Buffer
	if err == nil {
		err = format.Write(&document, checked)
	}
	if err == nil {
		w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'")
		respond.Bytes(w, http.StatusOK, format.MediaType, document.Bytes())
	}
	return err
}

type checkPage struct {
	Text    string
	Problem *api.Problem
}

func (s *site) checkPage(w http.ResponseWriter, r *http.Request) error {
	return s.render(w, r, http.StatusOK, "check", "Check a manuscript", checkPage{})
}

type checkedPage struct {
	Problem   *api.Problem
	Report    template.HTML
	Downloads []download
	Notes     []string
}

// download carries its content in its link, so that nothing has to be kept.
type download struct {
	Label, Name string
	URL         template.URL
}

func newDownload(label, name, mediaType string, content []byte) download {
	//nolint:gosec // the media type is ours, and the rest is base64
	return download{label, name, template.URL("data:" + strings.ReplaceAll(mediaType, " ", "") + ";base64," + base64.StdEncoding.EncodeToString(content))}
}

// checkForm sends its page in pieces, so that progress shows without any script.
func (s *site) checkForm(w http.ResponseWriter, r *http.Request) error {
	w.Header().Set("Cache-Control", "no-store")
	u, err := s.receive(w, r, true)
	if err != nil {
		page := checkPage{Text: u.options["text"], Problem: s.problem(r, err)}
		respond.SetRetryAfter(w, page.Problem.RetryAfter)
		return s.render(w, r, page.Problem.Status, "check", "Check a manuscript", page)
	}
	page, err := s.beginPage(w, r, "checked", "Dataset check")
	if err != nil {
		return err
	}
	type step struct{ Done, Total int }
	page.send("progress", step{0, len(check.Inputs(u.findings))})
	checked, err := s.runCheck(r, u, func(done, total int) {
		if done%max(1, total/100) == 0 {
			page.send("progress", step{done, total})
		}
	})
	var outcome checkedPage
	if err == nil {
		outcome, err = present(u, checked)
	}
	if err != nil {
		outcome.Problem = s.problem(r, err)
	}
	page.send("outcome", outcome)
	page.end()
	return nil
}

func present(u *upload, checked *check.Report) (page checkedPage, err error) {
	var fragment strings.Builder
	if err := report.HTMLFragment(&fragment, checked); err != nil {
		return page, err
	}
	page.Report = template.HTML(fragment.String()) //nolint:gosec // html/template made it
	labels := map[string]string{"html": "Page for the author", "csv": "Spreadsheet", "json": "JSON", "junit": "JUnit"}
	for _, format := range report.Formats() {
		var document bytes.Buffer
		if labels[format.Name] == "" {
			continue
		}
		if err := format.Write(&document, checked); err != nil {
			return page, err
		}
		page.Downloads = append(page.Downloads, newDownload(labels[format.Name], "dataset-check."+format.Extension, format.MediaType, document.Bytes()))
	}
	fix, err := check.Plan(u.findings, checked, nil)
	if err != nil {
		return page, err
	}
	patch, leftOut := fix.Patch()
	if page.Notes = slices.Concat(fix.Notes, leftOut); len(patch) > 0 {
		page.Downloads = append(page.Downloads, newDownload("Patch with the links", "links.patch", "text/x-diff", patch))
	}
	return page, nil
}
