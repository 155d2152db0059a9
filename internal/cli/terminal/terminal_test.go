package terminal

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestATableIsAlignedAndLeavesEmptyFieldsOut(t *testing.T) {
	var table Table
	table.Row("id", "A", "")
	table.Field("alias", "one", "", "t\two")
	table.Field("note", "")
	table.Row("when", Minute(time.Date(2026, 1, 2, 4, 4, 59, 0, time.FixedZone("", 3600))))
	var out strings.Builder
	const want = "id     A\nalias  one\nalias  t<U+0009>wo\nwhen   2026-01-02 03:04 UTC\n"
	if err := table.Print(&out); err != nil || out.String() != want {
		t.Errorf("got %q, %v", out.String(), err)
	}
}

func TestPrintChoosesTextOrJSON(t *testing.T) {
	for asJSON, want := range map[bool]string{false: "Done.\n", true: "{\n  \"message\": \"Done.\"\n}\n"} {
		var out strings.Builder
		err := Print(Output{Writer: &out, JSON: asJSON}, Message{Text: "Done."}, PrintMessage)
		if err != nil || out.String() != want {
			t.Errorf("got %q, %v; want %q", out.String(), err, want)
		}
	}
}

func TestOpen(t *testing.T) {
	if file, _, err := Open("-"); file != os.Stdin || err != nil {
		t.Errorf("- gave %v, %v", file, err)
	}
	if _, _, err := Open(filepath.Join(t.TempDir(), "none")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	file, release, err := Open("terminal.go")
	if err != nil {
		t.Fatal(err)
	}
	release()
	if err := file.Close(); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("after its release the file gave %v", err)
	}
}

func TestNoProgressIsWrittenToALogFile(t *testing.T) {
	logFile, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
	if err != nil {
		t.Fatal(err)
	}
	defer logFile.Close()
	original := os.Stderr
	os.Stderr = logFile
	defer func() { os.Stderr = original }()

	bars := []Progress{ListProgress(100, "a"), ByteProgress(100, "b"), CountProgress("c"), QueueProgress()}
	for _, progress := range bars {
		progress.SetTotal(50)
		progress.Describe("working")
		progress.Add(1)
		progress.Set(20)
		progress.Clear()
	}
	written, err := os.ReadFile(logFile.Name())
	if err != nil || strings.TrimSpace(string(written)) != "" {
		t.Errorf("got %q, %v", written, err)
	}
}
