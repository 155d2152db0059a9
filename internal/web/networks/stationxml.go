package networks

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/fdsn/stationxml"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/web/site"
)

// maxInventory bounds a StationXML file, which is never held in memory.
const maxInventory = 512 << 20

// withInventory passes read the StationXML file that is the request's body, or its field file.
func (h *Handlers) withInventory(w http.ResponseWriter, r *http.Request, read func(io.Reader) error) error {
	tooLarge := api.Problemf(http.StatusRequestEntityTooLarge,
		"the file is larger than the limit of %d MiB; the command line has no such limit", maxInventory>>20)
	if r.ContentLength > maxInventory {
		return tooLarge
	}
	release, err := h.Site.AdmitUpload(r)
	if err != nil {
		return err
	}
	defer release()
	r.Body = http.MaxBytesReader(w, r.Body, maxInventory)
	file, err := uploadedFile(r)
	if err == nil {
		err = read(file)
	}
	if err == nil {
		return nil
	}
	if _, exceeded := errors.AsType[*http.MaxBytesError](err); exceeded {
		return tooLarge
	}
	// Trouble with our temporary file is not the sender's fault.
	if _, isOurs := errors.AsType[*fs.PathError](err); isOurs {
		return err
	}
	return api.Problemf(http.StatusUnprocessableEntity, "the file cannot be read: %v", err)
}

func uploadedFile(r *http.Request) (io.Reader, error) {
	parts, err := r.MultipartReader()
	if err != nil {
		return r.Body, nil //nolint:nilerr // it is no form, so the body is the file
	}
	for range site.MaxUploadParts {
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

// annotateStationXML sends a file back with its networks' DOIs, or only the report of what would change.
func (h *Handlers) annotateStationXML(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	p.Only("report")
	onlyReport := p.Flag("report")
	if err := p.Err(); err != nil {
		return err
	}
	mapping, err := h.Networks.Mapping(r.Context())
	if err != nil {
		return err
	}
	return h.withInventory(w, r, func(upload io.Reader) error {
		file, release, err := textio.Rewindable(upload)
		if err != nil {
			return err
		}
		defer release()
		report, err := stationxml.Annotate(file, mapping.LookUp, func(plan stationxml.Report) io.Writer {
			if onlyReport {
				return io.Discard
			}
			beginInventory(w, plan)
			return w
		})
		if onlyReport {
			return site.Answer(w, report, err)
		}
		return err
	})
}

// beginInventory sends the headers of an annotated file, which sum up its changes.
func beginInventory(w http.ResponseWriter, plan stationxml.Report) {
	header := w.Header()
	// It is a stranger's document, which must not run in this site's name.
	header.Set("Content-Security-Policy", "sandbox")
	header.Set("Content-Disposition", `attachment; filename="inventory.xml"`)
	header.Set("Content-Type", "application/xml")
	header.Set("Datagate-Networks", plan.Summary())
	for _, change := range plan.Changes {
		header.Add("Datagate-Changes", fmt.Sprintf("%q;count=%d;line=%d", change.What, change.Count, change.Line))
	}
	w.WriteHeader(http.StatusOK)
}
