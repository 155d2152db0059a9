package wsdl_test

import (
	"fmt"
	"log"

	"github.com/datagate/datagate/wsdl"
)

// A data center reads a call and answers it, and the caller reads the answer.
func Example() {
	const call = `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body>
		<verify xmlns="http://ads.harvard.edu/DataVerifier"><identifier>ADS/Sa.CXO#obs/927</identifier></verify>
	</Body></Envelope>`
	request, err := wsdl.DecodeRequest([]byte(call), "")
	if err != nil {
		log.Fatal(err)
	}
	answer := request.EncodeResponse([]*wsdl.Item{
		{Input: request.Identifiers[0], Result: wsdl.ResultKnown, Url: "https://archive.example/927"},
	})

	items, err := wsdl.DecodeResponse(answer, "")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(items[0].Input, items[0].Result, items[0].Url)
	// Output: ADS/Sa.CXO#obs/927 1 https://archive.example/927
}
