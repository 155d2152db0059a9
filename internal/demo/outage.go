package demo

import (
	"html/template"
	"net/http"
	"sync/atomic"
)

const switchPath = "/switch"

var switchPage = template.Must(template.ParseFS(samples, "samples/page.html", "samples/switch.html"))

// withSwitch gives a site a page on which a visitor can take it down and bring it back.
func withSwitch(site http.Handler, gateway string) http.Handler {
	var down atomic.Bool
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path == switchPath && r.Method == http.MethodPost:
			down.Store(r.URL.RawQuery == "down")
			http.Redirect(w, r, switchPath, http.StatusSeeOther)
		case r.URL.Path == switchPath:
			content := page{Title: "The mirror's switch", Gateway: gateway, Down: down.Load()}
			_ = switchPage.Execute(w, content) // fails only when the reader has left
		case down.Load():
			http.Error(w, "The sample mirror is switched off.", http.StatusServiceUnavailable)
		default:
			site.ServeHTTP(w, r)
		}
	})
}
