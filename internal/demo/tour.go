package demo

import (
	"fmt"
	"io"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/web"
)

func tour() []web.Example {
	link := func(id, explanation string) web.Example {
		return web.Example{Label: id, Explanation: explanation, Path: "/resolve/" + identifier.Escape(id)}
	}
	return []web.Example{
		link("ADS/Sa.HST#U32L0104T", "One archive holds it, so you go straight to the data."),
		link("ADS/Sa.CXO#obs/00927", "An archive and its mirror hold it, so you get a menu."),
		{
			Label: "DataResolver.cgi?ADS/Sa.ROSAT#X/701576n00", Path: "/dv/DataResolver.cgi?ADS/Sa.ROSAT#X/701576n00",
			Explanation: `A link as journals printed it, with a raw "#". It still reaches the data.`,
		},
		link("ivo://optical.example/spectra?2026/0042", "A Virtual Observatory identifier that an archive claims."),
		link("ADS/Sa.CX0#obs/05285", "A mistyped facility. The gateway suggests a dataset that exists."),
	}
}

func printTour(out io.Writer, base, token string) {
	fmt.Fprintf(out, "The demo is running at %s, with three sample data centers.\n\nIn a browser:\n", base)
	for _, example := range tour() {
		fmt.Fprintf(out, "\n  %s\n  %s%s\n", example.Explanation, base, example.Path)
	}
	fmt.Fprintf(out, `
In another terminal:

  go run ./cmd/datagate verify --server %[1]s 'ADS/Sa.CXO#obs/927' 'ADS/Sa.HST#none'
  curl '%[1]s/api/v1/verify?id=ADS/Sa.CXO%%23obs/00927'

To review centers, sign in at %[1]s/admin with the token %[2]s

Press Ctrl-C to stop. Nothing is kept.
`, base, token)
}
