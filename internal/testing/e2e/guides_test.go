package e2e

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// guides are in the order in which one gateway can go through them.
var guides = []string{
	"catalog",
	"records",
	"papers",
	"dois",
	"data-centers",
	"operators",
	"publishers",
	"manuscripts",
	"networks",
	"backups",
}

// blocks returns a guide's examples in a language.
func blocks(t *testing.T, guide, language string) (all []string) {
	for _, block := range regexp.MustCompile("(?s)```"+language+
		"\n(.*?)```").FindAllStringSubmatch(readText(t, "../../../docs/"+guide+".md"), -1) {
		all = append(all, block[1])
	}
	return all
}

// follower types what the guides show into a shell, with local addresses for the example ones.
type follower struct {
	t       *testing.T
	folder  string
	local   *strings.Replacer
	exports string
}

func (f *follower) save(name, content string) {
	path := filepath.Join(f.folder, name)
	os.MkdirAll(filepath.Dir(path), 0o700)
	if err := os.WriteFile(path, []byte(f.local.Replace(content)), 0o600); err != nil {
		f.t.Fatal(err)
	}
}

var startsAServer = regexp.MustCompile(`^datagate (center )?serve `)

func (f *follower) enter(line string) {
	line = f.local.Replace(line)
	script := func(line string) []string {
		return []string{
			"-ec",
			"cd '" + f.folder + `'; curl() { command curl --silent --show-error --fail-with-body "$@"; }` + "\n" + f.exports +
				line,
		}
	}
	switch {
	case startsAServer.MatchString(line):
		start(f.t, "bash", script("exec "+line)...)
		return
	case strings.HasPrefix(line, "nginx "):
		line += " -e stderr -t" // a copy's own test serves it
	case strings.HasPrefix(line, "export "):
		line += "\nexport -p | grep DATAGATE_"
	}
	out, err := command("bash", script(line)...).CombinedOutput()
	if err != nil {
		f.t.Errorf("%s: %v\n%s", line, err, out)
	} else if strings.HasPrefix(line, "export ") {
		f.exports += string(out)
	}
}

func TestTheGuidesCommandsWork(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "curl")
	nginx, python := testenv.Program(t, "nginx", "-v"), testenv.Program(t, "/usr/bin/python3", "-c", "import zeep")
	gateway, center, agency := testenv.FreeAddress(t), testenv.FreeAddress(t), startAgency(t, "10.25574")
	agency.when(func(w http.ResponseWriter, r *http.Request) bool {
		if r.URL.Path == "/api/handles/10.1234/paper" {
			writeHandle(w)
			return true
		}
		negotiates := strings.Contains(r.Header.Get("Accept"), "csl+json")
		if negotiates {
			respond.Bytes(
				w,
				http.StatusOK,
				"application/vnd.citationstyles.csl+json",
				[]byte(`{"title": "T", "author": [{"literal": "A"}], "publisher": "P", "issued": {"date-parts": [[2007]]}}`),
			)
		}
		return negotiates
	})
	f := &follower{t: t, folder: t.TempDir(), local: strings.NewReplacer(
		"https://gateway.example",
		"http://"+gateway,
		"https://archive.example/verify",
		"http://"+center+"/verify",
		"127.0.0.1:8081",
		center,
		"127.0.0.1:8080",
		gateway,
		"TOKEN=…",
		"TOKEN="+adminToken,
		"FILE_OR_FOLDER…",
		"examples *.fits",
	)}
	f.exports = "export PATH=" + filepath.Dir(binary) + ":" + filepath.Dir(nginx) + ":$PATH DATAGATE_LISTEN=" + gateway +
		" DATAGATE_ADMIN_TOKEN=" + adminToken + " DATAGATE_ALLOW_NETWORKS=127.0.0.0/8 DATAGATE_HANDLE_URL=" + agency.URL +
		" DATAGATE_DATACITE_URL=" + agency.URL + " DATAGATE_DATACITE_USER=A.B DATAGATE_DATACITE_PASSWORD='" + password + "'\n"

	// Where a guide shows a file, that is the one.
	f.save("config/examples/chandra.toml", readText(t, "../../../config/examples/chandra.toml"))
	f.save("profile.xml", blocks(t, "data-centers", "xml")[0])
	f.save("holdings.csv", blocks(t, "data-centers", "csv")[0])
	f.save("record.json", blocks(t, "records", "json")[0])
	f.save("examples/observations.csv", readText(t, "../../../examples/observations.csv"))
	f.save("paper.tex", `We use \dataset[ObsId 927]{ADS/Sa.CXO\#obs/00927}.`)
	f.save("identifiers.txt", "ADS/Sa.CXO#obs/00927\n")
	f.save("submission.zip", zipped(1, "ADS/Sa.CXO#obs/00927"))
	f.save("bibliography.csv", "bibcode,obsid\n2011ApJ...736....1A,927\n")
	f.save("mapping.txt", "GE,doi:10.25574/00927\nXQ_2007,doi:10.25574/05285\n")
	f.save(
		"inventory.xml",
		`<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.1"><Network code="GE"/></FDSNStationXML>`,
	)
	os.WriteFile(
		filepath.Join(f.folder, "acisf14392_fov1.fits"),
		testenv.Sample(t, "fits/acisf14392_000N003_fov1.fits"),
		0o600,
	)

	for _, guide := range guides {
		for _, block := range blocks(t, guide, "sh") {
			if strings.HasPrefix(block, "sudo ") { // .ci/installed does these
				continue
			}
			for line := range strings.Lines(strings.ReplaceAll(block, "\\\n", "")) {
				f.enter(strings.TrimSpace(line))
			}
		}
		for _, program := range blocks(t, guide, "python") {
			f.save("example.py", program)
			f.enter(python + " example.py | grep ' 1 http'")
		}
	}
	wantText(
		t,
		readText(t, filepath.Join(f.folder, "with-dois.xml"))+readText(t, filepath.Join(f.folder, "paper.tex")),
		`<Identifier type="DOI">`,
		"https://doi.org/10.25574/00927",
	)
}

func TestNoGuideHasCommandsThatNobodyRuns(t *testing.T) {
	paths, _ := filepath.Glob("../../../docs/*.md")
	for _, path := range paths {
		if guide := strings.TrimSuffix(filepath.Base(path), ".md"); blocks(t, guide, "sh") != nil != slices.Contains(guides,
			guide) {
			t.Errorf("%s has commands and is not among the guides, or the reverse", guide)
		}
	}
}
