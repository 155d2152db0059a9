package record_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/catalog/record"
)

var today = time.Date(2020, time.June, 15, 12, 0, 0, 0, time.UTC)

func wantText(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("\ngot  %q\nwant %q", got, want)
	}
}

func jsonOf(t *testing.T, value any) string {
	t.Helper()
	encoded, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return string(encoded)
}

// describe reads a description that must be readable. It does not tidy it.
func describe(t *testing.T, text string) *record.Description {
	t.Helper()
	var f record.Filling
	f.ReadJSON([]byte(text))
	if err := f.Err(); err != nil {
		t.Fatal(err)
	}
	return &f.Description
}

// outcome returns the problems if there are any, and otherwise the description and its warnings.
func outcome(t *testing.T, d *record.Description, f record.Findings) string {
	t.Helper()
	if err := f.Err(); err != nil {
		return fmt.Sprint("refused: ", err)
	}
	return strings.Join(append([]string{jsonOf(t, d)}, f.Warnings...), " warning: ")
}

// archive returns a repository whose observations have strict patterns and a proprietary year.
func archive(t *testing.T) *record.Repository {
	t.Helper()
	repository, err := record.NewRepository(config.Repository{
		ID: "cda", Name: "Archive", Prefix: "10.5555", Facilities: []string{"ADS/Sa.CXO"},
		Classes: map[string]config.Class{
			"observation": {
				Suffix: "{id:05}", Alias: "ADS/Sa.CXO#obs/{id:05}", StrictSuffix: true, Title: "ObsId {id}",
				URL: "https://a.example/{id}", ProprietaryDays: 365, PublicRights: "Open", ProprietaryRights: "Closed",
			},
			"catalog": {Default: json.RawMessage(`{"version": "1"}`), Fixed: json.RawMessage(`{"language": "en"}`)},
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return repository
}
