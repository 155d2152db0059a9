package web

import (
	"fmt"
	"net/http"
	"unicode/utf8"
)

// redirect leaves the target as it is, where http.Redirect would clean its path.
func redirect(w http.ResponseWriter, status int, target string) error {
	w.Header().Set("Location", asHeader(target))
	w.WriteHeader(status)
	return nil
}

// asHeader escapes the bytes of a URL that are beyond ASCII.
func asHeader(url string) string {
	for i := 0; i < len(url); i++ {
		if url[i] >= utf8.RuneSelf {
			url = fmt.Sprintf("%s%%%02X%s", url[:i], url[i], url[i+1:])
		}
	}
	return url
}

func (s *site) seeOther(w http.ResponseWriter, page string) error {
	return redirect(w, http.StatusSeeOther, s.path(page))
}
