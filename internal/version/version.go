// Package version tells which datagate this is.
package version

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
)

// release is set by the linker in "make dist".
var release string

// Info describes a build. The commit is known for one from a checkout.
type Info struct {
	Version  string `json:"version"`
	Commit   string `json:"commit,omitempty"`
	Modified bool   `json:"modified,omitempty"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

// Read describes the build that is running.
func Read() Info {
	info := Info{Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH}
	if embedded, ok := debug.ReadBuildInfo(); ok {
		info.Version = strings.Trim(embedded.Main.Version, "()")
		for _, setting := range embedded.Settings {
			switch setting.Key {
			case "vcs.revision":
				info.Commit = setting.Value
			case "vcs.modified":
				info.Modified = setting.Value == "true"
			}
		}
	}
	info.Version = cmp.Or(release, info.Version, "devel")
	return info
}

// Version returns the release, or the module's version, or "devel".
func Version() string { return Read().Version }

func (i Info) String() string {
	text := fmt.Sprintf("%s, built with %s for %s", i.Version, i.Go, i.Platform)
	if i.Commit != "" {
		text += " from commit " + i.Commit
	}
	if i.Modified {
		text += " with changes"
	}
	return text
}
