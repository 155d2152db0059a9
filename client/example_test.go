package client_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/datagate/datagate/client"
	"github.com/datagate/datagate/verifier"
)

// gatewayStandIn plays a gateway that knows one DOI.
func gatewayStandIn() *httptest.Server {
	const known = `"input": "10.5555/927", "identifier": "10.5555/927", "status": "known",
		"cite_as": "https://doi.org/10.5555/927", "locations": [{"url": "https://archive.example/927"}]`
	mux := http.NewServeMux()
	answer := func(pattern, mediaType string, status int, body string) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", mediaType)
			w.WriteHeader(status)
			fmt.Fprintln(w, body)
		})
	}
	answer("POST /api/v1/verify", "application/x-ndjson", http.StatusOK,
		`{"index": 1, "input": "junk", "status": "invalid"} {"index": 0, `+known+`}`)
	answer("GET /resolve/10.5555/927", "application/json", http.StatusOK, `{`+known+`}`)
	answer("GET /resolve/", "application/problem+json", http.StatusTooManyRequests, `{"detail": "too many requests"}`)
	answer("POST /api/v1/check", "application/json", http.StatusOK,
		`{"results": [{`+known+`, "occurrences": [{"file": "paper.tex", "line": 1}]}]}`)
	return httptest.NewServer(mux)
}

func Example() {
	standIn := gatewayStandIn()
	defer standIn.Close()

	c, err := client.New(standIn.URL, client.Options{})
	if err != nil {
		panic(err)
	}
	defer c.Close()
	results, err := c.Verify(context.Background(), client.Request{Inputs: []string{"10.5555/927", "junk"}})
	if err != nil {
		panic(err)
	}
	for _, result := range results {
		fmt.Println(result.Input, "is", result.Status)
	}
	// Output:
	// 10.5555/927 is known
	// junk is invalid
}

func ExampleClient_Stream() {
	standIn := gatewayStandIn()
	defer standIn.Close()
	c, err := client.New(standIn.URL, client.Options{})
	if err != nil {
		panic(err)
	}
	defer c.Close()

	request := client.Request{Inputs: []string{"10.5555/927", "junk"}}
	err = c.Stream(context.Background(), request, func(index int, result verifier.Result) {
		fmt.Println("input", index, "is", result.Status)
	})
	if err != nil {
		panic(err)
	}
	// Output:
	// input 1 is invalid
	// input 0 is known
}

func ExampleClient_Resolve() {
	standIn := gatewayStandIn()
	defer standIn.Close()
	c, err := client.New(standIn.URL, client.Options{})
	if err != nil {
		panic(err)
	}
	defer c.Close()

	result, err := c.Resolve(context.Background(), "https://doi.org/10.5555/927")
	if err != nil {
		panic(err)
	}
	for _, location := range result.Locations {
		fmt.Println(location.URL)
	}
	// Output: https://archive.example/927
}

func ExampleClient_Check() {
	standIn := gatewayStandIn()
	defer standIn.Close()
	c, err := client.New(standIn.URL, client.Options{})
	if err != nil {
		panic(err)
	}
	defer c.Close()

	paper := client.File{Name: "paper.tex", Content: []byte(`\dataset[our data]{https://doi.org/10.5555/927}`)}
	checked, err := c.Check(context.Background(), client.Manuscript{Files: []client.File{paper}})
	if err != nil {
		panic(err)
	}
	for _, finding := range checked.Findings {
		place := finding.Occurrences[0]
		fmt.Printf("%s:%d: %s, cite as %s\n", place.File, place.Line, finding.Status, finding.CiteAs)
	}
	// Output: paper.tex:1: known, cite as https://doi.org/10.5555/927
}

func ExampleProblem() {
	standIn := gatewayStandIn()
	defer standIn.Close()
	c, err := client.New(standIn.URL, client.Options{})
	if err != nil {
		panic(err)
	}
	defer c.Close()

	_, err = c.Resolve(context.Background(), "10.5555/one-too-many")
	if problem, refused := errors.AsType[*client.Problem](err); refused {
		fmt.Println(problem.Status, problem.Detail)
	}
	// Output: 429 too many requests
}
