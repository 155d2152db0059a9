package records

import (
	"context"
	"io"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/remote/remotetest"
	"github.com/datagate/datagate/internal/cli/terminal"
)

type (
	answers = remotetest.Answers
	work    = func(context.Context, *remote.Client, terminal.Output) error
)

const (
	oneRepository   = `{"repositories": [{"id": "a", "prefix": "10.5555", "writable": true}]}`
	twoRepositories = `{"repositories": [{"id": "a", "prefix": "10.5555", "writable": true},
		{"id": "b", "prefix": "10.6666", "writable": true}, {"id": "c", "prefix": "10.7777"}]}`
	aRecord = `{"identifier": "10.5555/1", "state": "published", "revision": 4, "class": "observation",
		"titles": [{"title": "Sgr A*"}], "deposit": {"step": "refused", "problem": "no year"}}`
)

func TestChooseRepository(t *testing.T) {
	choose := remotetest.PrintingOf(ChooseRepository, "", func(w io.Writer, id string) error {
		_, err := io.WriteString(w, "chose "+id)
		return err
	})
	var cases []remotetest.Case
	for _, test := range []struct {
		name, list, prints string
		code               int
	}{
		{"the only one", oneRepository, "chose a", exit.OK},
		{"several", twoRepositories, "--repository: a, b", exit.Usage},
		{"none", `{}`, "the gateway has no repository", exit.Usage},
		{"none reached", `{"repositories": [{"id": "a"}]}`, "needs a token", exit.Usage},
	} {
		cases = append(cases, remotetest.Case{
			Name: test.name, Answers: answers{"GET /repositories": test.list},
			Run: choose, Prints: []string{test.prints}, Code: test.code,
		})
	}
	remotetest.Run(t, cases)
}

func TestOneRecord(t *testing.T) {
	remotetest.Run(t, []remotetest.Case{{
		Name:    "a refused deposit",
		Answers: answers{"GET /records/10.5555/1": aRecord},
		Run: func(ctx context.Context, c *remote.Client, out terminal.Output) error {
			return RecordStatus(ctx, c, out, "doi:10.5555/1")
		},
		Prints: []string{"title Sgr A*", "state published, revision 4", "deposit refused: no year"}, Code: exit.Wrong,
	}, {
		Name: "a history of two pages",
		Answers: answers{
			"GET /history/7?cursor=":  `{"entries": [{"actor": "ann"}], "cursor": "n"}`,
			"GET /history/7?cursor=n": `{"entries": [{"actor": "bob"}]}`,
		},
		Run: remotetest.PrintingOf(History, "7", PrintHistory), Prints: []string{"ann", "bob"},
	}, {
		Name:    "a FITS card",
		Answers: answers{"GET /records/1": aRecord},
		Run:     remotetest.PrintingOf(FITSCard, "1", PrintCard), Prints: []string{"DS_IDENT=", "10.5555/1"},
	}, {
		Name:    "no FITS card beyond ASCII",
		Answers: answers{"GET /records/1": `{"identifier": "10.5555/é"}`},
		Run:     remotetest.PrintingOf(FITSCard, "1", PrintCard), Prints: []string{"only ASCII"}, Code: exit.Usage,
	}, {
		Name:    "edit",
		Files:   map[string]string{"r.json": aRecord},
		Answers: answers{"PUT /records/10.5555/1": aRecord},
		Run:     remotetest.PrintingOf(Edit, "r.json", Print), Sends: aRecord,
	}, {
		Name:  "edit without a revision",
		Files: map[string]string{"r.json": `{"identifier": "10.5555/1"}`},
		Run:   remotetest.PrintingOf(Edit, "r.json", Print), Prints: []string{"one is missing"}, Code: exit.Usage,
	}, {
		Name:    "reprocess",
		Files:   map[string]string{"r.json": `{"version": "2"}`},
		Answers: answers{"POST /records/1/reprocess": aRecord},
		Run: remotetest.Printing(func(ctx context.Context, c *remote.Client) (catalog.Changed, error) {
			return Reprocess(ctx, c, "1", "r.json")
		}, Print),
		Sends: `{"version": "2"}`,
	}, {
		Name:    "delete",
		Answers: answers{"DELETE /records/1": "204"},
		Run:     remotetest.PrintingOf(Delete, "1", terminal.PrintMessage), Prints: []string{"The draft 1 is deleted."},
	}})
}

func TestListAndExport(t *testing.T) {
	pages := answers{
		"GET /repositories/a/records?limit=1000&state=": `{"cursor": "n", "records": [
			{"identifier": "10.5555/1", "state": "published"}, {"identifier": "10.5555/2", "state": "draft"}]}`,
		"GET /repositories/a/records?cursor=n&limit=1000&state=": `{"records": [
			{"identifier": "10.5555/GE", "class": "network"}]}`,
		"GET /records/10.5555/1": aRecord,
		"GET /records/10.5555/2": "404 deleted meanwhile",
	}
	remotetest.Run(t, []remotetest.Case{{
		Name: "the list has every page", Answers: pages,
		Run: remotetest.Printing(func(ctx context.Context, c *remote.Client) (api.Records, error) {
			return List(ctx, c, "a", "")
		}, PrintList),
		Prints: []string{"10.5555/1 published 10.5555/2 draft 10.5555/GE network"},
	}, {
		Name: "the export passes over networks and deleted drafts", Answers: pages,
		Run: func(ctx context.Context, c *remote.Client, out terminal.Output) error {
			exported, err := FetchExport(ctx, c, "a", "")
			if err != nil {
				return err
			}
			exported.PrintNotes(out)
			return exported.Write(out, false)
		},
		Prints: []string{"networks are left out (1)", "published (1), drafts (1)", "Sgr A*"},
	}})
}

func TestImport(t *testing.T) {
	files := map[string]string{"a.csv": "id,title\n1,One\n", ".hidden.csv": "id,title\n2,Two\n", "b.json": "{"}
	importing := func(options ImportOptions, paths ...string) work {
		options.Repository = "a"
		return func(ctx context.Context, c *remote.Client, out terminal.Output) error {
			return Import(ctx, c, out, paths, options)
		}
	}
	remotetest.Run(t, []remotetest.Case{{
		Name: "a folder with a broken file", Files: files,
		Answers: answers{
			"POST /repositories/a/imports?publish=true&dry_run=false&insist=true": `{"results": [{"effect": "created"}]}`,
		},
		Run:    importing(ImportOptions{Publish: true, Insist: true}, "."),
		Prints: []string{"unreadable b.json", "1 created, 0 updated"}, Sends: "a.csv, line 2", Code: exit.Usage,
	}, {
		Name: "a gateway that is down", Files: files,
		Answers: answers{"POST /repositories/a/imports?publish=false&dry_run=false": "503 stopping"},
		Run:     importing(ImportOptions{}, "a.csv"), Prints: []string{"datagate: stopping"}, Code: exit.Unavailable,
	}, {
		Name: "one identifier for two files", Files: files,
		Run:    importing(ImportOptions{Reading: intake.Options{Identifier: "10.5555/1"}}, "."),
		Prints: []string{"--identifier is for a single file"}, Code: exit.Usage,
	}})
}

func TestDepositAndAdopt(t *testing.T) {
	remotetest.Run(t, []remotetest.Case{{
		Name: "a preview of two pages",
		Answers: answers{
			"POST /repositories/a/deposits?dry_run=true&cursor=":  `{"deposits": [{"identifier": "x"}], "cursor": "n"}`,
			"POST /repositories/a/deposits?dry_run=true&cursor=n": `{"deposits": [{"xml": "<resource/>"}]}`,
		},
		Run: func(ctx context.Context, c *remote.Client, out terminal.Output) error {
			return PreviewDeposit(ctx, c, out, "a", deposit.Order{}, true)
		},
		Prints: []string{"<resource/> Records that would be sent to DataCite: 2."},
	}, {
		Name: "a queue that pauses",
		Answers: answers{
			"POST /repositories/a/deposits": `{"queued": 3}`,
			"GET /repositories/a/deposits": `{"state": "paused", "note": "wrong password", "test": true, "queued": 3,
				"not_deposited": 1, "seconds_left": 30010, "problems": [{"identifier": "x", "problem": "busy"}]}`,
		},
		Run: func(ctx context.Context, c *remote.Client, out terminal.Output) error {
			return Deposit(ctx, c, out, "a", deposit.Order{}, true)
		},
		Prints: []string{
			"Records queued: 3.", "none (a test system", "paused: wrong password, about 8h20m left",
			"x: busy; it is tried again at",
		},
		Code: exit.Wrong,
	}, {
		Name: "the status of all that the token reaches",
		Answers: answers{
			"GET /repositories":            twoRepositories,
			"GET /repositories/a/deposits": `{"repository": "a"}`, "GET /repositories/b/deposits": `{"repository": "b"}`,
		},
		Run: func(ctx context.Context, c *remote.Client, out terminal.Output) error {
			return QueueStatus(ctx, c, out, "", false)
		},
		Prints: []string{"repository a", "repository b"},
	}, {
		Name: "an adoption that goes on",
		Answers: answers{"POST /repositories/a/adoptions?dry_run=false": `{"resumed": true, "results": [
			{"effect": "created"}, {"place": "10.5555/2", "effect": "refused", "error": "no title"}]}`},
		Run: func(ctx context.Context, c *remote.Client, out terminal.Output) error {
			return Adopt(ctx, c, out, "a", deposit.AdoptionOrder{}, false)
		},
		Prints: []string{"goes on where it stopped", "refused 10.5555/2: no title 1 created"}, Code: exit.Wrong,
	}})
}

func TestCite(t *testing.T) {
	const (
		tryA    = "POST /repositories/a/collections?publish=false&dry_run=true"
		storeA  = "POST /repositories/a/collections?publish=false&dry_run=false"
		tryB    = "POST /repositories/b/collections?publish=false&dry_run=true"
		created = `{"effect": "created", "identifier": "10.5555/c1", "state": "draft", "datasets": 1, "added": 1}`
	)
	cite := func(options CiteOptions, files []string, datasets ...string) work {
		return func(ctx context.Context, c *remote.Client, out terminal.Output) error {
			return Cite(ctx, c, out, files, catalog.Citing{Article: "10.5555/paper", Datasets: datasets}, options)
		}
	}
	remotetest.Run(t, []remotetest.Case{{
		Name: "a manuscript gives only the reached datasets",
		Files: map[string]string{
			"p.tex": `\dataset[10.5555/1]{a} \dataset[10.7777/1]{c} \dataset[10.8888/1]{d} \doi{10.5555/paper}`,
		},
		Answers: answers{"GET /repositories": twoRepositories, storeA: created},
		Run:     cite(CiteOptions{}, []string{"p.tex"}),
		Prints:  []string{"belongs to the repository c", "belongs to no repository here", "datasets: 1, added: 1"},
		Sends:   `"datasets":["10.5555/1"]`,
	}, {
		Name:    "a refusal in one repository stores nothing in another",
		Answers: answers{"GET /repositories": twoRepositories, tryA: created, tryB: "422 10.6666/1 is a draft"},
		Run:     cite(CiteOptions{}, nil, "10.5555/1", "10.6666/1"),
		Prints:  []string{"refused 10.5555/paper: 10.6666/1 is a draft 0 created"}, Code: exit.Wrong,
	}, {
		Name:    "an archive's id that two repositories have",
		Answers: answers{"GET /repositories": twoRepositories, "GET /records/7": "409 give its DOI"},
		Run:     cite(CiteOptions{}, nil, "7"),
		Prints:  []string{"give its DOI, or choose a repository with --repository"}, Code: exit.Wrong,
	}, {
		Name: "a replacement warns of the collection that it leaves alone",
		Answers: answers{
			"GET /repositories": twoRepositories, storeA: created,
			"GET /articles/10.5555/paper": `{"collections": [{"repository": "b", "identifier": "10.6666/c1"}]}`,
		},
		Run:    cite(CiteOptions{Replace: true}, nil, "10.5555/1"),
		Prints: []string{"no dataset of b is named, so 10.6666/c1 is left as it is"}, Sends: `"replace":true`,
	}, {
		Name:    "a repository that the token does not reach",
		Answers: answers{"GET /repositories": twoRepositories},
		Run:     cite(CiteOptions{Repository: "c"}, nil, "10.7777/1"),
		Prints:  []string{`the token reaches no repository "c"`}, Code: exit.Usage,
	}, {
		Name:  "a dry run of a bibliography counts the numbers that it would take",
		Files: map[string]string{"b.csv": "article,bibcode,dataset\n10.1000/p,,1\n,2010ApJS..189...37E,2\n"},
		Answers: answers{
			"GET /repositories": oneRepository, "GET /articles/2010ApJS..189...37E": "404 unknown",
			tryA: created, tryA + "&ahead=1": created,
		},
		Run: func(ctx context.Context, c *remote.Client, out terminal.Output) error {
			return ImportBibliography(ctx, c, out, "b.csv", intake.Options{}, CiteOptions{DryRun: true})
		},
		Prints: []string{"2 created"}, Sends: "&ahead=1",
	}})
}
