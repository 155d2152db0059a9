// Package standin plays DataCite and its handle server on this computer, for the
// demo and the tests. It keeps the real service's traps.
package standin

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/datagate/datagate/internal/format/datacite"
)

// DOI is what the stand-in holds for a name.
type DOI struct {
	State, URL, XML string
	// Handle is where the name resolves, or "".
	Handle string
	// Created counts the times that it was answered as new, and Puts all its deposits.
	Created, Puts int
}

// DataCite serves GET and PUT /dois, and GET /api/handles/, for one account.
type DataCite struct {
	User, Password, Prefix string
	// Validate, if set, judges the XML of a DOI that is no draft.
	Validate func(xml string) error
	// LosesHandle, if set, says whether writing a handle fails, which the answer never shows.
	LosesHandle func(doi string) bool

	mu   sync.Mutex
	dois map[string]DOI
	// writes counts the requests that could change something, whether or not they did.
	writes int
}

// Seed gives the stand-in a DOI that was minted elsewhere.
func (d *DataCite) Seed(name string, doi DOI) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if doi.State != datacite.Draft {
		doi.Handle = doi.URL
	}
	if d.dois == nil {
		d.dois = map[string]DOI{}
	}
	d.dois[strings.ToLower(name)] = doi
}

// Writes returns how many requests were not for reading.
func (d *DataCite) Writes() int {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.writes
}

// DOIs returns all, by their names in lower case.
func (d *DataCite) DOIs() map[string]DOI {
	d.mu.Lock()
	defer d.mu.Unlock()
	return maps.Clone(d.dois)
}

type problem struct {
	Status string `json:"status,omitempty"`
	Source string `json:"source,omitempty"`
	Title  string `json:"title"`
}

func refuse(w http.ResponseWriter, status int, source, title string) {
	p := problem{Source: source, Title: title}
	if status != http.StatusUnprocessableEntity {
		p.Status = fmt.Sprint(status)
	}
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(map[string][]problem{"errors": {p}}) // it fails only when the client has left
}

func (d *DataCite) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	user, password, _ := r.BasicAuth()
	name, isDeposit := strings.CutPrefix(strings.ToLower(r.URL.Path), "/dois/")
	handle, isLookup := strings.CutPrefix(strings.ToLower(r.URL.Path), "/api/handles/")
	// Whoever reads with a wrong password is taken for a stranger, and is not told so.
	isOwner := user == d.User && password == d.Password
	if r.Method != http.MethodGet {
		d.mu.Lock()
		d.writes++
		d.mu.Unlock()
	}
	switch {
	case isLookup:
		d.resolve(w, handle)
	case r.Method == http.MethodGet && isDeposit:
		d.show(w, name, isOwner)
	case r.Method == http.MethodGet && r.URL.Path == "/dois":
		d.list(w, r, isOwner)
	case !isDeposit || r.Method != http.MethodPut:
		refuse(w, http.StatusNotFound, "", "There is no such resource.")
	case !isOwner:
		refuse(w, http.StatusUnauthorized, "", "Bad credentials.")
	case !strings.HasPrefix(name, d.Prefix+"/"):
		refuse(w, http.StatusForbidden, "", "The prefix is not yours.")
	default:
		d.put(w, r, name)
	}
}

func (d *DataCite) resolve(w http.ResponseWriter, name string) {
	d.mu.Lock()
	target := d.dois[name].Handle
	d.mu.Unlock()
	if target == "" {
		http.Error(w, `{"responseCode": 100}`, http.StatusNotFound)
		return
	}
	const value = `{"index": 1, "type": "URL", "data": {"format": "string", "value": %q}}`
	fmt.Fprintf(w, `{"responseCode": 1, "values": [`+value+`]}`, target)
}

// transitions has the state that an event leads to from another. Any other event is ignored in silence.
var transitions = map[[2]string]string{
	{"publish", datacite.Draft}: datacite.Findable, {"publish", datacite.Hidden}: datacite.Findable,
	{"register", datacite.Draft}: datacite.Hidden, {"hide", datacite.Findable}: datacite.Hidden,
}

func (d *DataCite) put(w http.ResponseWriter, r *http.Request, name string) {
	var request struct {
		Data struct{ Attributes map[string]string }
	}
	// The real service would take other attributes, and then rebuild the XML with losses.
	err := json.NewDecoder(r.Body).Decode(&request)
	given := request.Data.Attributes
	xml, xmlErr := base64.StdEncoding.DecodeString(given["xml"])
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(given)), func(name string) bool { return name == "event" })
	if err != nil || xmlErr != nil || !slices.Equal(names, []string{"url", "xml"}) {
		refuse(w, http.StatusBadRequest, "", "The stand-in takes event, url and xml, and nothing else.")
		return
	}
	if d.Validate != nil {
		err = d.Validate(string(xml))
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	doi, exists := d.dois[name]
	doi.State = cmp.Or(doi.State, datacite.Draft)
	if next, applies := transitions[[2]string{given["event"], doi.State}]; applies {
		doi.State = next
	}
	switch {
	case !exists && !datacite.CanMint(name):
		refuse(w, http.StatusUnprocessableEntity, "doi", "Is invalid")
		return
	case doi.State != datacite.Draft && err != nil:
		refuse(w, http.StatusUnprocessableEntity, "xml", err.Error())
		return
	case !exists:
		doi.Created++
		w.WriteHeader(http.StatusCreated)
	}
	doi.URL = given["url"]
	doi.XML = string(xml)
	doi.Puts++
	if doi.State != datacite.Draft && (d.LosesHandle == nil || !d.LosesHandle(name)) {
		doi.Handle = doi.URL
	}
	if d.dois == nil {
		d.dois = map[string]DOI{}
	}
	d.dois[name] = doi
	const answer = `{"data": {"id": %q, "type": "dois", "attributes": {"doi": %[1]q, "state": %q, "url": %q}}}`
	fmt.Fprintf(w, answer, name, doi.State, doi.URL) //nolint:gosec // JSON, on loopback
}
