package web

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"net/http"
	"time"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/format/style"
)

func (s *site) staticFile(w http.ResponseWriter, r *http.Request) error {
	name := mux.Vars(r)["file"]
	content, err := files.ReadFile("static/" + name)
	if name == "style.css" {
		content, err = []byte(style.Sheet), nil
	}
	if err != nil {
		return errNoPage
	}
	w.Header().Set("Cache-Control", "max-age=300")
	w.Header().Set("ETag", fmt.Sprintf(`"%.8x"`, sha256.Sum256(content)))
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	return nil
}
