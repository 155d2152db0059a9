package web

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/format/style"
	"github.com/datagate/datagate/internal/web/site"
)

//go:embed static
var staticFiles embed.FS

//go:embed openapi.json
var openAPIDocument []byte

// fileRoutes serve the files that are built into the program.
func fileRoutes(baseURL string) []site.Route {
	return []site.Route{
		site.Get("/static/{file}", site.Anyone, staticFile),
		site.Get("/openapi.json", site.Anyone, openAPI(baseURL)),
	}
}

func staticFile(w http.ResponseWriter, r *http.Request) error {
	name := mux.Vars(r)["file"]
	content, err := readStaticFile(name)
	if err != nil {
		return site.ErrNoPage
	}
	w.Header().Set("Cache-Control", "max-age=300")
	w.Header().Set("ETag", fmt.Sprintf(`"%.8x"`, sha256.Sum256(content)))
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	return nil
}

func readStaticFile(name string) ([]byte, error) {
	if name == "style.css" {
		return []byte(style.Sheet), nil
	}
	return staticFiles.ReadFile("static/" + name)
}

// openAPI serves the API's description with this gateway as its server.
func openAPI(baseURL string) site.Handler {
	return func(w http.ResponseWriter, _ *http.Request) error {
		quoted, err := json.Marshal(baseURL)
		if err != nil {
			return err
		}
		document := bytes.Replace(openAPIDocument, []byte(`"http://127.0.0.1:8080"`), quoted, 1)
		respond.Bytes(w, http.StatusOK, "application/json", document)
		return nil
	}
}
