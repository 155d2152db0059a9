package static

import (
	"bytes"
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"text/template"
)

var (
	escapeQuoted = strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace
	// nginx has no escape for a dollar in a value.
	escapeValue = strings.NewReplacer(`\`, `\\`, `"`, `\"`, `$`, `${datagate_dollar}`).Replace
)

func quote(value string) string { return `"` + escapeValue(value) + `"` }

// foldASCII is how nginx compares a map's keys.
func foldASCII(key string) string {
	folded := []byte(key)
	for i, c := range folded {
		if 'A' <= c && c <= 'Z' {
			folded[i] += 'a' - 'A'
		}
	}
	return string(folded)
}

var dotSegment = regexp.MustCompile(`/\.\.?(/|$)`)

// writeNginx writes two maps. The quick one goes by the decoded path in any letter case.
// The few links that it would confuse go by the request as it was sent.
func (e *export) writeNginx() error {
	keyOf := func(link entry) string {
		decoded, _ := url.PathUnescape(link.Path)
		return decoded
	}
	targets, longest := map[string]string{}, 0
	for _, link := range e.entries {
		key := foldASCII(keyOf(link))
		if other, taken := targets[key]; taken && other != link.Target || dotSegment.MatchString(key) {
			targets[key] = ""
		} else {
			targets[key] = link.Target
		}
	}
	var quick, exact bytes.Buffer
	written := map[string]bool{}
	for _, link := range e.entries {
		switch key := keyOf(link); {
		case targets[foldASCII(key)] == "":
			fmt.Fprintf(&exact, "\"~^%s(\\\\?|$)\" %s;\n", escapeQuoted(regexp.QuoteMeta(e.prefix+link.Path)), quote(link.Target))
		case !written[foldASCII(key)]:
			written[foldASCII(key)], longest = true, max(longest, len(key))
			fmt.Fprintf(&quick, "\"%s\" %s;\n", escapeQuoted(key), quote(link.Target))
		}
	}
	prefix, _ := url.PathUnescape(e.prefix)
	var config bytes.Buffer
	layout, err := template.ParseFS(files, "nginx.conf")
	if err == nil {
		err = layout.Execute(&config, struct {
			Listen, BaseURL, Prefix, Pattern string
			Size, Bucket                     int
		}{
			strings.TrimPrefix(e.Listen, ":"), quote(e.BaseURL), escapeValue(prefix), escapeQuoted(regexp.QuoteMeta(prefix)),
			max(2048, 2*len(written)), max(512, (longest/64+2)*64*4),
		})
	}
	return cmp.Or(err, e.writeFile("links.map", quick.Bytes()), e.writeFile("exact.map", exact.Bytes()), e.writeFile("nginx.conf", config.Bytes()))
}
