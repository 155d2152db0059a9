package site

import (
	"encoding/xml"
	"fmt"
	"mime"
	"net/http"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/record"
)

// PlainText is the media type of the site's text documents.
const PlainText = "text/plain; charset=utf-8"

// Answer sends a value as JSON, unless there is an error, which it returns.
func Answer[T any](w http.ResponseWriter, value T, err error) error {
	if err != nil {
		return err
	}
	respond.JSON(w, http.StatusOK, value)
	return nil
}

// WriteXML sends a value as an XML document.
func WriteXML[T any](w http.ResponseWriter, value T) error {
	document, err := xml.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	respond.Bytes(w, http.StatusOK, "application/xml; charset=utf-8", fmt.Appendf(nil, "%s%s\n", xml.Header, document))
	return nil
}

// WriteRecord sends a record in the export format of the given name.
func WriteRecord(w http.ResponseWriter, r *http.Request, v *record.View, formatName string, status int) error {
	var names []string
	for _, format := range export.Formats() {
		if format.Name != formatName {
			names = append(names, format.Name)
			continue
		}
		if format.Extension != "" && IsBrowser(r) {
			file := strings.ReplaceAll(v.Identifier, "/", "_") + "." + format.Extension
			disposition := mime.FormatMediaType("attachment", map[string]string{"filename": file})
			w.Header().Set("Content-Disposition", disposition)
		}
		SetETag(w, v.Revision)
		respond.Bytes(w, status, format.ContentType(), format.Write(v))
		return nil
	}
	return api.Problemf(http.StatusBadRequest, "the format must be one of %s", strings.Join(names, ", "))
}

// SetETag names a record's revision, which a client sends back as If-Match.
func SetETag(w http.ResponseWriter, revision int64) {
	w.Header().Set("ETag", `"`+strconv.FormatInt(revision, 10)+`"`)
}

// Redirect leaves the target as it is, where [http.Redirect] would clean its path.
func Redirect(w http.ResponseWriter, status int, target string) {
	w.Header().Set("Location", escapeNonASCII(target))
	w.WriteHeader(status)
}

// SeeOther sends the browser to one of the site's pages. It returns nil, so that a handler can end with it.
func (s *Site) SeeOther(w http.ResponseWriter, page string) error {
	Redirect(w, http.StatusSeeOther, s.Path(page))
	return nil
}

// escapeNonASCII percent-encodes the bytes of a URL that a header cannot carry.
func escapeNonASCII(target string) string {
	var escaped strings.Builder
	escaped.Grow(len(target))
	for _, b := range []byte(target) {
		if b < utf8.RuneSelf {
			escaped.WriteByte(b)
		} else {
			fmt.Fprintf(&escaped, "%%%02X", b)
		}
	}
	return escaped.String()
}
