package sources_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/netip"

	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/sources"
)

var loopback = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}

// doiStandIn plays doi.org, and knows one DOI.
func doiStandIn(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path != "/api/handles/10.5555/927" {
		http.Error(w, `{"responseCode": 100}`, http.StatusNotFound)
		return
	}
	fmt.Fprint(w, `{"responseCode": 1, "values": [
		{"index": 1, "type": "URL", "data": {"format": "string", "value": "https://archive.example/927"}}]}`)
}

func Example() {
	standIn := httptest.NewServer(http.HandlerFunc(doiStandIn))
	defer standIn.Close()

	// With sources.Options{}, this asks the real doi.org.
	set := sources.New(sources.Options{HandleURL: standIn.URL, AllowNetworks: loopback})
	defer set.Close()
	v, err := verifier.New(verifier.Options{})
	if err != nil {
		panic(err)
	}
	defer v.Close()
	v.SetDirectory([]verifier.Provider{set.DOI()}, nil)

	results, err := v.Verify(context.Background(), verifier.Request{Inputs: []string{"doi:10.5555/927", "10.5555/0"}})
	if err != nil {
		panic(err)
	}
	fmt.Println(results[0].Status, results[0].Locations[0].URL)
	fmt.Println(results[1].Status)
	// Output:
	// known https://archive.example/927
	// unknown
}

func ExampleSet_Center() {
	standIn := httptest.NewServer(http.HandlerFunc(doiStandIn))
	defer standIn.Close()

	// This center runs no service. One rule leads from its identifiers to DOIs.
	profile, _, err := profiles.Parse([]byte(`<datacenter>
		<id>XRAY</id> <name>X-ray Archive</name> <description>Observations.</description>
		<maintainer>Operations</maintainer> <email>help@archive.example</email>
		<rule facility="Sa.XRAY" match="obs/(\d+)" doi="10.5555/{1}"/>
	</datacenter>`), "")
	if err != nil {
		panic(err)
	}
	set := sources.New(sources.Options{HandleURL: standIn.URL, AllowNetworks: loopback})
	defer set.Close()
	v, err := verifier.New(verifier.Options{})
	if err != nil {
		panic(err)
	}
	defer v.Close()
	v.SetDirectory([]verifier.Provider{set.Center(profile), set.DOI()}, nil)

	results, err := v.Verify(context.Background(), verifier.Request{Inputs: []string{"ADS/Sa.XRAY#obs/927"}})
	if err != nil {
		panic(err)
	}
	fmt.Println(results[0].Status, results[0].CiteAs)
	// Output: known https://doi.org/10.5555/927
}
