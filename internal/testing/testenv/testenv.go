// Package testenv gives tests what they need from the machine: other programs,
// the sample files and PostgreSQL. Where one is missing the test skips, unless
// CI=true, where it fails.
package testenv

import (
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// Missing skips the test, or fails it in CI.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("CI must provide %s", what)
	}
	t.Skipf("this test needs %s", what)
}

// Slow skips the test under -short, which is to need only Go and to take under a minute.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("this test is too slow for -short")
	}
}

// Program returns the path of a program. With arguments, the program must also
// succeed when run with them, which is how to ask for one of its modules.
func Program(t testing.TB, name string, probe ...string) string {
	t.Helper()
	Slow(t)
	path, err := exec.LookPath(name)
	if err == nil && len(probe) > 0 {
		err = exec.CommandContext(t.Context(), path, probe...).Run()
	}
	if err != nil {
		Missing(t, strings.Join(append([]string{name}, probe...), " "))
	}
	return path
}

func samples(t testing.TB) string {
	t.Helper()
	folder := os.Getenv("DATAGATE_SAMPLES")
	if folder == "" {
		Missing(t, "the sample files (set DATAGATE_SAMPLES to their folder)")
	}
	return folder
}

// Sample returns the content of a file below the folder that DATAGATE_SAMPLES names.
func Sample(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(samples(t), name))
	if err != nil {
		t.Fatalf("DATAGATE_SAMPLES: %v", err)
	}
	return data
}

// SamplePaths returns the paths of all samples in a folder, and below it.
func SamplePaths(t testing.TB, folder string) (paths []string) {
	t.Helper()
	err := filepath.WalkDir(filepath.Join(samples(t), folder), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			paths = append(paths, path)
		}
		return err
	})
	if err != nil || len(paths) == 0 {
		t.Fatalf("DATAGATE_SAMPLES has no files in %s: %v", folder, err)
	}
	return paths
}

// RealIdentifiers returns the ADS and ivo:// identifiers that the samples took
// from papers and archives, as they were written there.
func RealIdentifiers(t testing.TB) []string {
	t.Helper()
	var ids []string
	for _, line := range strings.Fields(string(Sample(t, "ads/identifiers.txt"))) {
		if strings.HasPrefix(line, "ADS/") || strings.HasPrefix(line, "ivo://") {
			ids = append(ids, line)
		}
	}
	if len(ids) == 0 {
		t.Fatal("the samples hold no identifier")
	}
	return ids
}

// Property checks a property on the same inputs in every run, unless
// -rapid.seed asks for others.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		if err := flag.Set("rapid.seed", "927"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property) // which tries a fifth as many under -short
}
