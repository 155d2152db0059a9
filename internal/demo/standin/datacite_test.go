package standin

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/format/datacite"
)

const password = "sesame"

func newDataCite() *DataCite { return &DataCite{User: "A.B", Password: password, Prefix: "10.5555"} }

// ask takes a request as a method and an address.
func ask(d *DataCite, password, request, body string) *httptest.ResponseRecorder {
	method, address, _ := strings.Cut(request, " ")
	r := httptest.NewRequest(method, address, strings.NewReader(body))
	r.SetBasicAuth("A.B", password)
	w := httptest.NewRecorder()
	d.ServeHTTP(w, r)
	return w
}

// deposit returns the body of a PUT whose XML is <x/>.
func deposit(event string) string {
	return fmt.Sprintf(`{"data": {"attributes": {"event": %q, "url": "https://new.example", "xml": "PHgvPg=="}}}`, event)
}

func TestEventsApplyOnlyToSomeStates(t *testing.T) {
	for _, c := range []struct{ from, event, want string }{
		{"", "", datacite.Draft},
		{"", "publish", datacite.Findable},
		{"", "register", datacite.Hidden},
		{"", "hide", datacite.Draft},
		{datacite.Draft, "publish", datacite.Findable},
		{datacite.Hidden, "publish", datacite.Findable},
		{datacite.Findable, "hide", datacite.Hidden},
		{datacite.Findable, "register", datacite.Findable},
	} {
		t.Run(cmp.Or(c.from, "new")+" "+c.event, func(t *testing.T) {
			d := newDataCite()
			want := DOI{State: c.want, URL: "https://new.example", XML: "<x/>", Puts: 1, Created: 1}
			status := 201
			if c.from != "" {
				d.Seed("10.5555/A", DOI{State: c.from, URL: "https://old.example"})
				want.Created = 0
				status = 200
			}
			if c.want != datacite.Draft {
				want.Handle = want.URL
			}
			w := ask(d, password, "PUT /dois/10.5555/a", deposit(c.event))
			if got := d.DOIs()["10.5555/a"]; got != want || w.Code != status {
				t.Errorf("got %d and %+v, want %d and %+v", w.Code, got, status, want)
			}
		})
	}
}

func TestARefusedWriteIsCountedAndChangesNothing(t *testing.T) {
	for _, c := range []struct {
		name, password, request, body string
		status                        int
		reason                        string
	}{
		{"a wrong password", "wrong", "PUT /dois/10.5555/a", deposit(""), 401, "Bad credentials"},
		{"another prefix", password, "PUT /dois/10.5556/a", deposit(""), 403, "not yours"},
		{"another method", password, "POST /dois", deposit(""), 404, "no such resource"},
		{"no XML", password, "PUT /dois/10.5555/a", `{"data": {"attributes": {"url": "u"}}}`, 400, "nothing else"},
		{"a bad suffix", password, "PUT /dois/10.5555/a%20b", deposit(""), 422, "Is invalid"},
		{"bad XML", password, "PUT /dois/10.5555/a", deposit("publish"), 422, "it has no title"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := newDataCite()
			d.Validate = func(string) error { return errors.New("it has no title") }
			w := ask(d, c.password, c.request, c.body)
			if w.Code != c.status || !strings.Contains(w.Body.String(), c.reason) {
				t.Errorf("got %d %s", w.Code, w.Body)
			}
			if len(d.DOIs()) != 0 || d.Writes() != 1 {
				t.Errorf("%d writes made %v", d.Writes(), d.DOIs())
			}
		})
	}
}

func TestALostHandleDoesNotShowInTheAnswer(t *testing.T) {
	d := newDataCite()
	d.LosesHandle = func(string) bool { return true }
	put := ask(d, password, "PUT /dois/10.5555/a", deposit("publish"))
	if handle := ask(d, "", "GET /api/handles/10.5555/a", ""); put.Code != 201 || handle.Code != 404 {
		t.Errorf("the deposit got %d, and the handle %d", put.Code, handle.Code)
	}
}

// seeded has a DOI in each state, with that state as its suffix.
func seeded() *DataCite {
	d := newDataCite()
	for _, state := range []string{datacite.Draft, datacite.Findable, datacite.Hidden} {
		d.Seed("10.5555/"+state, DOI{State: state, URL: "https://old.example", XML: "<x/>"})
	}
	d.Seed("10.5556/other", DOI{State: datacite.Findable})
	return d
}

func TestWhoSeesADOI(t *testing.T) {
	d := seeded()
	for suffix, want := range map[string][3]int{
		datacite.Draft: {200, 404, 404}, datacite.Hidden: {200, 404, 200},
		datacite.Findable: {200, 200, 200}, "none": {404, 404, 404},
	} {
		got := [3]int{
			ask(d, password, "GET /dois/10.5555/"+suffix, "").Code,
			ask(d, "wrong", "GET /dois/10.5555/"+suffix, "").Code,
			ask(d, "", "GET /api/handles/10.5555/"+suffix, "").Code,
		}
		if got != want {
			t.Errorf("%s: its owner, a stranger and the handle get %v, want %v", suffix, got, want)
		}
	}
	if d.Writes() != 0 {
		t.Errorf("reading counted as %d writes", d.Writes())
	}
}

func TestListsGoByCursor(t *testing.T) {
	for _, c := range []struct {
		name, password, query string
		want                  []string
	}{
		{"the owner", password, "page[size]=2", []string{"draft findable", "registered"}},
		{"an empty last page", password, "page[size]=3", []string{"draft findable registered", ""}},
		{"a stranger, with details", "wrong", "page[size]=2&detail=true", []string{"findable<x/>"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var pages []string
			for next := "/dois?prefix=10.5555&page[cursor]=1&" + c.query; next != ""; {
				var page struct {
					Data  []item
					Links struct{ Next string }
				}
				if err := json.NewDecoder(ask(seeded(), c.password, "GET "+next, "").Body).Decode(&page); err != nil {
					t.Fatal(err)
				}
				var items []string
				for _, item := range page.Data {
					items = append(items, item.Attributes.State+string(item.Attributes.XML))
				}
				pages = append(pages, strings.Join(items, " "))
				next = page.Links.Next
			}
			if !slices.Equal(pages, c.want) {
				t.Errorf("got %q, want %q", pages, c.want)
			}
		})
	}
	if w := ask(seeded(), password, "GET /dois?page[size]=2&page[number]=1", ""); w.Code != 400 {
		t.Errorf("a list by page number got %d", w.Code)
	}
}
