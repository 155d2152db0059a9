package importlog

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
)

// logOf reports lines 2 to 101 of a table: some refused for two reasons, and the others updated.
func logOf(asJSON bool) string {
	var out strings.Builder
	log := New(&out, false, asJSON, func() {})
	for line := 2; line <= 101; line++ {
		place := fmt.Sprint("a.csv, line ", line)
		switch {
		case line <= 40 || line == 57:
			log.Outcome(catalog.Refusal(place, errors.New("it needs a title")))
		case line == 60:
			log.Outcome(catalog.Refusal(place, errors.New("its year is wrong")))
		default:
			log.Outcome(catalog.Outcome{
				Place: place, Identifier: "10.5555/x", State: "draft", Effect: catalog.Updated,
				Changed: []string{"titles", "url"},
			})
		}
	}
	log.Outcome(catalog.Refusal("b.xml", errors.New("it needs a title")))
	log.Finish(nil)
	return out.String()
}

func TestAnImportNamesEachReasonOnceAndEveryChangedRecord(t *testing.T) {
	text := logOf(false)
	for want, count := range map[string]int{
		"it needs a title": 1, "41 records, at a.csv, lines 2-40, 57; b.xml: it needs a title\n": 1,
		"refused     a.csv, line 60: its year is wrong\n": 1, "10.5555/x (draft): titles, url\n": 59,
	} {
		if strings.Count(text, want) != count {
			t.Errorf("%q is not there %d times:\n%s", want, count, text)
		}
	}
}

func TestAnImportsJSONHasEachRefusedAndChangedRow(t *testing.T) {
	var got api.ImportReport
	err := json.Unmarshal([]byte(logOf(true)), &got)
	if err != nil || len(got.Results) != 101 || got.Refused != 42 || got.Updated != 59 ||
		got.Results[99].Changed == nil {
		t.Errorf("%+v, %v", got, err)
	}
	var empty strings.Builder
	New(&empty, true, true, func() {}).Finish(nil)
	if err := json.Unmarshal([]byte(empty.String()), &got); err != nil || len(got.Results) != 0 || !got.DryRun {
		t.Errorf("%s: %v", empty.String(), err)
	}
}

func TestWhatIsKeptOfRefusalsIsBounded(t *testing.T) {
	var out strings.Builder
	log := New(&out, false, false, func() {})
	for i := range 5000 {
		log.Outcome(catalog.Refusal(fmt.Sprint("line ", 2*i), errors.New("the same")))
		log.Outcome(catalog.Refusal(fmt.Sprint("line ", 2*i+1), fmt.Errorf("reason %d", i)))
	}
	log.Finish(nil)
	if groups := log.refusals.groups; len(groups) != maxRefusalGroups || len(groups[0].ranges) != maxRangesInGroup {
		t.Errorf("%d groups", len(groups))
	}
	if text := out.String(); strings.Count(text, ": reason ") != 5000 || !strings.Contains(text, "398 and 4800 more") {
		t.Error("a refusal is lost")
	}
}
