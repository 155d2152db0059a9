package archives

import (
	"net/http"
	"slices"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/web/site"
)

// maxFileWarnings is how many warnings about a file are kept, besides the last one.
const maxFileWarnings = 100

// intakeOf reads the parameters that all submissions share. It also refuses a
// token that does not reach the repository, before any body is read.
func (h *Handlers) intakeOf(r *http.Request, p *site.Parameters) (catalog.Intake, error) {
	in := catalog.Intake{
		Repository: repositoryOf(r),
		Publish:    p.Flag("publish"),
		DryRun:     p.Flag("dry_run"),
		Insist:     p.Flag("insist"),
		Revision:   expectedRevision(r),
	}
	if _, err := h.Catalog.Kept(actorOf(r), in.Repository); err != nil {
		return in, err
	}
	return in, p.Err()
}

// submitRecords takes a file of records in any of the formats that intake reads.
func (h *Handlers) submitRecords(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	p.Only("publish", "dry_run", "class", "identifier", "date_order", "sheet", "insist")
	report := api.ImportReport{Results: []catalog.Outcome{}}
	options := intake.Options{
		Class:      record.Class(p.Get("class")),
		Identifier: p.Get("identifier"),
		DateOrder:  textio.DateOrder(p.Get("date_order")),
		Sheet:      p.Get("sheet"),
		Warn: func(warning string) {
			report.Warnings = append(report.Warnings[:min(len(report.Warnings), maxFileWarnings)], warning)
		},
	}
	if !slices.Contains([]textio.DateOrder{"", textio.DayFirst, textio.MonthFirst}, options.DateOrder) {
		p.Failf("the parameter date_order must be dmy or mdy")
	}
	in, err := h.intakeOf(r, p)
	if err != nil {
		return err
	}
	report.DryRun = in.DryRun
	submissions, file, err := readSubmissions(r, options)
	if err != nil {
		return err
	}
	for batch := range intake.Batches(slices.Values(submissions)) {
		outcomes, err := intake.Submit(batch, func(readable []record.Submission) ([]catalog.Outcome, error) {
			return h.Catalog.Import(r.Context(), actorOf(r), in, readable)
		})
		if err != nil {
			return err
		}
		for _, outcome := range outcomes {
			report.Results = append(report.Results, file.Reword(outcome))
		}
	}
	if !file.IsList && len(submissions) == 1 {
		return h.answerOutcome(w, in, report.Results[0])
	}
	return answerReport(w, report)
}

// answerReport counts the outcomes of a list. If none of its records was taken, the request has failed.
func answerReport(w http.ResponseWriter, report api.ImportReport) error {
	var refusals record.Findings
	for _, outcome := range report.Results {
		report.Count(outcome)
		if outcome.Effect == catalog.Refused {
			refusals.Problemf("%s: %s", outcome.Place, outcome.Error)
		}
	}
	if report.Refused < len(report.Results) {
		respond.JSON(w, http.StatusOK, report)
		return nil
	}
	if err := refusals.Err(); err != nil {
		return err
	}
	return record.Invalidf("it holds no record")
}

// answerOutcome answers for a file that is a single record.
func (h *Handlers) answerOutcome(w http.ResponseWriter, in catalog.Intake, outcome catalog.Outcome) error {
	if outcome.Cause != nil {
		return outcome.Cause
	}
	outcome.Place = "" // the file has no other record to tell it from
	status := h.setOutcomeHeaders(w, in, outcome)
	respond.JSON(w, status, outcome)
	return nil
}

// setOutcomeHeaders returns the status that goes with the headers.
func (h *Handlers) setOutcomeHeaders(w http.ResponseWriter, in catalog.Intake, outcome catalog.Outcome) int {
	if in.DryRun {
		return http.StatusOK
	}
	site.SetETag(w, outcome.Revision)
	if outcome.Effect != catalog.Created {
		return http.StatusOK
	}
	w.Header().Set("Location", h.Site.BaseURL+"/api/v1"+record.Path(outcome.Identifier))
	return http.StatusCreated
}

// importBatch takes what the command line has read, so that a file of any size needs no upload.
func (h *Handlers) importBatch(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	p.Only("publish", "dry_run", "insist")
	in, err := h.intakeOf(r, p)
	if err != nil {
		return err
	}
	var batch api.Batch
	if err := receive.ExactJSON(r, &batch, api.MaxBatchBody); err != nil {
		return err
	}
	if len(batch.Submissions) > catalog.MaxBatch {
		return api.Problemf(http.StatusRequestEntityTooLarge,
			"the limit is %d submissions in a batch", catalog.MaxBatch)
	}
	outcomes, err := h.Catalog.Import(r.Context(), actorOf(r), in, batch.Submissions)
	report := api.ImportReport{DryRun: in.DryRun, Results: outcomes}
	for _, outcome := range outcomes {
		report.Count(outcome)
	}
	return site.Answer(w, report, err)
}

// cite makes or changes the collection of the datasets that a paper uses.
func (h *Handlers) cite(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	p.Only("publish", "dry_run", "replace", "ahead", "in_press")
	citing := catalog.Citing{Replace: p.Flag("replace"), InPress: p.Flag("in_press")}
	ahead := p.Number("ahead", 0, 1e9)
	in, err := h.intakeOf(r, p)
	if err != nil {
		return err
	}
	in.Ahead = ahead
	if err := receive.ExactJSON(r, &citing, record.MaxSize); err != nil {
		return err
	}
	cited, err := h.Catalog.Cite(r.Context(), actorOf(r), in, citing)
	if err != nil {
		return err
	}
	status := h.setOutcomeHeaders(w, in, cited.Outcome)
	respond.JSON(w, status, cited)
	return nil
}
