package intake

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

func wantText(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("\ngot  %q\nwant %q", got, want)
	}
}

func TestBatchesAreBoundedByCountAndSize(t *testing.T) {
	huge := record.Submission{Description: record.Description{ID: strings.Repeat("x", record.MaxSize)}}
	for _, test := range []struct {
		name        string
		submissions []record.Submission
		want        []int
	}{
		{"none", nil, nil},
		{"one too many", make([]record.Submission, catalog.MaxBatch+1), []int{catalog.MaxBatch, 1}},
		{"too large together", []record.Submission{huge, huge, {}}, []int{2, 1}},
	} {
		t.Run(test.name, func(t *testing.T) {
			var got []int
			for batch := range Batches(slices.Values(test.submissions)) {
				got = append(got, len(batch))
				if isHuge := batch[0].Description.ID != ""; isHuge != (batch[0].Err() != nil) {
					t.Errorf("problems: %v", batch[0].Problems)
				}
			}
			if !slices.Equal(got, test.want) {
				t.Errorf("batches of %v, want %v", got, test.want)
			}
		})
	}
}

func TestSubmitGivesEachSubmissionAnOutcome(t *testing.T) {
	batch := []record.Submission{
		{Place: "line 1", Findings: record.Findings{Problems: []string{"unreadable"}}},
		{Place: "line 2", Findings: record.Findings{Warnings: []string{"ours"}}},
	}
	for _, test := range []struct {
		name    string
		answers []catalog.Outcome
		err     error
		want    string
	}{
		{"answered", []catalog.Outcome{{Place: "line 2", Warnings: []string{"theirs"}}}, nil,
			"line 1: unreadable[];line 2: [ours theirs];"},
		{"left out", nil, nil, "line 1: unreadable[];line 2: the gateway's answer left it out[];"},
		{"not sent", nil, errors.New("down"), ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			outcomes, err := Submit(batch, func(sent []record.Submission) ([]catalog.Outcome, error) {
				if len(sent) != 1 || sent[0].Place != "line 2" || sent[0].Warnings != nil {
					t.Errorf("sent %+v", sent)
				}
				return test.answers, test.err
			})
			if !errors.Is(err, test.err) {
				t.Errorf("error: %v", err)
			}
			got := ""
			for _, outcome := range outcomes {
				got += fmt.Sprintf("%s: %s%v;", outcome.Place, outcome.Error, outcome.Warnings)
			}
			wantText(t, got, test.want)
		})
	}
}

func TestMessagesUseTheTablesOwnHeadings(t *testing.T) {
	file, err := Open(strings.NewReader("ObsID,Authors,Affiliation,Release Date,RA,Dec\n1,A,U,2012,1,2\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, err := range file.Submissions {
		if err != nil {
			t.Fatal(err)
		}
	}
	for message, want := range map[string]string{
		"creators 1: bad":                   "Authors: bad",
		"creators 2, affiliation 1: bad":    "Affiliation, item 2: bad",
		"sky: bad; url: bad":                "RA, Dec: bad; url: bad",
		"it needs dates.Available, version": "it needs Release Date, version",
	} {
		t.Run(message, func(t *testing.T) {
			got := file.Reword(catalog.Outcome{Error: message, Warnings: []string{message}})
			wantText(t, got.Error, want)
			wantText(t, got.Warnings[0], want)
		})
	}
}
