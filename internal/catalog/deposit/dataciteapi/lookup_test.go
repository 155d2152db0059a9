package dataciteapi

import (
	"errors"
	"fmt"
	"net/http"
	"testing"
	"time"
)

func TestGet(t *testing.T) {
	const notInForm = ": its answer is not in the API's form"
	for _, c := range []struct {
		name       string
		status     int
		body, want string
	}{
		{"a DOI", 200, `{"data": {"attributes": {"state": "draft", "url": "u"}}}`, "draft u"},
		{"no DOI", 404, `{"errors": [{"title": "Not found"}]}`, ErrAbsent.Error()},
		{"a proxy's 404", 404, "<html>", "DataCite answered HTTP 404" + notInForm},
		{"a proxy's 200", 200, "<html>", "DataCite answered HTTP 200" + notInForm},
		{"a repeated reason", 401, `{"errors": [{"title": "No"}, {"title": "No"}]}`, "DataCite answered HTTP 401: No"},
	} {
		t.Run(c.name, func(t *testing.T) {
			client := clientOf(t, func(w http.ResponseWriter, r *http.Request) {
				if r.RequestURI != "/dois/10.5555/a%23b?affiliation=true&publisher=true" {
					t.Errorf("asked for %s", r.RequestURI)
				}
				http.Error(w, c.body, c.status)
			})
			standing, err := client.Get(t.Context(), "10.5555/a#b")
			got := standing.State + " " + standing.URL
			if err != nil {
				got = err.Error()
			}
			if got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestARefusalSaysHowLongToWait(t *testing.T) {
	client := clientOf(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "42")
		w.WriteHeader(http.StatusTooManyRequests)
	})
	_, err := client.Get(t.Context(), "10.5555/a")
	if refusal, ok := errors.AsType[*Refusal](err); !ok || refusal.Wait != 42*time.Second {
		t.Errorf("got %#v", err)
	}
}

func TestList(t *testing.T) {
	const noCursor = "DataCite answered HTTP 200: its link to the next page has no new cursor"
	for _, c := range []struct{ name, items, next, want string }{
		{"a page", `[{}, {}]`, "/dois?page[cursor]=abc", `2 of 7, then "abc"`},
		{"the last page", `[{}]`, "", `1 of 7, then ""`},
		{"an empty page", `[]`, "/dois?page[cursor]=abc", `0 of 7, then ""`},
		{"a link to the same page", `[{}]`, "/dois?page[cursor]=1", noCursor},
		{"a link by page number", `[{}]`, "/dois?page[number]=2", noCursor},
		{"no list", `null`, "", "DataCite answered HTTP 200: its answer is not in the API's form"},
	} {
		t.Run(c.name, func(t *testing.T) {
			client := clientOf(t, func(w http.ResponseWriter, _ *http.Request) {
				fmt.Fprintf(w, `{"data": %s, "meta": {"total": 7}, "links": {"next": %q}}`, c.items, c.next)
			})
			page, err := client.List(t.Context(), "10.5555", FirstPage, 2)
			got := fmt.Sprintf("%d of %d, then %q", len(page.Items), page.Total, page.Next)
			if err != nil {
				got = err.Error()
			}
			if got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestARepositoryListsOnlyItsOwnDOIs(t *testing.T) {
	for user, want := range map[string]string{"A.B": "a.b", "MEMBER": ""} {
		t.Run(user, func(t *testing.T) {
			client := clientOf(t, func(w http.ResponseWriter, r *http.Request) {
				if got := r.FormValue("client-id"); got != want || r.FormValue("prefix") != "10.5555" {
					t.Errorf("asked for %s, want the client %q", r.RequestURI, want)
				}
				fmt.Fprint(w, `{"data": []}`)
			})
			client.User = user
			if _, err := client.List(t.Context(), "10.5555", FirstPage, 2); err != nil {
				t.Error(err)
			}
		})
	}
}
