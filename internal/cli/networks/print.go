package networks

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/manuscript/report"
)

// PrintList lists networks.
func PrintList(w io.Writer, list api.Networks) error {
	var table terminal.Table
	table.Row("ID", "STATE", "DOI", "NAME")
	for _, c := range list.Networks {
		network := cmp.Or(c.Network, c.Proposed)
		table.Row(c.ID, string(c.State), network.DOI, network.Title)
	}
	return table.Print(w)
}

// Print describes one network, and what waits for its reviewer.
func Print(w io.Writer, c api.NetworkCase) error {
	var table terminal.Table
	table.Row("id", c.ID)
	table.Row("state", string(c.State))
	table.Row("version", fmt.Sprint(c.Version))
	if c.Network != nil {
		table.Field("name", c.Network.Title)
		table.Field("operation", c.Network.Period())
		table.Field("doi", c.Network.DOI)
	}
	for _, change := range c.Changes {
		now := cmp.Or(change.Now, "(none)")
		proposed := cmp.Or(change.Proposed, "(none)")
		table.Field("proposed", fmt.Sprintf("%s: %s → %s", change.Field, now, proposed))
	}
	if verdict := c.Verdict; verdict != nil {
		table.Field("its DOI", strings.Join(append([]string{string(verdict.Status)}, verdict.Notes...), "; "))
		if verdict.Metadata != nil {
			table.Field("its DOI", report.Citation(verdict.Metadata))
		}
	}
	table.Field("warning", c.Warnings...)
	table.Field("stations", c.StationsProblem)
	table.Field("obstacle", c.Obstacle)
	table.Field("contact", c.Contact)
	table.Field("comment", c.Comment)
	return table.Print(w)
}
