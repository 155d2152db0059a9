package web

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/fdsn/stationxml"
	"github.com/datagate/datagate/internal/format/textio"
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
			for _, change := range plan.Changes {
				w.Header().Add("Datagate-Changes", fmt.Sprintf("%q;count=%d;line=%d", change.What, change.Count, change.Line))
			}
			w.WriteHeader(http.StatusOK)
			return w
		})
		if onlyReport {
			return answer(w, report, err)
		}
		return err
	})
}
