package check

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/rogpeppe/go-internal/diff"
)

// Patch returns the fix as a unified diff, for `patch -p1` or `git apply` in
// the current folder, and a note for each file that a diff cannot change.
func (f *Fix) Patch() (patch []byte, notes []string) {
	for _, change := range f.Changes {
		if change.Source.IsWide() {
			notes = append(notes, change.Name+" is not in the patch, because patch programs cannot read UTF-16; use --write")
			continue
		}
		name, isInside := patchName(change.Name)
		if change.Inner != "" {
			name = change.Inner
			notes = append(notes, "the patch for "+change.Name+" applies in the folder where its archive is unpacked")
		} else if !isInside {
			notes = append(notes, change.Name+" is outside the current folder, so give its name to patch, or use --write")
		}
		_, hunks, _ := bytes.Cut(diff.Diff("a", change.Old, "b", change.New), []byte("+++ b\n"))
		patch = append(fmt.Appendf(patch, "--- %s\n+++ %s\n", quoted("a/"+name), quoted("b/"+name)), hunks...)
	}
	return patch, notes
}

// patchName is relative to the current folder, if the file is inside that.
func patchName(name string) (patched string, isInside bool) {
	if here, err := os.Getwd(); err == nil && filepath.IsAbs(name) {
		if relative, err := filepath.Rel(here, name); err == nil && filepath.IsLocal(relative) {
			name = relative
		}
	}
	return strings.TrimPrefix(filepath.ToSlash(filepath.Clean(name)), "/"), filepath.IsLocal(name)
}

// quoted writes an awkward name as patch and git read it.
func quoted(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r == '"' || r == '\\' }) {
		return name
	}
	var b strings.Builder
	for _, c := range []byte(name) {
		if c < ' ' || c == '"' || c == '\\' {
			fmt.Fprintf(&b, `\%03o`, c)
		} else {
			b.WriteByte(c)
		}
	}
	return `"` + b.String() + `"`
}

// Write applies the fix. Every new file is complete on disk before the first
// takes an old one's place, so a failure leaves none half written.
func (f *Fix) Write() (err error) {
	staged := map[string]string{} // by the path that each replaces
	defer func() {
		for _, temporary := range staged {
			err = errors.Join(err, os.Remove(temporary))
		}
	}()
	for _, change := range f.Changes {
		if change.Path == "" {
			return fmt.Errorf("nothing was changed, because %s is not a file of its own; unpack it first", change.Name)
		}
		// The file itself is replaced, and not a link to it.
		path, err := filepath.EvalSymlinks(change.Path)
		if err == nil && staged[path] == "" {
			err = stage(change, path, staged)
		}
		if err != nil {
			return fmt.Errorf("nothing was changed, because of %s: %w", change.Name, err)
		}
	}
	for path, temporary := range staged {
		if err := os.Rename(temporary, path); err != nil {
			return fmt.Errorf("%s and perhaps others were not changed; run the command again: %w", path, err)
		}
		delete(staged, path)
	}
	return nil
}

func stage(change Change, path string, staged map[string]string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if now, err := os.ReadFile(path); err != nil || sha256.Sum256(now) != change.Sum {
		return errors.Join(err, errors.New("it has changed since it was read"))
	}
	temporary, err := os.CreateTemp(filepath.Dir(path), ".datagate-*")
	if err != nil {
		return err
	}
	staged[path] = temporary.Name()
	_, err = temporary.Write(change.New)
	if err == nil {
		err = temporary.Chmod(info.Mode().Perm())
	}
	if err == nil {
		err = temporary.Sync()
	}
	return errors.Join(err, temporary.Close())
}
