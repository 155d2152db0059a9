// Command verifydoi shows how another module uses datagate. It verifies
// identifiers alone (alone.go) or through a gateway (gateway.go), and has a
// source of its own (shelf.go).
//
//	go run . 10.25574/00927 'ADS/Shelf#plate/1'
//	go run . -gateway https://gateway.example 10.25574/00927
package main

import (
	"context"
	"flag"
	"fmt"
	"log"

	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/sources"
)

func main() {
	gateway := flag.String("gateway", "", "`URL` of a gateway to ask, in place of doi.org")
	flag.Parse()

	var results []verifier.Result
	var err error
	if *gateway == "" {
		results, err = verifyAlone(context.Background(), sources.Options{}, flag.Args()...)
	} else {
		results, err = verifyThrough(context.Background(), *gateway, flag.Args()...)
	}
	if err != nil {
		log.Fatal(err)
	}
	for _, result := range results {
		fmt.Println(describe(result))
	}
}

func describe(result verifier.Result) string {
	text := fmt.Sprintf("%s is %s", result.Input, result.Status)
	for _, location := range result.Locations {
		text += " at " + location.URL
	}
	return text
}
