package static

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// gateway answers each address below /gw with a redirect to a URL, or with a status and a page.
type gateway map[string]string

func (g gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	answer := g[strings.TrimPrefix(r.URL.RequestURI(), "/gw")]
	if strings.HasPrefix(answer, "https:") {
		http.Redirect(w, r, answer, http.StatusFound)
		return
	}
	status := http.StatusNotFound
	fmt.Sscan(answer, &status)
	http.Error(w, answer, status)
}

func optionsFor(g gateway, links ...Link) Options {
	each := func(visit func(Link) error) error {
		for _, link := range links {
			if err := visit(link); err != nil {
				return err
			}
		}
		return nil
	}
	return Options{Gateway: g, BaseURL: "https://gateway.example/gw", Listen: ":8080", Links: each}
}

// site is a copy that has been written.
type site struct {
	t      *testing.T
	folder string
	Totals
}

func write(t *testing.T, g gateway, links ...Link) site {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "copy")
	totals, err := Write(t.Context(), folder, optionsFor(g, links...))
	if err != nil {
		t.Fatal(err)
	}
	return site{t, folder, totals}
}

func (s site) read(name string) string {
	s.t.Helper()
	content, err := os.ReadFile(filepath.Join(s.folder, name))
	if err != nil {
		s.t.Fatal(err)
	}
	return string(content)
}

func (s site) want(name string, parts ...string) {
	s.t.Helper()
	for _, part := range parts {
		if content := s.read(name); !strings.Contains(content, part) {
			s.t.Errorf("want %q in %s:\n%.2000s", part, name, content)
		}
	}
}

// target returns where the quick map leads a decoded path, or "".
func (s site) target(path string) string {
	s.t.Helper()
	line := regexp.MustCompile(`(?m)^"` + regexp.QuoteMeta(path) + `" "(.*)";$`)
	if match := line.FindStringSubmatch(s.read("links.map")); match != nil {
		return match[1]
	}
	return ""
}

func TestEachKindOfAnswerIsKept(t *testing.T) {
	long := "https://data.example/" + strings.Repeat("x", maxTarget)
	for _, c := range []struct {
		name    string
		gateway gateway
		totals  Totals
		// target is the start of where the link leads, and page is in the file there.
		target, page string
	}{
		{"a redirect", gateway{"/resolve/a": "https://data.example/a"}, Totals{Redirects: 1}, "https://data.example/a", ""},
		{"a menu", gateway{"/resolve/a": "200 menu"}, Totals{Pages: 1}, "/pages/", "200 menu"},
		{"a tombstone", gateway{"/resolve/a": "410 gone"}, Totals{Tombstones: 1}, "/gone/", "410 gone"},
		{"an unknown link", gateway{"/other": "200 other"}, Totals{LeftOut: 1}, "", ""},
		{"a withheld link", gateway{"/resolve/a": "503", "/other": "503"}, Totals{LeftOut: 1}, "", ""},
		{"a stand-in", gateway{"/resolve/a": "503", "/other": "200 other"}, Totals{Pages: 1}, "/pages/", "200 other"},
		{
			"a URL that is too long for nginx", gateway{"/resolve/a": long, "/resolve/a?menu=1": "200 menu"},
			Totals{Pages: 1}, "/pages/", "200 menu",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := write(t, c.gateway, Link{Path: "/resolve/a", Otherwise: "/other"})
			target := s.target("/resolve/a")
			if s.Totals != c.totals || !strings.HasPrefix(target, c.target) || (target == "") != (c.target == "") {
				t.Fatalf("got %+v and %q, want %+v and %q", s.Totals, target, c.totals, c.target)
			}
			if c.page != "" {
				s.want("site"+target, c.page)
			}
		})
	}
}

func TestLinksThatNginxWouldConfuseGoByTheRawRequest(t *testing.T) {
	const one, two = "https://data.example/1", "https://data.example/2"
	for _, c := range []struct {
		name         string
		links        [][2]string
		quick, exact string
	}{
		{"an escape", [][2]string{{"/a%23b%22", one}}, `"/a#b\"" "` + one + "\";\n", ""},
		{"a dollar", [][2]string{{"/a", one + "$x"}}, `"/a" "` + one + "${datagate_dollar}x\";\n", ""},
		{"two cases of one link", [][2]string{{"/a", one}, {"/A", one}}, `"/a" "` + one + "\";\n", ""},
		{
			"two links that differ in case", [][2]string{{"/a", one}, {"/A", two}},
			"", `"~^/gw/a(\\?|$)" "` + one + "\";\n" + `"~^/gw/A(\\?|$)" "` + two + "\";\n",
		},
		{"a dot segment", [][2]string{{"/a/./b", one}}, "", `"~^/gw/a/\\./b(\\?|$)" "` + one + "\";\n"},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := gateway{}
			var links []Link
			for _, link := range c.links {
				g[link[0]] = link[1]
				links = append(links, Link{Path: link[0]})
			}
			s := write(t, g, links...)
			if quick, exact := s.read("links.map"), s.read("exact.map"); quick != c.quick || exact != c.exact {
				t.Errorf("got %q and %q, want %q and %q", quick, exact, c.quick, c.exact)
			}
		})
	}
}

func TestTheCopyIsServedUnderTheGatewaysPath(t *testing.T) {
	s := write(t, gateway{})
	s.want("nginx.conf", "listen 8080;", `error_page 404 "/gw/missing.html";`, "map_hash_max_size 2048;")
	s.want("site/missing.html", "Not in this copy", `href="/gw/static/style.css"`)
	s.want("site/index.html", "Links to datasets")
	s.want("site/static/style.css", "body")
}

func TestALinkThatStartsAnotherGetsAPageFirst(t *testing.T) {
	const resource, dataset = "/resolve/ivo://a.example/r", "/resolve/ivo://a.example/r%231"
	g := gateway{resource: "https://data.example/r", dataset: "https://data.example/1"}
	s := write(t, g, Link{Path: resource, Label: "The resource"}, Link{Path: dataset})
	s.want("site"+s.target(resource), `id="resource" href="https://data.example/r"`)
	s.want("site/index.html", `href="https://data.example/r"`)
	if got := s.target(resource + "#1"); got != "https://data.example/1" {
		t.Errorf("the dataset leads to %q", got)
	}
}

func TestTheIndexIsSortedAndPaged(t *testing.T) {
	g := gateway{"/unlisted": "https://data.example/unlisted"}
	links := []Link{{Path: "/unlisted"}}
	for i := indexPage; i >= 0; i-- {
		path := fmt.Sprintf("/%05d", i)
		g[path] = "https://data.example" + path
		links = append(links, Link{Path: path, Label: path})
	}
	s := write(t, g, links...)
	s.want("site/index.html", "<code>/00000<", `href="index-2.html" rel="next"`)
	s.want("site/index-2.html", "<code>/05000<", `href="index.html" rel="prev"`)
	if got := strings.Count(s.read("site/index.html")+s.read("site/index-2.html"), "<li>"); got != indexPage+1 {
		t.Errorf("the index lists %d links", got)
	}
}

func TestAFailureLeavesNothingBehind(t *testing.T) {
	g := gateway{"/records/a": "200 a", "/records/b": "500"}
	options := optionsFor(g, Link{Path: "/records/a"}, Link{Path: "/records/b"})
	parent := t.TempDir()
	_, err := Write(t.Context(), filepath.Join(parent, "copy"), options)
	if fmt.Sprint(err) != "/records/b could not be read from the database" {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Write(ctx, filepath.Join(parent, "copy"), options); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if left, _ := os.ReadDir(parent); len(left) > 0 {
		t.Errorf("%v was left", left)
	}
}

func TestOnlyAnEmptyFolderIsWrittenTo(t *testing.T) {
	folder := t.TempDir()
	if _, err := Write(t.Context(), folder, optionsFor(gateway{})); err != nil {
		t.Fatal(err)
	}
	if _, err := Write(t.Context(), folder, optionsFor(gateway{})); !strings.Contains(fmt.Sprint(err), "is not empty") {
		t.Errorf("got %v", err)
	}
}
