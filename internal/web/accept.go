package web

import (
	"mime"
	"net/http"
	"strconv"
	"strings"
)

// quality returns how much the client wants a media type that it names.
// Wildcards count for nothing, since every client sends them.
func quality(r *http.Request, mediaType string) float64 {
	return qualityIn(r.Header.Get("Accept"), mediaType)
}

func qualityIn(accept, mediaType string) float64 {
	accept = strings.ToLower(accept)
	if !strings.Contains(accept, mediaType) {
		return 0
	}
	for item := range strings.SplitSeq(accept, ",") {
		if name, parameters, _ := mime.ParseMediaType(item); name == mediaType {
			if q, err := strconv.ParseFloat(parameters["q"], 64); err == nil {
				return q
			}
			return 1
		}
	}
	return 0
}

func isBrowser(r *http.Request) bool { return quality(r, "text/html") > 0 }

func prefersJSON(r *http.Request) bool { return prefersJSONIn(r.Header.Get("Accept")) }

func prefersJSONIn(accept string) bool {
	wanted := qualityIn(accept, "application/json")
	return wanted > 0 && wanted > qualityIn(accept, "text/html")
}
