package backup

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWriteFile(t *testing.T) {
	earlier := written()
	later := written([]any{1, true, "c", nil, nil})
	for _, test := range []struct {
		name          string
		before, after []byte
		failure       error
		want          string
	}{
		{"a new file", nil, later, nil, "<nil>"},
		{"an empty file", []byte{}, later, nil, "<nil>"},
		{"an earlier backup", earlier, later, nil, "<nil>"},
		{"a failure keeps the earlier one", earlier, earlier, errors.New("disk full"), "disk full"},
		{"a database", []byte("SQLite format 3"), []byte("SQLite format 3"), nil, "exists and is no backup"},
	} {
		t.Run(test.name, func(t *testing.T) {
			folder := t.TempDir()
			name := filepath.Join(folder, "backup.gz")
			if test.before != nil {
				if err := os.WriteFile(name, test.before, 0o600); err != nil {
					t.Fatal(err)
				}
			}
			err := WriteFile(name, func(w io.Writer) error {
				w.Write(later)
				return test.failure
			})
			if !strings.Contains(fmt.Sprint(err), test.want) {
				t.Errorf("error %v, want %s", err, test.want)
			}
			if content, _ := os.ReadFile(name); !bytes.Equal(content, test.after) {
				t.Errorf("the file has %q, want %q", content, test.after)
			}
			if files, _ := os.ReadDir(folder); len(files) != 1 {
				t.Errorf("the folder has %v", files)
			}
		})
	}
}
