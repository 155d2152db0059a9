package standin

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
)

// item is a DOI in an answer. The real service adds a view of the metadata in JSON.
type item struct {
	ID         string     `json:"id"`
	Type       string     `json:"type"`
	Attributes attributes `json:"attributes"`
}

type attributes struct {
	DOI   string `json:"doi"`
	State string `json:"state"`
	URL   string `json:"url,omitempty"`
	XML   []byte `json:"xml,omitempty"`
}

func itemOf(name string, doi DOI, withXML bool) item {
	i := item{ID: name, Type: "dois", Attributes: attributes{DOI: name, State: doi.State, URL: doi.URL}}
	if withXML {
		i.Attributes.XML = []byte(doi.XML)
	}
	return i
}

// isVisible reports whether a reader sees a DOI. Only its owner sees one that is not findable.
func isVisible(doi DOI, isOwner bool) bool { return isOwner || doi.State == datacite.Findable }

func (d *DataCite) show(w http.ResponseWriter, name string, isOwner bool) {
	d.mu.Lock()
	doi, exists := d.dois[name]
	d.mu.Unlock()
	if !exists || !isVisible(doi, isOwner) {
		refuse(w, http.StatusNotFound, "", "There is no such resource.")
		return
	}
	answer := map[string]item{"data": itemOf(name, doi, true)}
	_ = json.NewEncoder(w).Encode(answer) // it fails only when the client has left
}

// list pages by cursor, and like the real service leaves the XML out unless it is asked for details.
func (d *DataCite) list(w http.ResponseWriter, r *http.Request, isOwner bool) {
	query := r.URL.Query()
	size, err := strconv.Atoi(query.Get("page[size]"))
	if err != nil || size < 1 || size > 1000 || query.Get("page[cursor]") == "" {
		refuse(w, http.StatusBadRequest, "", "The stand-in lists only by cursor, and up to 1000 to a page.")
		return
	}
	// The first cursor is no name, and gives none.
	after, _ := base64.RawURLEncoding.DecodeString(query.Get("page[cursor]"))

	var page struct {
		Data []item `json:"data"`
		Meta struct {
			Total int `json:"total"`
		} `json:"meta"`
		Links struct {
			Next string `json:"next,omitempty"`
		} `json:"links"`
	}
	page.Data = []item{}
	d.mu.Lock()
	var names []string
	for name, doi := range d.dois {
		if !strings.HasPrefix(name, query.Get("prefix")+"/") || !isVisible(doi, isOwner) {
			continue
		}
		page.Meta.Total++
		if name > string(after) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	for _, name := range names[:min(len(names), size)] {
		page.Data = append(page.Data, itemOf(name, d.dois[name], query.Get("detail") == "true"))
	}
	d.mu.Unlock()
	if len(page.Data) == size { // so the last page may be empty
		query.Set("page[cursor]", base64.RawURLEncoding.EncodeToString([]byte(names[size-1])))
		page.Links.Next = "http://" + r.Host + "/dois?" + query.Encode()
	}
	_ = json.NewEncoder(w).Encode(page) // it fails only when the client has left
}
