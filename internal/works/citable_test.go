package works

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// describerOf returns a describer whose agency has these documents of every DOI, and the count of its requests.
func describerOf(t *testing.T, xml, json string) (*Describer, *atomic.Int32) {
	var requests atomic.Int32
	agency := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		switch {
		case xml != "" && strings.Contains(r.Header.Get("Accept"), "datacite+xml"):
			w.Header().Set("Content-Type", "application/vnd.datacite.datacite+xml")
			io.WriteString(w, xml)
		case json != "":
			w.Header().Set("Content-Type", "application/json")
			io.WriteString(w, json)
		default:
			w.WriteHeader(http.StatusNotAcceptable)
		}
	})
	loopback := []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}
	client := fetch.New(fetch.Options{Timeout: time.Minute, Allow: loopback})
	t.Cleanup(client.Close)
	d, err := New(client, agency)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	return d, &requests
}

func admitAll(int) error { return nil }

func TestCitable(t *testing.T) {
	doi, _ := identifier.Parse("10.5555/x")
	titles := []datacite.Title{{Text: "T"}}
	for _, c := range []struct {
		name, xml, json string
		requests        int32
		want            datacite.Metadata
	}{
		{
			name: "DataCite's XML, without what a citation does not need", requests: 1,
			xml:  `<resource><titles><title>T</title></titles><version>2</version><language>en</language></resource>`,
			want: datacite.Metadata{Titles: titles, Version: "2"},
		},
		{
			name: "JSON in place of an old kernel", requests: 2,
			xml:  `<resource xmlns="http://datacite.org/schema/kernel-2.2"/>`,
			json: `{"titles": [{"title": "T"}], "publicationYear": 2009, "types": {"resourceTypeGeneral": "Dataset"}}`,
			want: datacite.Metadata{Titles: titles, PublicationYear: "2009", Types: datacite.Types{General: "Dataset"}},
		},
		{
			name: "an article with its journal", requests: 1,
			json: `{"title": "T", "type": "article-journal", "container-title": "ApJ", "publisher": "AAS",
				"author": [{"family": "Doe", "given": "J."}], "issued": {"date-parts": [[2020, 2, 30]]}}`,
			want: datacite.Metadata{
				Creators: datacite.Parties("Doe, J."), Titles: titles, Publisher: datacite.Publisher{Text: "AAS"},
				PublicationYear: "2020", Types: datacite.Types{General: "JournalArticle"},
				RelatedItems: []datacite.RelatedItem{
					{Type: "Journal", Relation: "IsPublishedIn", Titles: []datacite.Title{{Text: "ApJ"}}},
				},
			},
		},
		{
			name: "a plain article has no type", requests: 1,
			json: `{"title": "T", "type": "article", "container-title": "Zenodo"}`,
			want: datacite.Metadata{Titles: titles},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			d, requests := describerOf(t, c.xml, c.json)
			for range 2 { // the second comes from the cache
				got, err := d.Citable(t.Context(), doi, admitAll)
				if diff := cmp.Diff(c.want, got); err != nil || diff != "" {
					t.Errorf("%v\n%s", err, diff)
				}
			}
			if requests.Load() != c.requests {
				t.Errorf("%d requests, want %d", requests.Load(), c.requests)
			}
		})
	}
}

func TestCitableFailures(t *testing.T) {
	doi, _ := identifier.Parse("10.5555/x")
	d, requests := describerOf(t, "", "")
	refusal := errors.New("too many")
	_, err := d.Citable(t.Context(), doi, func(int) error { return refusal })
	if !errors.Is(err, refusal) || requests.Load() != 0 {
		t.Errorf("not admitted: %d requests, error %v", requests.Load(), err)
	}
	if _, err := d.Citable(t.Context(), doi, admitAll); !errors.Is(err, ErrNone) {
		t.Errorf("no metadata: error %v", err)
	}
}

func TestAWorksDateIsAsLongAsItIsValid(t *testing.T) {
	doi, _ := identifier.Parse("10.5555/x")
	for parts, want := range map[string]string{"2020, 2, 3": "2020-02-03", "2020, 2, 30": "2020-02", "null": ""} {
		d, _ := describerOf(t, "", fmt.Sprintf(`{"title": "T", "issued": {"date-parts": [[%s]]}}`, parts))
		if work, err := d.Work(t.Context(), doi); err != nil || work.Date != want {
			t.Errorf("%s: %+v, %v", parts, work, err)
		}
	}
}
