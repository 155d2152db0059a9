package profiles

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
)

// download is the outcome of fetching a profile.
type download struct {
	startedAt time.Time
	url       string
	// nonPublic means that a non-public address answered.
	nonPublic bool

	// Exactly one of these three is set.
	failure   *UnusableError
	unchanged bool
	profile   Profile

	warnings           []Problem
	findings           []Finding
	version            Version
	etag, lastModified string
}

// download fetches a profile, unless it is unchanged since the last harvest.
func (r *Registry) download(ctx context.Context, url string, last Harvest) download {
	d := download{startedAt: r.now(), url: url}
	header := http.Header{"Accept": {"application/xml, text/xml, */*;q=0.5"}}
	if last.ETag != "" {
		header.Set("If-None-Match", last.ETag)
	}
	if last.LastModified != "" {
		header.Set("If-Modified-Since", last.LastModified)
	}
	response, err := r.options.Client.Do(ctx, fetch.Request{URL: url, Header: header, MaxBytes: MaxSize})
	if err == nil {
		d.nonPublic = response.NonPublic
		wasConditional := last.ETag != "" || last.LastModified != ""
		d.unchanged = wasConditional && response.Status == http.StatusNotModified
		if !d.unchanged && response.Status != http.StatusOK {
			err = response.StatusError()
		}
	} else if failure, ok := errors.AsType[*fetch.Error](err); ok {
		d.nonPublic = failure.NonPublic
	}
	if err != nil {
		d.failure = unusablef("the document could not be fetched: %v", err)
	}
	if err != nil || d.unchanged {
		return d
	}
	r.read(ctx, &d, response.Body, storable(response.Header.Get("Content-Type")))
	d.etag = storable(response.Header.Get("ETag"))
	d.lastModified = settledDate(response.Header)
	return d
}

// read parses a document into d, and tries the profile out if it is new.
func (r *Registry) read(ctx context.Context, d *download, document []byte, contentType string) {
	var err error
	d.profile, d.warnings, err = Parse(document, textio.Charset(contentType))
	d.failure, _ = errors.AsType[*UnusableError](err)
	d.version = Version{FetchedAt: d.startedAt, Document: document, ContentType: contentType}
	if err != nil || r.options.Inspect == nil {
		return
	}
	known, _ := r.Snapshot().Center(d.profile.ID)
	if known.Offered.equal(d.profile) {
		d.findings = known.Harvest.Findings
	} else {
		d.findings = r.options.Inspect(ctx, d.profile)
	}
}

// storable drops a header that is too long, or not ASCII.
func storable(value string) string {
	if len(value) > maxShortText || strings.ContainsFunc(value, func(r rune) bool { return r < ' ' || r > '~' }) {
		return ""
	}
	return value
}

// settledDate returns Last-Modified unless it is the very second of the answer,
// in which the file could change again without the date showing it.
func settledDate(header http.Header) string {
	modified, err := http.ParseTime(header.Get("Last-Modified"))
	if err != nil {
		return ""
	}
	if answered, err := http.ParseTime(header.Get("Date")); err == nil && !answered.After(modified) {
		return ""
	}
	return storable(header.Get("Last-Modified"))
}

// redacted returns what a stranger may learn of a download from a non-public
// address: what is wrong with a profile, but nothing of any other document, and
// no text from either. Otherwise anybody could read a private network through the form.
func (d download) redacted() download {
	if !d.nonPublic {
		return d
	}
	d.warnings = withoutQuotes(d.warnings)
	switch {
	case d.failure == nil:
	case d.failure.recognised:
		d.failure = &UnusableError{Problems: withoutQuotes(d.failure.Problems)}
	default:
		d.failure = unusablef("no profile was found at this URL; its address is not public, " +
			"so only a reviewer is told why, or run `datagate center test` on it")
	}
	return d
}

func withoutQuotes(problems []Problem) []Problem {
	var bare []Problem
	for _, problem := range problems {
		problem.Found = ""
		bare = append(bare, problem)
	}
	return bare
}
