package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/output"
)

// Statuses are those of several repositories' deposits.
type Statuses struct {
	Repositories []deposit.Status `json:"repositories"`
}

// TimeLeft returns an estimate such as "about 8h20m left".
func TimeLeft(seconds int) string {
	left := time.Duration(seconds) * time.Second
	if left >= 10*time.Minute {
		return "about " + strings.TrimSuffix(left.Round(time.Minute).String(), "0s") + " left"
	}
	return "about " + left.String() + " left"
}

// Deposits describes how each repository's deposits stand.
func Deposits(w io.Writer, all Statuses) error {
	var rows [][]string
	for _, s := range all.Repositories {
		state, system := strings.TrimSuffix(string(s.State)+": "+s.Note, ": "), cmp.Or(s.System, "none")
		if s.SecondsLeft > 0 {
			state += ", " + TimeLeft(s.SecondsLeft)
		}
		if s.Test {
			system += " (a test system: its DOIs never resolve at doi.org)"
		}
		rows = append(rows, []string{"repository", s.Repository}, []string{"DataCite", system}, []string{"queue", state}, []string{"records",
			fmt.Sprintf("%d deposited, %d queued, %d to be confirmed, %d refused, %d not deposited", s.Deposited, s.Queued, s.Confirming, s.Refused, s.NotDeposited)})
		if s.NotDeposited > 0 && s.State != deposit.Off {
			rows = append(rows, []string{"", "`records deposit --dry-run` shows those, and `records deposit` mints them"})
		}
		for _, p := range s.Problems {
			if p.Step != record.Refused {
				p.Problem += "; it is tried again at " + minute(p.DueAt)
			}
			rows = append(rows, []string{string(p.Step), p.Identifier + ": " + p.Problem})
		}
	}
	return table(w, rows)
}

// DepositsExitCode is [ExitWrong] if something needs the operator.
func DepositsExitCode(all Statuses) int {
	for _, s := range all.Repositories {
		if s.Refused > 0 || s.State == deposit.Paused {
			return ExitWrong
		}
	}
	return ExitOK
}

// Planned writes one deposit of a dry run.
func Planned(w io.Writer, p deposit.Planned, withXML bool) {
	fmt.Fprintln(w, output.Printable(fmt.Sprintf("%-8s %s  %s", p.Event, p.Identifier, cmp.Or(p.Problem, p.URL))))
	if withXML {
		fmt.Fprintln(w, p.XML)
	}
}
