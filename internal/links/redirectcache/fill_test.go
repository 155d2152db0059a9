package redirectcache

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/datagate/datagate/verifier"
)

// sortedAnswers is a store that gives one identifier at a time, so that Fill needs several pages.
type sortedAnswers []verifier.Answer

func (s sortedAnswers) AnswersAfter(_ context.Context, key string, _ int) ([]verifier.Answer, error) {
	first := slices.IndexFunc(s, func(a verifier.Answer) bool { return a.Key > key })
	if first < 0 {
		return nil, nil
	}
	return groupByKey(s[first:])[0], nil
}

func TestFillEntersTheLinksWithOneLocation(t *testing.T) {
	v, err := verifier.New(verifier.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer v.Close()
	now := time.Now()
	yes := func(doi, source string) verifier.Answer {
		return verifier.Answer{
			Key: doi, Identifier: doi, Source: source, Status: verifier.Known,
			URLs: []string{"https://" + source + ".example/"}, CheckedAt: now, HeldAt: now, LocatedAt: now,
		}
	}
	store := sortedAnswers{yes("10.1/a", "one"), yes("10.1/b", "one"), yes("10.1/b", "two"), yes("10.1/c", "two")}
	c := New(Options{TTL: time.Hour, RetryAfter: time.Hour})
	if count, err := c.Fill(t.Context(), store, v); count != 2 || err != nil {
		t.Errorf("entered %d, with the error %v", count, err)
	}
	for doi, want := range map[string]string{
		"10.1/a": "https://one.example/", "10.1/b": "", "10.1/c": "https://two.example/",
	} {
		if got, found := c.Find(linkTo(doi), now); got.Target != want || found != (want != "") {
			t.Errorf("%s leads to %q (found: %t), want %q", doi, got.Target, found, want)
		}
	}
}
