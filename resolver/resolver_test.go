package resolver_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

func ExampleResolver_Resolve() {
	v, _ := verifier.New(verifier.Options{})
	defer v.Close()
	// A browser that follows ...?ADS/Sa.ROSAT#X/701576n00 sends only this much.
	outcome, _ := resolver.New(v, nil).Resolve(context.Background(),
		resolver.Request{Path: "/dv/DataResolver.cgi", Query: "ADS/Sa.ROSAT"})
	fmt.Println(outcome.Page, resolver.Complete(outcome.Result.Input, "X/701576n00"))
	// Output: recover ADS/Sa.ROSAT#X/701576n00
}

func TestComplete(t *testing.T) {
	for _, c := range [][3]string{
		{"ADS/Sa.CXO", " #obs/1 ", "ADS/Sa.CXO#obs/1"},
		{"ADS/Sa.CXO", "obs%2F%C3%A9?a", "ADS/Sa.CXO#obs/é?a"},
		{"ADS/Sa.CXO", "ads/sa.cxo#obs/1", "ADS/sa.cxo#obs/1"},
		{"ADS/Sa.CXO", "10.1/other", "ADS/Sa.CXO#10.1/other"},
		{"ivo://eso.org/ID?a%20b", "c", "ivo://eso.org/ID?a%20b#c"},
		{"10.1002/x;2-", "", "10.1002/x;2-#"},
	} {
		if got := resolver.Complete(c[0], c[1]); got != c[2] {
			t.Errorf("%q: %q", c, got)
		}
	}
}
