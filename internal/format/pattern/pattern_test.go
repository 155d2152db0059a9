package pattern

import (
	"net/url"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func compile(match, template string) (*Pattern, error) {
	if strings.HasPrefix(template, "10") {
		return Compile(match, "", template)
	}
	return Compile(match, template, "")
}

func TestApply(t *testing.T) {
	for _, c := range [][4]string{
		{`(?i)obs/0*(\d+)`, "10.25574/{1:05}", "Obs/00927", "10.25574/00927"},
		{`(?i)obs/0*(\d+)`, "10.25574/{1:05}", "obs/123456", "10.25574/123456"},
		{`obs/(\d+)`, "10.25574/{1}", "xobs/1", ""},
		{`a|b`, "10.1/{0}", "ab", ""},
		{`(?i)(?P<image>swp\d+)`, "https://a.example/{image:lower}?n={1:upper}", "Swp1", "https://a.example/swp1?n=SWP1"},
		{
			`(.+)`, "https://a.example/x/{1}?q={1}", "a/b?c&d#e+",
			"https://a.example/x/a%2Fb%3Fc&d%23e+?q=a%2Fb%3Fc%26d%23e%2B",
		},
		{`(.+)`, "https://a.example/x/{1}/y", "..", ""},
		{`(.+)`, "https://a.example/x/{1}", "../secret", ""},
	} {
		p, err := compile(c[0], c[1])
		if err != nil {
			t.Fatalf("%q: %v", c, err)
		}
		if got, matches := p.Apply(c[2]); matches != (c[3] != "") || matches && got != c[3] {
			t.Errorf("%q: %q, %v", c, got, matches)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range [][3]string{
		{`(a`, "10.1/x", "missing closing )"},
		{`a)|(b`, "10.1/x", "not a Go regular expression"},
		{`(a)`, "10.1/{2}", "does not have"},
		{`(a)`, "10.1/{1:x}", "braces"},
		{`(a)`, "10.{1}/x", "fixed prefix"},
		{`(a)`, "10.1{1}", "fixed prefix"},
		{`(a)`, "https://{1}.example/", "fixed host"},
		{`(a)`, "https://a.example{1}", "fixed host"},
		{`(a)`, "https://a.example:{1}/", "fixed host"},
		{`(a)`, "{1}", "fixed host"},
		{`(a)`, "https:///{1}", "no host"},
		{`(a)`, "file:///{1}", "must start with http"},
	} {
		if _, err := compile(c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: %v", c, err)
		}
	}
}

func TestUnlikely(t *testing.T) {
	for match, want := range map[string]string{
		`(?i)(swp\d+)`:           "swp998998998",
		`obs/0*(\d{1,5})`:        "obs/99899",
		`([A-Z]{2}|x)-(.+)?`:     "ZQ-899899899",
		`(one-fixed-dataset)`:    "",
		`(\d)[^\x00-\x{10FFFF}]`: "",
	} {
		p, _ := compile(match, "https://a.example/{1}")
		if got, made := p.Unlikely(); made != (want != "") || made && got != want {
			t.Errorf("%s: %q, %v", match, got, made)
		}
	}
}

func TestCapturedTextStaysInItsPlace(t *testing.T) {
	p, _ := compile(`(?s)(.+)`, "https://a.example/x/{1}/y?q={1}&end")
	testenv.Property(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[a./\\?#&=@%+:é ]{1,8}`).Draw(t, "text")
		if address, matches := p.Apply(text); matches {
			parsed, err := url.Parse(address)
			if err != nil || parsed.Host != "a.example" || parsed.Path != "/x/"+text+"/y" || parsed.Query().Get("q") != text ||
				!parsed.Query().Has("end") {
				t.Fatalf("%s, %v", address, err)
			}
		}
	})
}

func FuzzPattern(f *testing.F) {
	f.Add(`(?i)(swp\d+)(.*)`, "https://a.example/{1:05}?{2}", "swp1@b.example/")
	f.Fuzz(func(t *testing.T, match, template, local string) {
		p, err := Compile(match, template, "")
		if err != nil || template == "" {
			return
		}
		p.Unlikely()
		if address, matches := p.Apply(local); matches {
			start, _ := url.Parse(p.parts[0].literal)
			if parsed, err := url.Parse(address); err != nil || parsed.Host != start.Host {
				t.Errorf("%q left the host of %q", address, template)
			}
		}
	})
}
