package admin

import (
	"context"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/remote/remotetest"
	"github.com/datagate/datagate/internal/cli/terminal"
)

type answers = remotetest.Answers

const xray = `{"id": "XRAY", "state": "approved", "name": "X-ray Archive", "facilities": ["Sa.CXO"], "version": 2,
	"verifier": {"url": "https://a.example/v", "protocol": "soap"}, "last_good_at": "2026-01-02T03:04:05Z",
	"flag": "its address changed", "waiting": [{"reason": "a new claim"}], "refused": [{"reason": "an old claim"}],
	"problems": [{"message": "no answer"}, {"warning": true, "line": 3, "message": "odd"}]}`

func TestCenters(t *testing.T) {
	remotetest.Run(t, []remotetest.Case{{
		Name:    "the list says what needs attention",
		Answers: answers{"GET /centers": `{"centers": [` + xray + `, {"id": "NEW", "state": "pending"}]}`},
		Run:     remotetest.Printing(Centers, PrintCenters),
		Prints:  []string{"XRAY approved waiting, flagged, failing X-ray Archive NEW pending"},
	}, {
		Name:    "one center, whose id is escaped",
		Answers: answers{"GET /centers/X%2FRAY": xray},
		Run:     remotetest.PrintingOf(Center, "X/RAY", PrintCenter),
		Prints: []string{
			"serves Sa.CXO service https://a.example/v (soap) profile a file (version 2, read 2026-01-02 03:04 UTC)",
			"waiting a new claim rejected an old claim error no answer warning line 3: odd",
		},
	}, {
		Name:    "register",
		Answers: answers{"POST /centers": xray},
		Run:     remotetest.PrintingOf(Register, "https://a.example/p.xml", PrintCenter),
		Sends:   `{"profile_url":"https://a.example/p.xml"}`,
	}, {
		Name:    "add a file",
		Files:   map[string]string{"p.xml": "<datacenter/>"},
		Answers: answers{"POST /centers": xray},
		Run:     remotetest.PrintingOf(Add, "p.xml", PrintCenter),
		Sends:   "POST /centers <datacenter/>",
	}, {
		Name:   "add a missing file",
		Run:    remotetest.PrintingOf(Add, "p.xml", PrintCenter),
		Prints: []string{"p.xml: no such file"}, Code: exit.Usage,
	}, {
		Name:    "suspend",
		Answers: answers{"POST /centers/XRAY/suspend": xray},
		Run: remotetest.Printing(func(ctx context.Context, c *remote.Client) (api.Center, error) {
			return Decide(ctx, c, "XRAY", "suspend", api.Decision{Reason: "hijacked"})
		}, PrintCenter),
		Sends: `{"reason":"hijacked"}`,
	}, {
		Name:    "harvest",
		Answers: answers{"POST /centers/XRAY/harvest": xray},
		Run:     remotetest.PrintingOf(Harvest, "XRAY", PrintCenter),
		Prints:  []string{"id XRAY state approved"},
	}, {
		Name:    "versions",
		Answers: answers{"GET /centers/XRAY/versions": `{"versions": [{"fetched_at": "2026-01-02T03:04:05Z"}]}`},
		Run:     remotetest.PrintingOf(Versions, "XRAY", PrintVersions),
		Prints:  []string{"VERSION FETCHED 0 2026-01-02 03:04 UTC"},
	}, {
		Name:    "facilities",
		Answers: answers{"GET /facilities": `{"facilities": [{"id": "Sa.CXO", "centers": ["A", "B"]}]}`},
		Run:     remotetest.Printing(Facilities, PrintFacilities),
		Prints:  []string{"Sa.CXO A, B"},
	}, {
		Name:    "the audit trail names its next page",
		Answers: answers{"GET /audit?before=9&center=A": `{"events": [{"id": 8, "action": "approved"}], "before": 8}`},
		Run: remotetest.Printing(func(ctx context.Context, c *remote.Client) (api.Audit, error) {
			return Audit(ctx, c, "A", 9)
		}, PrintAudit),
		Prints: []string{"approved For earlier events, add --before 8."},
	}})
}

func TestTokens(t *testing.T) {
	remotetest.Run(t, []remotetest.Case{{
		Name:    "list",
		Answers: answers{"GET /tokens": `{"tokens": [{"name": "ann"}, {"name": "bot", "repository": "cda"}]}`},
		Run:     remotetest.Printing(Tokens, PrintTokens),
		Prints:  []string{"ann everything", "bot cda"},
	}, {
		Name:    "create",
		Answers: answers{"POST /tokens": `{"name": "bot", "token": "s3cret"}`},
		Run: remotetest.Printing(func(ctx context.Context, c *remote.Client) (api.CreatedToken, error) {
			return CreateToken(ctx, c, "bot", "cda")
		}, PrintCreatedToken),
		Prints: []string{"s3cret"}, Sends: `{"name":"bot","repository":"cda"}`,
	}, {
		Name:    "revoke",
		Answers: answers{"DELETE /tokens/bot": "204"},
		Run:     remotetest.PrintingOf(RevokeToken, "bot", terminal.PrintMessage),
		Prints:  []string{"The token bot is revoked."},
	}})
}
