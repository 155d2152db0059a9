package verifier_test

import (
	"context"
	"fmt"
	"log"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

// holdings is a source that has the URL of each dataset, by the dataset's own id.
type holdings map[string]string

func (h holdings) Ask(_ context.Context, ids []identifier.ID) ([]verifier.Reply, error) {
	var replies []verifier.Reply
	for _, id := range ids {
		reply := verifier.Reply{Input: id.String(), Status: verifier.Unknown}
		if url, found := h[id.Local()]; found {
			reply.Status = verifier.Known
			reply.URLs = []string{url}
		}
		replies = append(replies, reply)
	}
	return replies, nil
}

// A verifier with a source of your own.
func ExampleSource() {
	chandra, err := identifier.ParseScope("Sa.CXO")
	if err != nil {
		log.Fatal(err)
	}
	v, err := verifier.New(verifier.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer v.Close()
	v.SetDirectory([]verifier.Provider{{
		Name:   "CDA",
		Claims: []identifier.Scope{chandra},
		Source: holdings{"obs/927": "https://archive.example/927"},
	}}, nil)

	request := verifier.Request{Inputs: []string{"ADS/Sa.CXO#obs/927", "ADS/Sa.CXO#obs/927."}}
	results, err := v.Verify(context.Background(), request)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(results[0].Status, "at", results[0].Locations[0].URL)
	fmt.Println(results[1].Status, "but try", results[1].Suggestion)
	// Output:
	// known at https://archive.example/927
	// unknown but try ADS/Sa.CXO#obs/927
}

func ExampleCleanLocation() {
	fmt.Println(verifier.CleanLocation("HTTPS://Archive.example:443/obs 927"))
	_, err := verifier.CleanLocation("file:///data/927")
	fmt.Println(err)
	// Output:
	// https://archive.example/obs%20927 <nil>
	// it does not start with http://, https:// or ftp://
}
