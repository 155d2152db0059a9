package static

import (
	"bytes"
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

// writeNginx writes the configuration and its two maps. The quick map goes by the decoded path in any
// letter case. The few links that it would confuse are in the exact map, which goes by the request as it was sent.
func (e *export) writeNginx() error {
	targets := e.targetsByFoldedPath()
	var quick, exact bytes.Buffer
	written := map[string]bool{}
	longest := 0
	for _, link := range e.entries {
		key := link.decodedPath()
		folded := foldASCII(key)
		switch {
		case targets[folded] == "":
			pattern := escapeQuoted(regexp.QuoteMeta(e.prefix + link.Path))
			fmt.Fprintf(&exact, "\"~^%s(\\\\?|$)\" %s;\n", pattern, quote(link.Target))
		case !written[folded]:
			written[folded] = true
			longest = max(longest, len(key))
			fmt.Fprintf(&quick, "\"%s\" %s;\n", escapeQuoted(key), quote(link.Target))
		}
	}
	if err := e.writeFile("links.map", quick.Bytes()); err != nil {
		return err
	}
	if err := e.writeFile("exact.map", exact.Bytes()); err != nil {
		return err
	}
	return e.writeConfig(len(written), longest)
}

func (l Link) decodedPath() string {
	decoded, _ := url.PathUnescape(l.Path)
	return decoded
}

// targetsByFoldedPath returns the targets as the quick map would have them. A path has "" if
// that map cannot serve it: links that differ only in case disagree, or nginx would clean the path.
func (e *export) targetsByFoldedPath() map[string]string {
	targets := map[string]string{}
	for _, link := range e.entries {
		key := foldASCII(link.decodedPath())
		other, taken := targets[key]
		if (taken && other != link.Target) || dotSegment.MatchString(key) {
			targets[key] = ""
		} else {
			targets[key] = link.Target
		}
	}
	return targets
}

// writeConfig writes nginx.conf, with a hash table that is large enough for the quick map's keys.
func (e *export) writeConfig(keys, longestKey int) error {
	layout, err := template.ParseFS(files, "nginx.conf")
	if err != nil {
		return err
	}
	prefix, _ := url.PathUnescape(e.prefix)
	var config bytes.Buffer
	err = layout.Execute(&config, struct {
		Listen, BaseURL, Prefix, Pattern string
		Size, Bucket                     int
	}{
		Listen:  strings.TrimPrefix(e.Listen, ":"),
		BaseURL: quote(e.BaseURL),
		Prefix:  escapeValue(prefix),
		Pattern: escapeQuoted(regexp.QuoteMeta(prefix)),
		Size:    max(2048, 2*keys),
		Bucket:  max(512, (longestKey/64+2)*64*4),
	})
	if err != nil {
		return err
	}
	return e.writeFile("nginx.conf", config.Bytes())
}
