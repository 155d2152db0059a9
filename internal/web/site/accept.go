package site

import (
	"mime"
	"net/http"
	"strconv"
	"strings"
)

// Quality returns how much the client wants a media type that it names.
// Wildcards count for nothing, since every client sends them.
func Quality(r *http.Request, mediaType string) float64 {
	accept := strings.ToLower(r.Header.Get("Accept"))
	if !strings.Contains(accept, mediaType) {
		return 0
	}
	for item := range strings.SplitSeq(accept, ",") {
		name, parameters, _ := mime.ParseMediaType(item)
		if name != mediaType {
			continue
		}
		if q, err := strconv.ParseFloat(parameters["q"], 64); err == nil {
			return q
		}
		return 1
	}
	return 0
}

// IsBrowser reports whether the client asks for HTML by name.
func IsBrowser(r *http.Request) bool { return Quality(r, "text/html") > 0 }

// PrefersJSON reports whether the client would rather have JSON than a page.
func PrefersJSON(r *http.Request) bool {
	wanted := Quality(r, "application/json")
	return wanted > 0 && wanted > Quality(r, "text/html")
}
