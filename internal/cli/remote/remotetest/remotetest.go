// Package remotetest plays a gateway with fixed answers, for the tests of the command line.
package remotetest

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
)

// Answers has the JSON that answers each request, by its method and its URL below
// /api/v1, as in "GET /centers". An answer such as "404 no such center" is a refusal.
type Answers map[string]string

// Gateway is a stand-in on loopback, with a client for it.
type Gateway struct {
	Client *remote.Client

	mu       sync.Mutex
	requests []string
}

// Serve runs a gateway until the test ends. A request without an answer fails the test.
func Serve(t *testing.T, answers Answers) *Gateway {
	t.Helper()
	g := &Gateway{}
	standIn := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		request := r.Method + " " + strings.TrimPrefix(r.RequestURI, "/api/v1")
		body, _ := io.ReadAll(r.Body) // a body that is cut short fails the test's comparison
		g.mu.Lock()
		g.requests = append(g.requests, strings.TrimSpace(request+" "+string(body)))
		g.mu.Unlock()
		answer, expected := answers[request]
		if !expected {
			t.Errorf("there is no answer for %s", request)
		}
		write(w, answer)
	}))
	t.Cleanup(standIn.Close)
	c, err := remote.New(standIn.URL, "secret")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	g.Client = c
	return g
}

func write(w http.ResponseWriter, answer string) {
	first, detail, _ := strings.Cut(answer, " ")
	if status, err := strconv.Atoi(first); err == nil {
		w.Header().Set("Content-Type", "application/problem+json")
		w.WriteHeader(status)
		fmt.Fprintf(w, `{"detail": %q}`, detail)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprint(w, answer)
}

// Requests returns a line for each request so far, with its method, URL and body.
func (g *Gateway) Requests() string {
	g.mu.Lock()
	defer g.mu.Unlock()
	return strings.Join(g.requests, "\n")
}

// Case is a command's work, and what it must lead to.
type Case struct {
	Name    string
	Answers Answers
	// Files are written to the folder in which the case runs.
	Files map[string]string
	Run   func(ctx context.Context, c *remote.Client, out terminal.Output) error
	// Prints are parts of the output and the error's message, in which runs of white space count as one space.
	Prints []string
	// Sends is a part of [Gateway.Requests].
	Sends string
	Code  int
}

// Run runs each case as a subtest, against its own gateway.
func Run(t *testing.T, cases []Case) {
	t.Helper()
	for _, test := range cases {
		t.Run(test.Name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for name, content := range test.Files {
				if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			g := Serve(t, test.Answers)
			var out strings.Builder
			err := test.Run(t.Context(), g.Client, terminal.Output{Writer: &out})
			if code := exit.Report(&out, remote.WithExitCode(err)); code != test.Code {
				t.Errorf("the exit code is %d, want %d:\n%s", code, test.Code, out.String())
			}
			printed := strings.Join(strings.Fields(out.String()), " ")
			for _, want := range test.Prints {
				if !strings.Contains(printed, want) {
					t.Errorf("%q is not in the output:\n%s", want, out.String())
				}
			}
			if !strings.Contains(g.Requests(), test.Sends) {
				t.Errorf("%q is not in the requests:\n%s", test.Sends, g.Requests())
			}
		})
	}
}

// Printing returns a [Case.Run] that makes a call, and prints its answer.
func Printing[T any](
	call func(context.Context, *remote.Client) (T, error), asText func(io.Writer, T) error,
) func(context.Context, *remote.Client, terminal.Output) error {
	return func(ctx context.Context, c *remote.Client, out terminal.Output) error {
		answer, err := call(ctx, c)
		if err != nil {
			return err
		}
		return terminal.Print(out, answer, asText)
	}
}

// PrintingOf is [Printing] for a call that takes an argument.
func PrintingOf[T any](
	call func(context.Context, *remote.Client, string) (T, error), argument string, asText func(io.Writer, T) error,
) func(context.Context, *remote.Client, terminal.Output) error {
	return Printing(func(ctx context.Context, c *remote.Client) (T, error) { return call(ctx, c, argument) }, asText)
}
