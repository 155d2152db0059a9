package regtap

import (
	"bytes"
	"fmt"
	"html"
	"net/http"
	"net/netip"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

func table(fields string, rows ...[]string) string {
	text := `<VOTABLE><RESOURCE type="results"><INFO name="QUERY_STATUS" value="OK"/><TABLE>`
	for field := range strings.FieldsSeq(fields) {
		text += `<FIELD name="` + field + `" datatype="char" arraysize="*"/>`
	}
	text += "<DATA><TABLEDATA>"
	for _, row := range rows {
		text += "<TR>"
		for _, cell := range row {
			text += "<TD>" + html.EscapeString(cell) + "</TD>"
		}
		text += "</TR>"
	}
	return text + "</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>"
}

const failure = `<VOTABLE><RESOURCE><INFO name="QUERY_STATUS" value="ERROR">the database is away</INFO>` +
	`</RESOURCE></VOTABLE>`

// observatory is a registry and the services that it lists, on one server.
type observatory struct {
	t    *testing.T
	site string
	// services has each resource's standards, and servedBy its relationship.
	services map[string][]string
	servedBy map[string]string
	// answers are by path: /registry/sync, /datalink, /tap/sync and /ssa.
	answers   map[string]string
	queries   atomic.Int32
	lastAsked atomic.Value
	source    verifier.Source
}

func newObservatory(t *testing.T) *observatory {
	o := &observatory{t: t, services: map[string][]string{}, servedBy: map[string]string{}, answers: map[string]string{}}
	o.site = testenv.Serve(t, o.serve)
	client := fetch.New(fetch.Options{Timeout: time.Minute, Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}})
	t.Cleanup(client.Close)
	o.source = New(client.Polite(fetch.Manners{AtOnce: 4}), o.site+"/registry")
	return o
}

var queriedID = regexp.MustCompile(`ivoid='((?:[^']|'')*)'( AND relationship_type='isservedby')?$`)

func (o *observatory) serve(w http.ResponseWriter, r *http.Request) {
	if answer, given := o.answers[r.URL.Path]; given {
		o.lastAsked.Store(r.FormValue("ID") + r.FormValue("PUBDID") + r.FormValue("QUERY"))
		fmt.Fprint(w, answer)
		return
	}
	match := queriedID.FindStringSubmatch(r.FormValue("QUERY"))
	if r.URL.Path != "/registry/sync" || r.FormValue("LANG") != "ADQL" || match == nil {
		http.NotFound(w, r)
		return
	}
	o.queries.Add(1)
	ivoid := strings.ReplaceAll(match[1], "''", "'")
	var rows [][]string
	if match[2] != "" {
		for server := range strings.FieldsSeq(o.servedBy[ivoid]) {
			rows = append(rows, []string{server})
		}
		fmt.Fprint(w, table("related_id", rows...))
		return
	}
	for _, standard := range o.services[ivoid] {
		path, _, _ := strings.Cut(standard, "#")
		rows = append(
			rows,
			[]string{
				"A survey",
				"https://archive.example/info",
				"ivo://ivoa.net/std/" + standard,
				"std",
				o.site + "/" + path + "?",
			},
		)
	}
	fmt.Fprint(w, table("res_title reference_url standard_id intf_role access_url", rows...))
}

func (o *observatory) want(input, want string) {
	o.t.Helper()
	id, _ := identifier.Parse(input)
	replies, err := o.source.Ask(o.t.Context(), []identifier.ID{id})
	got := fmt.Sprint("error: ", err)
	if err == nil {
		reply := verifier.Match([]identifier.ID{id}, replies)[0]
		got = fmt.Sprint(reply.Status, " ", reply.URLs, " ", reply.Note)
	}
	if !regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(want), "…", ".*")).MatchString(got) {
		o.t.Errorf("%s: %s\nwant %s", input, got, want)
	}
}

func TestRecordedRegistry(t *testing.T) {
	o := newObservatory(t)
	o.answers["/registry/sync"] = string(testenv.Sample(t, "ivoa/regtap/multi-interface.xml"))
	o.want("ivo://org.gavo.dc/flashheros/q/ssa", "known [http://dc.zah.uni-heidelberg.de/flashheros/q/ssa/info]")
	o.answers["/registry/sync"] = string(testenv.Sample(t, "ivoa/regtap/capabilities.xml"))
	o.want("ivo://org.gavo.dc/tap", "error: …not a VOTable")
}

func TestRecordedDataLink(t *testing.T) {
	const id = "ivo://org.gavo.dc/~?flashheros/data/ca90/f0011.mt"
	o := newObservatory(t)
	o.services["ivo://org.gavo.dc/~"] = []string{"ssa", "datalink#links-1.1"}
	o.answers["/datalink"] = string(testenv.Sample(t, "ivoa/dal/datalink.xml"))
	o.want(id, "known [http://dc.zah.uni-heidelberg.de/getproduct/flashheros/data/ca90/f0011.mt]")
	if o.lastAsked.Load() != id {
		t.Errorf("asked for %s", o.lastAsked.Load())
	}
	o.want(id+"x", "unavailable…gave no link")
}

func TestRecordedObsCore(t *testing.T) {
	const id = "ivo://cadc.nrc.ca/MACHO?54150/cal054150r"
	o := newObservatory(t)
	o.services["ivo://cadc.nrc.ca/macho"] = []string{"tap#aux"}
	// The recording's rows lead to DataLink documents, which are kept on loopback.
	o.answers["/tap/sync"] = string(
		bytes.ReplaceAll(
			testenv.Sample(t, "ivoa/dal/datalink-obscore.xml"),
			[]byte("https://www.cadc-ccda.hia-iha.nrc-cnrc.gc.ca"),
			[]byte(o.site),
		),
	)
	o.want(id, "unavailable…it has the dataset, but its DataLink gives no link")
	if asked := o.lastAsked.Load().(string); !strings.HasSuffix(asked, "obs_publisher_did='"+id+"'") {
		t.Errorf("asked %s", asked)
	}
	o.answers["/caom2ops/datalink"] = table(
		"ID access_url semantics",
		[]string{"other", "https://archive.example/54150.fits", "#this"},
	)
	o.want(id, "known [https://archive.example/54150.fits]")
}

func TestRecordedSSAP(t *testing.T) {
	const resource = "ivo://jhu/sdss/dr6/spec/2.5"
	o := newObservatory(t)
	o.services[resource] = []string{"ssa"}
	o.answers["/ssa"] = string(testenv.Sample(t, "ivoa/dal/ssa-result.xml"))
	o.want(
		resource+"#80442261170552832",
		"known [http://vaosa-vm1.aoc.nrao.edu/ivoa-dal/JhuSsapServlet?REQUEST=getData&FORMAT=votable"+
			"&PubDID=ivo%3A%2F%2Fjhu%2Fsdss%2Fdr6%2Fspec%2F2.5%2380442261170552832]",
	)
	o.want(resource+"#1", "unavailable…about other datasets")
}

func TestWhatCanAndCannotBeSaid(t *testing.T) {
	o := newObservatory(t)
	o.services["ivo://abc/plain"] = []string{"conesearch"}
	o.services["ivo://abc/o'links"] = []string{"datalink#links-1.0"}
	o.services["ivo://abc/tap"] = []string{"tap"}
	o.want("ivo://abc/none?1", "unknown…no active resource")
	o.want("ivo://ABC/Plain", "known [https://archive.example/info]")
	o.want(
		"ivo://abc/plain?1",
		`unavailable [] the resource "A survey" exists, and https://archive.example/info is its page, but it has no`,
	)

	const id = "ivo://abc/o'links?'--"
	o.answers["/datalink"] = table("ID access_url error_message", []string{id, "", "NotFoundFault: no"})
	o.want(id, "unknown…do not have this dataset")
	before := o.queries.Load()
	o.answers["/datalink"] = table("ID access_url error_message", []string{id, "", "TransientFault: later"})
	if o.want(id, "unavailable…https://archive.example/info…TransientFault"); o.queries.Load() != before {
		t.Error("the registry was asked again at once")
	}

	o.services["ivo://abc/served"], o.servedBy["ivo://abc/served"] = []string{
		"datalink#links-1.0",
	}, "ivo://abc/gone ivo://abc/tap"
	const served = "ivo://abc/served?X'--"
	o.answers["/datalink"] = table("ID access_url error_message", []string{served, "", "NotFoundFault: no"})
	o.answers["/tap/sync"] = failure
	o.want(served, "unavailable…ObsCore…the database is away")
	o.answers["/tap/sync"] = table("access_url access_format")
	o.want(served, "unknown")
	o.answers["/tap/sync"] = table("access_url access_format", []string{"https://archive.example/x", "image/fits"})
	if o.want(served, "known [https://archive.example/x]"); !strings.HasSuffix(o.lastAsked.Load().(string),
		"='ivo://abc/served?X''--'") {
		t.Errorf("asked %s", o.lastAsked.Load())
	}

	o.answers["/registry/sync"] = table("other columns")
	o.want("ivo://abc/new", "error: …not the one asked for")
	o.answers["/registry/sync"] = failure
	o.want("ivo://abc/new", "error: …the database is away")
}

func TestAPanicIsAnError(t *testing.T) {
	id, _ := identifier.Parse("ivo://abc/d")
	_, err := New(nil, "http://127.0.0.1").Ask(t.Context(), []identifier.ID{id}) // the nil client panics
	if err == nil || !strings.Contains(err.Error(), "internal error") {
		t.Errorf("error %v", err)
	}
}
