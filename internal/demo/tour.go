package demo

import (
	"fmt"
	"io"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/web"
)

// tour returns the examples that the demo prints, and shows on its home page.
func tour(base, mirror string) []web.Example {
	link := func(id, explanation string) web.Example {
		return web.Example{Label: id, Explanation: explanation, URL: base + "/resolve/" + identifier.Escape(id)}
	}
	return []web.Example{
		link("ADS/Sa.HST#U32L0104T", "One archive holds it, so you go straight to the data."),
		link("ADS/Sa.CXO#obs/00927", "An archive and its mirror hold it, so you get a menu."),
		{
			Label:       "DataResolver.cgi?ADS/Sa.ROSAT#X/701576n00",
			URL:         base + "/dv/DataResolver.cgi?ADS/Sa.ROSAT#X/701576n00",
			Explanation: `A link as journals printed it, with a raw "#". It still reaches the data.`,
		},
		link("ivo://optical.example/spectra?2026/0042", "A Virtual Observatory identifier that an archive claims."),
		link("ADS/Sa.CX0#obs/05285", "A mistyped facility. The gateway suggests a dataset that exists."),
		link(sampleDOI, "A DOI, verified at a local stand-in for doi.org."),
		{
			Label: "ADS/Sa.Sample#Obs/042", URL: base + "/resolve/ADS/Sa.Sample%23Obs/042?menu=1",
			Explanation: "A legacy identifier that a rule leads to that DOI, which is then the form to cite.",
		},
		{
			Label: "10.5555/obs.00101", URL: base + "/records/10.5555/obs.00101",
			Explanation: "An observation's landing page, with its footprint and its provenance.",
		},
		{
			Label: samplePaper, URL: base + "/articles/" + samplePaper,
			Explanation: "A paper's page, with the datasets that it uses. " +
				"Their DOIs are minted at a stand-in for DataCite.",
		},
		{
			Label: "Sample X-ray Archive", URL: base + "/repositories/sample",
			Explanation: "How an archive's datasets are cited and used.",
		},
		{
			Label: "A cone across RA 0", URL: base + "/search?ra=0&dec=12&radius=0.3",
			Explanation: "Search a small archive by sky position, words, time or wavelength.",
		},
		{
			Label: "Network " + sampleNetwork, URL: base + "/network/detail/" + sampleNetwork + "/",
			Explanation: "A seismic network's page, with its stations on a map.",
		},
		{
			Label: "The mirror's switch", URL: mirror + switchPath,
			Explanation: "Take the stand-in mirror down and bring it back, and watch its links heal.",
		},
	}
}

func printTour(out io.Writer, examples []web.Example, base, token string) {
	fmt.Fprintf(out, "The demo is running at %s, with sample data centers and a stand-in for doi.org.\n\n", base)
	fmt.Fprint(out, "In a browser:\n")
	for _, example := range examples {
		fmt.Fprintf(out, "\n  %s\n  %s\n", example.Explanation, example.URL)
	}
	fmt.Fprintf(out, `
In another terminal:

  go run ./cmd/datagate verify --server %[1]s 'ADS/Sa.CXO#obs/927' 'ADS/Sa.HST#none'
  go run ./cmd/datagate verify --server %[1]s --metadata 'ADS/Sa.Sample#obs/42'
  curl '%[1]s/api/v1/verify?id=ADS/Sa.CXO%%23obs/00927'

To review centers, sign in at %[1]s/admin with the token %[2]s

Press Ctrl-C to stop. Nothing is kept.
`, base, token)
}
