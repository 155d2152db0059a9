package backup

import (
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// WriteFile lets a new backup take a name only once it is whole and on the disk.
// It replaces only another backup, so that a slip cannot overwrite the database itself.
func WriteFile(name string, write func(io.Writer) error) error {
	if err := checkReplaceable(name); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(name), "."+filepath.Base(name)+"-*") // for its owner alone
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	defer file.Close() // for the early returns; a second close does no harm
	if err := write(file); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	if err := file.Close(); err != nil {
		return err
	}
	return os.Rename(file.Name(), name)
}

func checkReplaceable(name string) error {
	info, err := os.Stat(name)
	if err != nil || info.Mode().IsRegular() && info.Size() == 0 {
		return nil // making the file will tell of any trouble
	}
	if info.Mode().IsRegular() {
		old, err := os.Open(name)
		if err != nil {
			return err
		}
		defer old.Close()
		if _, err := gzip.NewReader(old); err == nil {
			return nil
		}
	}
	return fmt.Errorf("%s exists and is no backup, so it is not replaced", name)
}
