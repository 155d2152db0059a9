package version

import (
	"runtime"
	"testing"
)

func TestTheLinkersReleaseOutranksTheModulesVersion(t *testing.T) {
	if info := Read(); info.Version != "devel" || info.Go != runtime.Version() {
		t.Errorf("without a release: %+v", info)
	}
	release = "v1.2.3"
	t.Cleanup(func() { release = "" })
	if got := Version(); got != "v1.2.3" {
		t.Errorf("with a release: %s", got)
	}
}

func TestString(t *testing.T) {
	const build = "v1.2.3, built with go1.26 for linux/arm64"
	for _, c := range []struct {
		name, commit string
		modified     bool
		want         string
	}{
		{"installed module", "", false, build},
		{"clean checkout", "abc", false, build + " from commit abc"},
		{"changed checkout", "abc", true, build + " from commit abc with changes"},
	} {
		t.Run(c.name, func(t *testing.T) {
			info := Info{Version: "v1.2.3", Go: "go1.26", Platform: "linux/arm64", Commit: c.commit, Modified: c.modified}
			if got := info.String(); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}
