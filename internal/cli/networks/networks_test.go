package networks

import (
	"context"
	"os"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/remote/remotetest"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/fdsn"
)

type (
	answers = remotetest.Answers
	work    = func(context.Context, *remote.Client, terminal.Output) error
)

const geofon = `{"id": "GE", "state": "approved", "version": 2,
	"network": {"code": "GE", "name": "GEOFON", "doi": "10.5555/GE"},
	"changes": [{"field": "title", "proposed": "Geofon"}], "warnings": ["no dates"],
	"verdict": {"status": "known", "notes": ["an alias"], "metadata": {"title": "GEOFON Network"}}}`

func inventory(network string) string {
	return `<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.1">
<Source>test</Source><Created>2020-01-01T00:00:00Z</Created>
<Network code="GE">` + network + `</Network>
</FDSNStationXML>`
}

func TestListShowAndSubmit(t *testing.T) {
	remotetest.Run(t, []remotetest.Case{{
		Name:    "list",
		Answers: answers{"GET /networks": `{"networks": [` + geofon + `, {"id": "II", "proposed": {"name": "IDA"}}]}`},
		Run:     remotetest.Printing(List, PrintList),
		Prints:  []string{"GE approved 10.5555/GE GEOFON II IDA"},
	}, {
		Name:    "show",
		Answers: answers{"GET /networks/GE": geofon},
		Run:     remotetest.PrintingOf(Get, "GE", Print),
		Prints:  []string{"proposed title: (none) → Geofon", "its DOI known; an alias", "warning no dates"},
	}, {
		Name:    "an empty DOI is sent, since it removes one",
		Answers: answers{"POST /networks": geofon},
		Run: remotetest.Printing(func(ctx context.Context, c *remote.Client) (api.NetworkCase, error) {
			return SubmitDOI(ctx, c, DOISubmission{Code: "GE", ReplaceDOI: true})
		}, Print),
		Sends: `{"code":"GE","doi":"","replace_doi":true}`,
	}, {
		Name:   "a network without --doi is taken for a file",
		Run:    remotetest.PrintingOf(SubmitFile, "GE", Print),
		Prints: []string{"give a JSON file, or a network and its --doi"}, Code: exit.Usage,
	}})
}

func TestImportGoesOnAfterAnUnreadableFile(t *testing.T) {
	remotetest.Run(t, []remotetest.Case{{
		Name:    "a dry run",
		Files:   map[string]string{"map.txt": "GE,doi:10.5555/GE\n"},
		Answers: answers{"POST /networks/imports?dry_run=true": `{"results": [{"effect": "created"}]}`},
		Run: func(ctx context.Context, c *remote.Client, out terminal.Output) error {
			return Import(ctx, c, out, []string{"none.txt", "map.txt"}, fdsn.ReadOptions{}, true)
		},
		Prints: []string{"unreadable none.txt", "1 created", "nothing was stored"},
		Sends:  "map.txt, line 1", Code: exit.Usage,
	}})
}

func TestCite(t *testing.T) {
	cite := func(file string, names ...string) work {
		return func(ctx context.Context, c *remote.Client, out terminal.Output) error {
			list, err := Citations(ctx, c, names, file)
			if err != nil {
				return err
			}
			return PrintCitations(out, list, "fdsn")
		}
	}
	remotetest.Run(t, []remotetest.Case{{
		Name:    "from StationXML",
		Files:   map[string]string{"a.xml": inventory("")},
		Answers: answers{"POST /citations?networks=": `{"citations": [{"fdsn": "GFZ (1993): GEOFON."}]}`},
		Run:     cite("a.xml"), Prints: []string{"GFZ (1993): GEOFON."}, Sends: `code="GE"`,
	}, {
		Name: "neither names nor a file", Run: cite(""), Prints: []string{"give either"}, Code: exit.Usage,
	}, {
		Name: "both", Run: cite("a.xml", "GE"), Prints: []string{"give either"}, Code: exit.Usage,
	}, {
		Name:    "an outage",
		Answers: answers{"GET /citations?networks=GE+II": `{"citations": [{"fdsn": "x"}, {"unavailable": true}]}`},
		Run:     cite("", "GE", "II"), Code: exit.Unavailable,
	}, {
		Name:    "no citation outranks an outage",
		Answers: answers{"GET /citations?networks=GE+II": `{"citations": [{"unavailable": true}, {}]}`},
		Run:     cite("", "GE", "II"), Code: exit.Wrong,
	}})
}

func TestAnnotate(t *testing.T) {
	annotate := func(mappingFile string) work {
		return func(ctx context.Context, c *remote.Client, out terminal.Output) error {
			var mapping fdsn.Mapping
			var err error
			if mappingFile == "" {
				mapping, err = GatewayMapping(ctx, c)
			} else {
				mapping, err = FileMapping(out, mappingFile, fdsn.ReadOptions{})
			}
			if err != nil {
				return err
			}
			input, err := os.Open("a.xml")
			if err != nil {
				return err
			}
			defer input.Close()
			return Annotate(out, out, "a.xml", input, mapping)
		}
	}
	remotetest.Run(t, []remotetest.Case{{
		Name:  "from a file",
		Files: map[string]string{"a.xml": inventory(""), "map.txt": "GE,doi:10.5555/GE\n"},
		Run:   annotate("map.txt"), Prints: []string{`<Identifier type="DOI">10.5555/GE</Identifier>`, "a.xml:3: GE: "},
	}, {
		Name:    "a conflict with the gateway",
		Files:   map[string]string{"a.xml": inventory(`<Identifier type="DOI">10.5555/other</Identifier>`)},
		Answers: answers{"GET /networks": `{"networks": [` + geofon + `]}`},
		Run:     annotate(""), Prints: []string{">10.5555/other<"}, Code: exit.Wrong,
	}, {
		Name:    "a gateway that is down",
		Answers: answers{"GET /networks": "503 stopping"},
		Run:     annotate(""), Prints: []string{"or a file (--mapping): stopping"}, Code: exit.Unavailable,
	}})
}
