package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/datacite"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/stationxml"
	"github.com/datagate/datagate/internal/textio"
)

// maxInventory bounds a StationXML file, which is never held in memory.
const maxInventory = 512 << 20

// withInventory reads a StationXML file that is the request's body, or its field file.
func (s *site) withInventory(w http.ResponseWriter, r *http.Request, read func(io.Reader) error) error {
	tooLarge := api.Problemf(http.StatusRequestEntityTooLarge, "the file is larger than the limit of %d MiB; the command line has no such limit", maxInventory>>20)
	if r.ContentLength > maxInventory {
		return tooLarge
	}
	release, err := s.admitUpload(r)
	if err != nil {
		return err
	}
	defer release()
	r.Body = http.MaxBytesReader(w, r.Body, maxInventory)
	file, err := uploadedFile(r)
	if err == nil {
		err = read(file)
	}
	if _, exceeded := errors.AsType[*http.MaxBytesError](err); exceeded {
		return tooLarge
	}
	if _, isOurs := errors.AsType[*fs.PathError](err); err != nil && !isOurs {
		return api.Problemf(http.StatusUnprocessableEntity, "the file cannot be read: %v", err)
	}
	return err
}

func uploadedFile(r *http.Request) (io.Reader, error) {
	parts, err := r.MultipartReader()
	if err != nil {
		return r.Body, nil //nolint:nilerr // the body is the file
	}
	for range maxUploadParts {
		part, err := parts.NextPart()
		if err != nil {
			break
		}
		if part.FormName() == "file" {
			return part, nil
		}
	}
	return nil, errors.New("the form has no field file")
}

func (s *site) annotateStationXML(w http.ResponseWriter, r *http.Request) error {
	p := parametersOf(r)
	p.only("report")
	onlyReport := p.flag("report")
	mapping, err := s.Networks.Mapping(r.Context())
	if err = cmp.Or(p.err, err); err != nil {
		return err
	}
	return s.withInventory(w, r, func(upload io.Reader) error {
		file, release, err := textio.Rewindable(upload)
		if err != nil {
			return err
		}
		defer release()
		report, err := stationxml.Annotate(file, mapping.LookUp, func(plan stationxml.Report) io.Writer {
			if onlyReport {
				return io.Discard
			}
			// It is a stranger's document, which must not run in this site's name.
			w.Header().Set("Content-Security-Policy", "sandbox")
			w.Header().Set("Content-Disposition", `attachment; filename="inventory.xml"`)
			w.Header().Set("Content-Type", "application/xml")
			w.Header().Set("Datagate-Networks", plan.Summary())
			w.WriteHeader(http.StatusOK)
			return w
		})
		if onlyReport {
			return answer(w, report, err)
		}
		return err
	})
}

// citations returns those of the networks that a request lists or uploads.
func (s *site) citations(w http.ResponseWriter, r *http.Request) ([]fdsn.Citation, error) {
	mapping, err := s.Networks.Mapping(r.Context())
	if err != nil {
		return nil, err
	}
	wanted := mapping.Wanted(strings.Join(r.URL.Query()["networks"], " "))
	if r.Method == http.MethodPost {
		err = s.withInventory(w, r, func(file io.Reader) error {
			inventory, err := stationxml.Survey(file)
			wanted = mapping.WantedIn(inventory)
			return err
		})
	}
	switch {
	case err != nil:
		return nil, err
	case len(wanted) > fdsn.MaxCited:
		return nil, api.Problemf(http.StatusRequestEntityTooLarge, "the limit is %d networks at once", fdsn.MaxCited)
	case len(wanted) == 0:
		return nil, api.Problemf(http.StatusUnprocessableEntity, "there is no network to cite: name some, as in networks=GE+XQ_2007, or send a StationXML file that has some")
	}
	s.Networks.Cite(r.Context(), wanted, func(ctx context.Context, doi identifier.ID) (datacite.Metadata, error) {
		return s.Describer.Citable(ctx, doi, s.admitLookups(r))
	})
	return wanted, nil
}

func (s *site) citationsAPI(w http.ResponseWriter, r *http.Request) error {
	format := strings.ToLower(cmp.Or(r.URL.Query().Get("format"), "json"))
	mediaType, known := map[string]string{"json": "", "fdsn": "text/plain", "apa": "text/plain", "bibtex": "application/x-bibtex"}[format]
	if !known {
		return api.Problemf(http.StatusBadRequest, "the format must be one of json, fdsn, apa, bibtex")
	}
	citations, err := s.citations(w, r)
	if err != nil || format == "json" {
		return answer(w, api.Citations{Citations: citations}, err)
	}
	api.WriteBytes(w, http.StatusOK, mediaType+"; charset=utf-8", fdsn.Plain(citations, format))
	return nil
}

type citationPage struct {
	Networks  string
	Citations []fdsn.Citation
	Downloads []download
	Problem   *api.Problem
}

func (s *site) citationPage(w http.ResponseWriter, r *http.Request) (err error) {
	if w.Header().Set("Vary", "Accept"); prefersJSON(r) || r.URL.Query().Has("format") {
		return s.citationsAPI(w, r)
	}
	page, status := citationPage{Networks: strings.Join(r.URL.Query()["networks"], " ")}, http.StatusOK
	if page.Networks != "" || r.Method == http.MethodPost {
		page.Citations, err = s.citations(w, r)
	}
	if err != nil {
		page.Problem = s.problem(r, err)
		status = page.Problem.Status
		api.SetRetryAfter(w, page.Problem.RetryAfter)
	}
	for _, style := range [][3]string{{"FDSN", "fdsn", "txt"}, {"APA", "apa", "txt"}, {"BibTeX", "bibtex", "bib"}} {
		name := fmt.Sprintf("networks-%s.%s", style[1], style[2])
		page.Downloads = append(page.Downloads, newDownload(style[0], name, "text/plain; charset=utf-8", fdsn.Plain(page.Citations, style[1])))
	}
	return s.render(w, r, status, "citation", "Cite seismic networks", page)
}
