package remote_test

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/remote/remotetest"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestEachFailureHasItsExitCode(t *testing.T) {
	var cases []remotetest.Case
	for _, test := range []struct {
		name, answer, prints string
		code                 int
	}{
		{"a refusal", "404 no such token", "datagate: no such token", exit.Wrong},
		{"no token", "401 who?", "give it as DATAGATE_TOKEN", exit.Usage},
		{"an outage", "503 stopping", "datagate: stopping", exit.Unavailable},
		{"no gateway", "404", "answered HTTP 404, and not as a gateway does", exit.Wrong},
		{"a broken answer", `{"half`, "127.0.0.1", exit.Unavailable},
	} {
		cases = append(cases, remotetest.Case{
			Name: test.name, Answers: remotetest.Answers{"DELETE /tokens/a": test.answer},
			Run: func(ctx context.Context, c *remote.Client, _ terminal.Output) error {
				return remote.Delete(ctx, c, "/tokens/a")
			},
			Prints: []string{test.prints}, Code: test.code,
		})
	}
	remotetest.Run(t, cases)
}

func TestARefusalKeepsItsStatusAndWait(t *testing.T) {
	c, err := remote.New(testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Retry-After", "7")
		http.Error(w, `{"detail": "`+r.Header.Get("Authorization")+`"}`, http.StatusTooManyRequests)
	}), "secret")
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	_, err = remote.Get[api.Centers](t.Context(), c, "/centers")
	problem, refused := errors.AsType[*api.Problem](err)
	if !refused || problem.Detail != "Bearer secret" || problem.RetryAfter != 7*time.Second {
		t.Errorf("got %#v", err)
	}
	if !remote.RefusedWith(err, 404, 429) || remote.RefusedWith(err, 404) {
		t.Error("RefusedWith does not go by the status")
	}
}

func TestAdmitApprovesNothingButClaims(t *testing.T) {
	for _, test := range []struct {
		name, center string
		approves     bool
	}{
		{"a new center", `"state": "pending"`, true},
		{"a new claim", `"state": "approved", "waiting": [{"claim": "Sa.CXO"}]`, true},
		{"denials that wait", `"state": "approved", "waiting": [{"reason": "it denies much"}]`, false},
		{"a suspended center", `"state": "suspended"`, false},
	} {
		t.Run(test.name, func(t *testing.T) {
			g := remotetest.Serve(t, remotetest.Answers{
				"POST /centers": `{"id": "A", "version": 3, ` + test.center + `}`, "POST /centers/A/approve": `{}`,
			})
			_, err := g.Client.Admit(t.Context(), []byte("<datacenter/>"))
			approved := strings.HasSuffix(g.Requests(), `/approve {"reason":"added from a file","version":3}`)
			if err != nil || approved != test.approves {
				t.Errorf("got %v after\n%s", err, g.Requests())
			}
		})
	}
}
