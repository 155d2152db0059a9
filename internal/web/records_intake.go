package web

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/textio"
)

// readSubmissions reads the whole body first, so that one which breaks off changes nothing.
func readSubmissions(r *http.Request, options intake.Options) (all []record.Submission, file intake.File, _ error) {
	contentType := strings.ToLower(r.Header.Get("Content-Type"))
	options.Encoding, options.MaxBytes = textio.Charset(contentType), api.MaxRecordsBody
	options.Lines = strings.Contains(contentType, "ndjson") || strings.Contains(contentType, "jsonl") || strings.Contains(contentType, "json-lines")
	if strings.HasPrefix(contentType, "multipart/") {
		return nil, file, api.Problemf(http.StatusUnsupportedMediaType, "send the file itself as the body, as curl --data-binary @FILE does")
	}
	unreadable := func(err error) error {
		if _, tooLarge := errors.AsType[*textio.TooLargeError](err); tooLarge {
			return api.Problemf(http.StatusRequestEntityTooLarge, "the body was refused: %v; `datagate records import` takes files of any size", err)
		}
		return receive.Unreadable("the body", err)
	}
	if r.ContentLength > api.MaxFITSBody {
		return nil, file, unreadable(&textio.TooLargeError{Limit: api.MaxFITSBody})
	}
	file, err := intake.Open(textio.Limit(r.Body, api.MaxFITSBody), options)
	if err != nil {
		return nil, file, unreadable(err)
	}
	for s, err := range file.Submissions {
		if err != nil {
			return nil, file, unreadable(err)
		}
		if all = append(all, s); len(all) > api.MaxRecords {
			return nil, file, api.Problemf(http.StatusRequestEntityTooLarge, "the limit is %d records in a request; `datagate records import` takes any number", api.MaxRecords)
		}
	}
	return all, file, nil
}

func readOne(r *http.Request) (record.Submission, error) {
	all, _, err := readSubmissions(r, intake.Options{})
	if err == nil && len(all) != 1 {
		err = api.Problemf(http.StatusBadRequest, "the body must be one record, and has %d", len(all))
	}
	if err != nil {
		return record.Submission{}, err
	}
	return all[0], nil
}

// intakeOf also refuses a token that does not reach the repository, before any body is read.
func (s *site) intakeOf(r *http.Request, p *parameters) (catalog.Intake, error) {
	in := catalog.Intake{Repository: mux.Vars(r)["repo"], Publish: p.flag("publish"), DryRun: p.flag("dry_run"), Revision: targetOf(r).Revision}
	in.Insist = p.flag("insist")
	_, err := s.Catalog.Kept(visitorOf(r).actor, in.Repository)
	return in, cmp.Or(err, p.err)
}

func (s *site) submitRecords(w http.ResponseWriter, r *http.Request) error {
	p, report := parametersOf(r), api.ImportReport{Results: []catalog.Outcome{}}
	p.only("publish", "dry_run", "class", "identifier", "date_order", "sheet", "insist")
	options := intake.Options{
		Class: record.Class(p.Get("class")), Identifier: p.Get("identifier"), DateOrder: textio.DateOrder(p.Get("date_order")),
		Sheet: p.Get("sheet"),
		Warn: func(warning string) {
			report.Warnings = append(report.Warnings[:min(len(report.Warnings), 100)], warning)
		},
	}
	if !slices.Contains([]textio.DateOrder{"", textio.DayFirst, textio.MonthFirst}, options.DateOrder) {
		p.failf("the parameter date_order must be dmy or mdy")
	}
	in, err := s.intakeOf(r, p)
	if err != nil {
		return err
	}
	submissions, file, err := readSubmissions(r, options)
	if err != nil {
		return err
	}
	for batch := range intake.Batches(slices.Values(submissions)) {
		outcomes, err := intake.Submit(batch, func(readable []record.Submission) ([]catalog.Outcome, error) {
			return s.Catalog.Import(r.Context(), visitorOf(r).actor, in, readable)
		})
		if err != nil {
			return err
		}
		for _, outcome := range outcomes {
			report.Results = append(report.Results, file.Reword(outcome))
		}
	}
	if !file.IsList && len(submissions) == 1 {
		return s.answerOutcome(w, in, report.Results[0])
	}
	var refusals record.Findings
	for _, outcome := range report.Results {
		if report.Count(outcome); outcome.Effect == catalog.Refused {
			refusals.Problemf("%s: %s", outcome.Place, outcome.Error)
		}
	}
	if report.DryRun = in.DryRun; report.Refused == len(report.Results) {
		return cmp.Or(refusals.Err(), record.Invalidf("it holds no record"))
	}
	return answer(w, report, nil)
}

func (s *site) answerOutcome(w http.ResponseWriter, in catalog.Intake, outcome catalog.Outcome) error {
	if outcome.Place = ""; outcome.Cause == nil {
		respond.JSON(w, s.statusFor(w, in, outcome), outcome)
	}
	return outcome.Cause
}

// statusFor also sets the headers that go with an outcome.
func (s *site) statusFor(w http.ResponseWriter, in catalog.Intake, outcome catalog.Outcome) int {
	if in.DryRun {
		return http.StatusOK
	}
	if setETag(w, outcome.Revision); outcome.Effect != catalog.Created {
		return http.StatusOK
	}
	w.Header().Set("Location", s.BaseURL+"/api/v1"+record.Path(outcome.Identifier))
	return http.StatusCreated
}

// importBatch takes what the command line has read, so that a file of any size needs no upload.
func (s *site) importBatch(w http.ResponseWriter, r *http.Request) error {
	p := parametersOf(r)
	p.only("publish", "dry_run", "insist")
	in, err := s.intakeOf(r, p)
	var batch api.Batch
	if err == nil {
		err = receive.ExactJSON(r, &batch, api.MaxBatchBody)
	}
	if err == nil && len(batch.Submissions) > catalog.MaxBatch {
		err = api.Problemf(http.StatusRequestEntityTooLarge, "the limit is %d submissions in a batch", catalog.MaxBatch)
	}
	if err != nil {
		return err
	}
	report := api.ImportReport{DryRun: in.DryRun}
	report.Results, err = s.Catalog.Import(r.Context(), visitorOf(r).actor, in, batch.Submissions)
	for _, outcome := range report.Results {
		report.Count(outcome)
	}
	return answer(w, report, err)
}
