package demo

import (
	"bytes"
	"embed"
	"html/template"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"

	"github.com/datagate/datagate/internal/toolkit"
)

//go:embed samples
var samples embed.FS

var landingPage = template.Must(template.ParseFS(samples, "samples/page.html", "samples/landing.html"))

// page is what the stand-ins' templates get.
type page struct {
	Title, Archive, Gateway string
	Down                    bool
}

func landing(archive, gateway string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		content := page{Title: r.PathValue("dataset"), Archive: archive, Gateway: gateway}
		_ = landingPage.Execute(w, content) // fails only when the reader has left
	}
}

// newArchive returns the site of a sample center: the toolkit, run on files in
// folder as any center would run it, and a page for each dataset.
func newArchive(name, site, gateway, folder string, logger *slog.Logger) (http.Handler, error) {
	for _, file := range []string{name + ".xml", name + ".csv"} {
		content, err := samples.ReadFile("samples/" + file)
		if err != nil {
			return nil, err
		}
		content = bytes.ReplaceAll(content, []byte("{site}"), []byte(site))
		if err := os.WriteFile(filepath.Join(folder, file), content, 0o600); err != nil {
			return nil, err
		}
	}
	service, err := toolkit.Open(toolkit.Options{
		ProfilePath: filepath.Join(folder, name+".xml"), HoldingsPath: filepath.Join(folder, name+".csv"),
		Matching: toolkit.Matching{IgnoreCase: true, IgnoreZeros: true}, Logger: logger,
	})
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.Handle("/verify", service)
	mux.HandleFunc("GET /data/{dataset}", landing(name, gateway))
	return mux, nil
}
