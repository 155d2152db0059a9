package deposit

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit/dataciteapi"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
)

// adoptionPage is how many DOIs are taken over in one request, and in one transaction.
const adoptionPage = 250

// AdoptionOrder says which DOIs an archive wants taken over.
type AdoptionOrder struct {
	// Identifiers picks some. Without any it is the next page of all that the repository has.
	Identifiers []string `json:"identifiers,omitempty"`
	// Cursor is that of the page before. Without it, an adoption that was cut off goes on, unless Restart is set.
	Cursor  string `json:"cursor,omitempty"`
	Restart bool   `json:"restart,omitempty"`
	// LandingPages makes the findable DOIs lead to their landing pages here.
	LandingPages bool `json:"landing_pages,omitempty"`
	// Insist replaces a record to which the gateway gave the same DOI as a number.
	Insist bool `json:"insist,omitempty"`
}

// Adopted is what became of one page of DOIs.
type Adopted struct {
	Results []catalog.Outcome `json:"results"`
	// Total is how many DOIs DataCite lists for the repository.
	Total int `json:"total"`
	// Resumed means that the page is where an earlier adoption was cut off.
	Resumed bool `json:"resumed,omitempty"`
	// Cursor asks for the next page. It is empty after the last.
	Cursor string `json:"cursor,omitempty"`
}

// PauseError reports that DataCite asks to be left alone for a while. It is an [ErrUnreachable].
type PauseError struct{ Wait time.Duration }

func (e *PauseError) Error() string { return "DataCite asks for a pause" }

func (e *PauseError) Unwrap() error { return ErrUnreachable }

// Adopt takes over a page of a repository's DOIs. It only reads from DataCite.
func (d *Depositor) Adopt(
	ctx context.Context, actor catalog.Actor, repository string, order AdoptionOrder, dryRun bool,
) (adopted Adopted, _ error) {
	w, err := d.worker(actor, repository)
	if err != nil {
		return adopted, err
	}
	if w.lacking() != "" {
		return adopted, fmt.Errorf("%w: nothing can be adopted without %s", catalog.ErrConflict, w.lacking())
	}
	var submissions []record.Submission
	if len(order.Identifiers) > 0 {
		adopted.Total = len(order.Identifiers)
		submissions, err = w.readNamed(ctx, order.Identifiers)
	} else {
		submissions, err = w.readPage(ctx, order, &adopted)
	}
	if err != nil {
		return Adopted{}, err
	}
	intake := catalog.Intake{
		Repository: repository, DryRun: dryRun, Insist: order.Insist, LandingPages: order.LandingPages,
	}
	if adopted.Results, err = d.Catalog.Import(ctx, actor, intake, submissions); err != nil {
		return Adopted{}, err
	}
	if dryRun || len(order.Identifiers) > 0 {
		return adopted, nil
	}
	// A crash before this only has the page adopted again, which changes nothing.
	return adopted, d.Store.SaveAdoptionCursor(ctx, w.Queue, adopted.Cursor)
}

// readPage reads the page that an order asks for, and notes its place in the list.
func (w *worker) readPage(ctx context.Context, order AdoptionOrder, adopted *Adopted) ([]record.Submission, error) {
	repository, err := w.Catalog.Repository(w.Repository)
	if err != nil {
		return nil, err
	}
	cursor := order.Cursor
	if cursor == "" && !order.Restart {
		if cursor, err = w.Store.AdoptionCursor(ctx, w.Queue); err != nil {
			return nil, err
		}
		adopted.Resumed = cursor != ""
	}
	page, err := w.client.List(ctx, repository.Prefix.String(), cmp.Or(cursor, dataciteapi.FirstPage), adoptionPage)
	if err != nil {
		return nil, readFailure(err)
	}
	adopted.Total = page.Total
	adopted.Cursor = page.Next
	submissions := make([]record.Submission, len(page.Items))
	for i, item := range page.Items {
		resource, err := datacite.ParseResource(item)
		// DataCite's JSON loses parts of the XML, so a list that leaves the XML out is not enough.
		if resource.DOI != "" && resource.State != datacite.Draft && xmlOf(item) == "" {
			if submissions[i], err = w.readOne(ctx, resource.DOI); err != nil {
				return nil, err
			}
			continue
		}
		submissions[i] = w.submissionOf(resource, item, err)
	}
	return submissions, nil
}

// xmlOf returns the encoded XML in an item of a list or in the answer for one DOI.
func xmlOf(answer json.RawMessage) string {
	type item struct{ Attributes struct{ XML string } }
	var parsed struct {
		item
		Data item
	}
	if json.Unmarshal(answer, &parsed) != nil {
		return ""
	}
	return cmp.Or(parsed.Attributes.XML, parsed.Data.Attributes.XML)
}

// digestOf sums up how a DOI stands at DataCite. A draft's XML is left out, since a list may lack it.
func digestOf(state, address string, answer json.RawMessage) string {
	text := state + " " + address + " "
	if state != datacite.Draft {
		text += strings.Join(strings.Fields(xmlOf(answer)), "")
	}
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:16])
}

func (w *worker) readNamed(ctx context.Context, names []string) ([]record.Submission, error) {
	if len(names) > adoptionPage {
		return nil, record.Invalidf("the limit is %d identifiers; without any, all the repository's are meant",
			adoptionPage)
	}
	submissions := make([]record.Submission, len(names))
	for i, name := range names {
		doi, err := w.doiNamed(ctx, name)
		if err != nil {
			return nil, err
		}
		if submissions[i], err = w.readOne(ctx, doi); err != nil {
			return nil, err
		}
	}
	return submissions, nil
}

// doiNamed takes a DOI, or else any name of one of the repository's records.
func (w *worker) doiNamed(ctx context.Context, name string) (string, error) {
	if id, err := identifier.Parse(name); err == nil && id.Kind() == identifier.DOI {
		return id.String(), nil
	}
	v, err := w.Catalog.View(ctx, catalog.Actor{Name: "adoption", Repository: w.Repository}, name)
	return v.Identifier, err
}

// readOne reads a DOI. One that DataCite lacks gives a submission with that as its problem.
func (w *worker) readOne(ctx context.Context, doi string) (record.Submission, error) {
	if err := w.reads.Wait(ctx); err != nil {
		return record.Submission{}, err
	}
	standing, err := w.client.Get(ctx, doi)
	if errors.Is(err, dataciteapi.ErrAbsent) {
		return w.submissionOf(datacite.Resource{Document: datacite.Document{DOI: doi}}, nil,
			errors.New("DataCite has no such DOI, or none that these credentials may see")), nil
	}
	if err != nil {
		return record.Submission{}, readFailure(err)
	}
	resource, err := datacite.ParseResource(standing.Answer)
	return w.submissionOf(resource, standing.Answer, err), nil
}

// submissionOf returns a DOI as the catalog adopts it, or with the reason why it cannot be read.
func (w *worker) submissionOf(resource datacite.Resource, answer json.RawMessage, unreadable error) record.Submission {
	s := record.FromDataCite(resource)
	s.Place = resource.DOI
	s.Adoption = record.Adoption{System: w.System, State: resource.State, URL: resource.URL}
	s.Adoption.Digest = digestOf(resource.State, resource.URL, answer)
	switch {
	case unreadable != nil:
		s.Problemf("%v", unreadable)
	case resource.State == datacite.Draft:
		s.Registration = record.Reserved
	case resource.State != datacite.Findable && resource.State != datacite.Hidden:
		s.Problemf("its state at DataCite is %.40q, which is none that is known here", resource.State)
	case w.TestHandleURL != "":
		s.Registration = record.Test
	default:
		s.Registration = record.Registered
	}
	return s
}

// readFailure tells what is worth trying again from what the operator must mend.
func readFailure(err error) error {
	refusal, answered := errors.AsType[*dataciteapi.Refusal](err)
	switch {
	case answered && refusal.Status == http.StatusTooManyRequests:
		return &PauseError{Wait: refusal.Wait}
	case !answered || refusal.Status >= http.StatusInternalServerError:
		return fmt.Errorf("DataCite could not be read; %w: %w", ErrUnreachable, err)
	case refusal.Status == http.StatusUnauthorized || refusal.Status == http.StatusForbidden:
		return fmt.Errorf("%w: %w; mend datacite_user and datacite_password, and restart", catalog.ErrConflict, err)
	}
	return fmt.Errorf("%w: %w; is datacite_url the address of its API?", catalog.ErrConflict, err)
}
