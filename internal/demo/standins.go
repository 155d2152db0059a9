package demo

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/datagate/datagate/internal/demo/standin"
)

const sampleDOI = "10.5555/sample.00042"

// samplePaperDOI matches the DOIs of the sample papers, which must be registered to get their collections.
var samplePaperDOI = regexp.MustCompile(`^10\.5555/paper\.\d$`)

// The stand-in for DataCite has one account.
const sampleUser, samplePassword = "SAMPLE.ARCHIVE", "sample"

func writeHandle(w http.ResponseWriter, target string) {
	const value = `{"index": 1, "type": "URL", "data": {"format": "string", "value": %q}}`
	fmt.Fprintf(w, `{"responseCode": 1, "values": [`+value+`]}`, target)
}

// standIns plays doi.org, DataCite, the VO registry and a station service, so that the
// demo never leaves this computer. It declines to speak for real DOIs.
func standIns(site, gateway string) http.Handler {
	mux := http.NewServeMux()
	dataCite := &standin.DataCite{User: sampleUser, Password: samplePassword, Prefix: "10.5555"}
	networks := &standin.DataCite{User: sampleUser, Password: samplePassword, Prefix: networkPrefix}
	mux.Handle("GET /dois", dataCite)
	mux.Handle("/dois/", dataCite)
	mux.Handle("/dois/"+networkPrefix+"/", networks)
	mux.Handle("GET /api/handles/"+networkPrefix+"/", networks)
	mux.HandleFunc("GET /fdsnws/station/1/query", stationService)
	mux.HandleFunc("GET /api/handles/{doi...}", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		doi := strings.ToLower(r.PathValue("doi"))
		switch {
		case doi == sampleDOI:
			writeHandle(w, site+"/data/sample-00042")
		case samplePaperDOI.MatchString(doi):
			writeHandle(w, site+"/data/sample-paper")
		case strings.HasPrefix(doi, "10.5555/"):
			dataCite.ServeHTTP(w, r)
		default:
			const message = "(the demo's stand-in for doi.org knows only its sample prefixes)"
			http.Error(w, `{"responseCode": 301, "message": "`+message+`"}`, http.StatusBadRequest)
		}
	})
	mux.HandleFunc("GET /"+sampleDOI, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/vnd.citationstyles.csl+json")
		fmt.Fprint(w, `{"title": "Sample observation 42 (a stand-in)", "author": [{"literal": "Sample Observatory"}], `+
			`"issued": {"date-parts": [[2026]]}, "type": "dataset"}`)
	})
	mux.HandleFunc("POST /tap/sync", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `<VOTABLE><RESOURCE><INFO name="QUERY_STATUS" value="ERROR">`+
			`the demo's stand-in for the registry holds no records</INFO></RESOURCE></VOTABLE>`)
	})
	mux.HandleFunc("GET /data/{dataset}", landing("DOI", gateway))
	return mux
}
