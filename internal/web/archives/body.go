package archives

import (
	"errors"
	"net/http"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/textio"
)

// readSubmissions reads the whole body first, so that one which breaks off changes nothing.
func readSubmissions(r *http.Request, options intake.Options) ([]record.Submission, intake.File, error) {
	contentType := strings.ToLower(r.Header.Get("Content-Type"))
	if strings.HasPrefix(contentType, "multipart/") {
		return nil, intake.File{}, api.Problemf(http.StatusUnsupportedMediaType,
			"send the file itself as the body, as curl --data-binary @FILE does")
	}
	if r.ContentLength > api.MaxFITSBody {
		return nil, intake.File{}, unreadable(&textio.TooLargeError{Limit: api.MaxFITSBody})
	}
	options.Encoding = textio.Charset(contentType)
	options.MaxBytes = api.MaxRecordsBody
	options.Lines = isJSONLines(contentType)
	file, err := intake.Open(textio.Limit(r.Body, api.MaxFITSBody), options)
	if err != nil {
		return nil, file, unreadable(err)
	}
	var all []record.Submission
	for submission, err := range file.Submissions {
		if err != nil {
			return nil, file, unreadable(err)
		}
		all = append(all, submission)
		if len(all) > api.MaxRecords {
			return nil, file, api.Problemf(http.StatusRequestEntityTooLarge,
				"the limit is %d records in a request; `datagate records import` takes any number", api.MaxRecords)
		}
	}
	return all, file, nil
}

func readOneSubmission(r *http.Request) (record.Submission, error) {
	all, _, err := readSubmissions(r, intake.Options{})
	if err != nil {
		return record.Submission{}, err
	}
	if len(all) != 1 {
		return record.Submission{}, api.Problemf(http.StatusBadRequest,
			"the body must be one record, and has %d", len(all))
	}
	return all[0], nil
}

func isJSONLines(contentType string) bool {
	return strings.Contains(contentType, "ndjson") ||
		strings.Contains(contentType, "jsonl") ||
		strings.Contains(contentType, "json-lines")
}

func unreadable(cause error) error {
	if _, tooLarge := errors.AsType[*textio.TooLargeError](cause); tooLarge {
		return api.Problemf(http.StatusRequestEntityTooLarge,
			"the body was refused: %v; `datagate records import` takes files of any size", cause)
	}
	return receive.Unreadable("the body", cause)
}
