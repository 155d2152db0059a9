package main

import (
	"errors"
	"net/http"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"datagate": main}) }

func TestScripts(t *testing.T) { runScripts(t, "testdata") }

// runScripts runs those in a folder, with more variables of the form NAME=value.
func runScripts(t *testing.T, folder string, variables ...string) {
	nowhere := testenv.Serve(t, http.NotFound)
	testscript.Run(t, testscript.Params{
		Dir: folder,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			env.Setenv("DATAGATE_HANDLE_URL", nowhere)
			env.Setenv("DATAGATE_REGISTRY_URL", nowhere)
			env.Vars = append(env.Vars, variables...)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits runs "exits CODE PROGRAM ARGUMENT...".
func exits(ts *testscript.TestScript, _ bool, arguments []string) {
	code := 0
	if err, ok := errors.AsType[*exec.ExitError](ts.Exec(arguments[1], arguments[2:]...)); ok {
		code = err.ExitCode()
	}
	if strconv.Itoa(code) != arguments[0] {
		ts.Fatalf("exit code %d, want %s", code, arguments[0])
	}
}
