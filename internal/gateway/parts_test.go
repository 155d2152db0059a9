package gateway

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/gateway/jobs"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestPartsCloseInReverseOrderDespiteFailures(t *testing.T) {
	var g gateway
	var closed []string
	broken := errors.New("broken")
	g.onClose(func() { closed = append(closed, "store") })
	g.closers = append(g.closers, func() error { return broken })
	g.background(t.Context(), func(ctx context.Context) {
		<-ctx.Done()
		closed = append(closed, "background work")
	})
	err := g.close()
	if want := []string{"background work", "store"}; !slices.Equal(closed, want) || !errors.Is(err, broken) {
		t.Errorf("closed %q with %v, want %q with %v", closed, err, want, broken)
	}
}

func TestKeepZero(t *testing.T) {
	for setting, want := range map[time.Duration]time.Duration{0: -1, time.Hour: time.Hour} {
		if got := keepZero(setting); got != want {
			t.Errorf("keepZero(%s) = %s, want %s", setting, got, want)
		}
	}
}

func TestUntilDone(t *testing.T) {
	broken := errors.New("broken")
	for _, c := range []struct {
		name      string
		more      bool
		err, want error
	}{
		{"done", false, nil, nil},
		{"failed", false, broken, broken},
		{"more to do", true, nil, jobs.ErrUnfinished},
		{"more to do after a failure", true, broken, jobs.ErrUnfinished},
	} {
		t.Run(c.name, func(t *testing.T) {
			chore := untilDone(func(context.Context) (bool, error) { return c.more, c.err })
			if err := chore(t.Context()); !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
		})
	}
}

func TestDescribeArticle(t *testing.T) {
	g := gateway{settings: testSettings(t)}
	g.settings.HandleURL = testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/10.5555/paper":
			w.Header().Set("Content-Type", "application/vnd.citationstyles.csl+json")
			fmt.Fprint(w, `{"title": "Jets", "author": [{"literal": "A Survey"}], "container-title": "ApJ",
				"issued": {"date-parts": [[2020, 3, 1]]}}`)
		case "/10.5555/outage":
			w.WriteHeader(http.StatusInternalServerError)
		default:
			http.NotFound(w, r)
		}
	})
	must(t, g.openVerifier(t.Context()))
	defer g.close()
	for _, c := range []struct {
		doi     string
		want    *catalog.Citing
		wantErr bool
	}{
		{"10.5555/paper", &catalog.Citing{
			Title: "Jets", Authors: []string{"A Survey"}, Journal: "ApJ", Date: "2020-03-01",
		}, false},
		{"10.5555/undescribed", nil, false},
		{"10.5555/outage", nil, true},
	} {
		t.Run(c.doi, func(t *testing.T) {
			doi, err := identifier.Parse(c.doi)
			must(t, err)
			got, err := g.describeArticle(t.Context(), doi)
			if diff := cmp.Diff(c.want, got); diff != "" || (err != nil) != c.wantErr {
				t.Errorf("error %v, difference %s", err, diff)
			}
		})
	}
}
