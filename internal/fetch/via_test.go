package fetch

import (
	"net/http"
	"testing"
)

func TestViaNamesTheGatewaysSoFar(t *testing.T) {
	header := http.Header{}
	SetVia(t.Context(), header)
	if len(header) != 0 {
		t.Errorf("without gateways: %v", header)
	}
	// Gateways of different versions must agree on a name, which is the start of the URL's SHA-256.
	SetVia(WithVia(t.Context(), []string{"first", GatewayName("abc")}), header)
	if got := header.Get(ViaHeader); got != "first, ba7816bf8f01cfea" {
		t.Errorf("got %q", got)
	}
}
