package deposit_test

import (
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
)

func (a *archive) backfill(order deposit.Order, want int64) {
	a.t.Helper()
	count, err := a.depositor.Backfill(a.ctx, keeper, "a", order)
	a.must(err)
	if count != want {
		a.t.Errorf("%+v queued %d records, want %d", order, count, want)
	}
}

func (a *archive) preview(order deposit.Order, after int64) deposit.Plan {
	a.t.Helper()
	plan, err := a.depositor.Preview(a.ctx, keeper, "a", order, after)
	a.must(err)
	return plan
}

func (a *archive) draft(suffix string) {
	a.t.Helper()
	a.want(a.take(catalog.Intake{Repository: "a"}, `"identifier": "10.5555/`+suffix+`", "title": "A draft"`), "created")
}

func ordering(suffix string) deposit.Order {
	return deposit.Order{Identifiers: []string{"10.5555/" + suffix}}
}

func TestWhatWasPublishedWithoutCredentialsWaitsForABackfill(t *testing.T) {
	inArchives(t, func(_ *testing.T, a *archive) {
		a.restart("")
		a.publishAll("x", "y")
		a.run()
		a.wantCounts(deposit.Off, 2, 0, 0, 0, 0)
		a.want(a.status().Note, "without datacite_password")
		_, err := a.depositor.Backfill(a.ctx, keeper, "a", deposit.Order{})
		a.want(fmt.Sprint(err), "nothing is deposited without datacite_password")

		a.restart(password)
		a.run()
		a.wantCounts(deposit.Idle, 2, 0, 0, 0, 0)
		a.backfill(ordering("x"), 1)
		a.run()
		a.backfill(deposit.Order{}, 1)
		a.run()
		a.backfill(deposit.Order{}, 0)
		a.wantWrites(2)
		a.backfill(deposit.Order{All: true}, 2)
	})
}

func TestARefusedRecordIsListedUntilItIsSentAgain(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.publishAll("x")
		a.answerDeposits(http.StatusUnprocessableEntity, "", refusal)
		a.run()
		a.when(nil)
		a.run()
		a.wantCounts(deposit.Idle, 0, 0, 0, 0, 1)
		a.want(fmt.Sprint(a.status().Problems), "10.5555/x", "HTTP 422: Not so")
		a.backfill(deposit.Order{}, 1)
		a.run()
		if problems := a.status().Problems; problems == nil || len(problems) > 0 {
			t.Errorf("the problems are %#v, want an empty list", problems)
		}
	})
}

func TestAPreviewShowsExactlyWhatIsSent(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.publishAll("x")
		a.draft("d")
		plan := a.preview(deposit.Order{All: true}, 0)
		a.want(a.preview(ordering("d"), 0).Deposits[0].XML, "A draft")
		a.wantWrites(0)
		a.run()
		sent := deposit.Planned{Identifier: "10.5555/x", Event: "publish", URL: a.at("x").URL, XML: a.at("x").XML}
		if len(plan.Deposits) != 1 || plan.Deposits[0] != sent || plan.System != a.url || plan.Cursor != "" {
			t.Errorf("planned %+v, sent %+v", plan, sent)
		}
	})
}

func TestAPreviewGoesByPages(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.restart("") // a preview needs no credentials
		table := "identifier,title,creator,publisher,year\n"
		for i := range 101 {
			table += fmt.Sprintf("10.5555/n%d,Title %[1]d,C,P,2020\n", i)
		}
		a.publishFile(table)
		first := a.preview(deposit.Order{}, 0)
		after, err := strconv.ParseInt(first.Cursor, 10, 64)
		a.must(err)
		second := a.preview(deposit.Order{}, after)
		if len(first.Deposits) != 100 || len(second.Deposits) != 1 || second.Cursor != "" {
			t.Fatalf("the pages have %d and %d records", len(first.Deposits), len(second.Deposits))
		}
		a.want(second.Deposits[0].Identifier, "10.5555/n100")
	})
}

func TestOrdersThatAreRefused(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.draft("d")
		stranger := catalog.Actor{Name: "stranger", Repository: "b"}
		for _, c := range []struct {
			name       string
			actor      catalog.Actor
			repository string
			order      deposit.Order
			want       string
		}{
			{"another repository's token", stranger, "a", deposit.Order{}, "this token is for the repository b"},
			{"no such repository", keeper, "z", deposit.Order{}, `there is no repository "z"`},
			{"no such record", keeper, "a", ordering("none"), "no record has the identifier 10.5555/none"},
			{"a draft", keeper, "a", ordering("d"), "10.5555/d is a draft; publishing it deposits it"},
			{"too many", keeper, "a", deposit.Order{Identifiers: make([]string, 1001)}, "the limit is 1000"},
		} {
			t.Run(c.name, func(t *testing.T) {
				_, err := a.depositor.Backfill(a.ctx, c.actor, c.repository, c.order)
				if !strings.Contains(fmt.Sprint(err), c.want) {
					t.Errorf("got %v, want %q", err, c.want)
				}
			})
		}
		if _, err := a.depositor.Status(a.ctx, stranger, "a"); !errors.Is(err, catalog.ErrForbidden) {
			t.Errorf("a stranger's status: %v", err)
		}
		if _, err := a.depositor.Preview(a.ctx, stranger, "a", deposit.Order{}, 0); !errors.Is(err, catalog.ErrForbidden) {
			t.Errorf("a stranger's preview: %v", err)
		}
	})
}

func TestConfirmBelievesOnlyTheHandle(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.seed("there", datacite.Findable, "")
		a.publishAll("there", "absent", "unasked")
		a.draft("draft")
		a.when(func(w http.ResponseWriter, r *http.Request) bool {
			if r.URL.Path != "/api/handles/10.5555/unasked" {
				return false
			}
			w.WriteHeader(http.StatusBadGateway)
			return true
		})
		for suffix, want := range map[string]error{
			"there": nil, "absent": catalog.ErrConflict, "draft": catalog.ErrConflict,
			"unasked": deposit.ErrUnreachable, "none": catalog.ErrNotFound,
		} {
			changed, err := a.depositor.Confirm(a.ctx, keeper, "10.5555/"+suffix)
			if !errors.Is(err, want) || (changed.Registration == record.Registered) != (want == nil) {
				t.Errorf("%s is %q, with %v; want %v", suffix, changed.Registration, err, want)
			}
		}
	})
}
