package webtest

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

// World is everything outside the gateway, on one loopback server:
//
//   - /profile.xml is the profile of the center CDA, which serves ADS/Sa.CXO.
//   - /verify is that center's REST service. It holds every identifier that starts
//     with ADS/Sa.CXO#obs/, at /data. One that ends in "twice" is at /mirror too.
//   - /api/handles/ is doi.org. It knows every DOI that starts with 10.1234/, at /owner.
type World struct {
	URL string
	// CenterCalls counts the calls of the center's service.
	CenterCalls atomic.Int32
}

func newWorld(t *testing.T) *World {
	world := new(World)
	router := http.NewServeMux()
	router.HandleFunc("/profile.xml", world.profile)
	router.HandleFunc("/verify", world.verify)
	router.HandleFunc("/api/handles/", world.handle)
	world.URL = testenv.Serve(t, router.ServeHTTP)
	return world
}

// Profile is the center's profile, with [WorldURL] in it.
const Profile = `<datacenter><id>CDA</id><name>X-ray Archive</name><description>All X-ray data.</description>
<maintainer>Operations</maintainer><email>private@archive.example</email>
<verifier protocol="rest">` + WorldURL + `/verify</verifier>
<facilities><item>Sa.CXO</item></facilities><example>ADS/Sa.CXO#obs/1</example></datacenter>`

// WorldURL stands for the [World]'s URL in a [Step].
const WorldURL = "WORLD_URL"

func (world *World) expand(text string) string { return strings.ReplaceAll(text, WorldURL, world.URL) }

func (world *World) profile(w http.ResponseWriter, _ *http.Request) {
	respond.Bytes(w, http.StatusOK, "application/xml", []byte(world.expand(Profile)))
}

func (world *World) verify(w http.ResponseWriter, r *http.Request) {
	world.CenterCalls.Add(1)
	call, err := receive.VerifyRequest(r)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	var response api.VerifyResponse
	for _, id := range call.Identifiers {
		result := verifier.Result{Input: id, Status: verifier.Unknown}
		if strings.HasPrefix(id, "ADS/Sa.CXO#obs/") {
			result.Status = verifier.Known
			result.Locations = []verifier.Location{{URL: world.URL + "/data"}}
			if strings.HasSuffix(id, "twice") {
				result.Locations = append(result.Locations, verifier.Location{URL: world.URL + "/mirror"})
			}
		}
		response.Results = append(response.Results, result)
	}
	respond.JSON(w, http.StatusOK, response)
}

func (world *World) handle(w http.ResponseWriter, r *http.Request) {
	if !strings.HasPrefix(r.URL.Path, "/api/handles/10.1234/") {
		http.Error(w, `{"responseCode": 100}`, http.StatusNotFound)
		return
	}
	fmt.Fprintf(w, `{"responseCode": 1, "values": [{"index": 1, "type": "URL",
		"data": {"format": "string", "value": %q}}]}`, world.URL+"/owner")
}
