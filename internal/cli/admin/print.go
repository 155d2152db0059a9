package admin

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/terminal"
)

// PrintCenters lists data centers.
func PrintCenters(w io.Writer, list api.Centers) error {
	var table terminal.Table
	table.Row("ID", "STATE", "ATTENTION", "NAME")
	for _, center := range list.Centers {
		name := ""
		if center.Profile != nil {
			name = center.Name
		}
		table.Row(center.ID, string(center.State), attention(center), name)
	}
	return table.Print(w)
}

// attention says why a reviewer should look at a center.
func attention(center api.Center) string {
	var reasons []string
	if len(center.Waiting) > 0 {
		reasons = append(reasons, "waiting")
	}
	if center.Flag != "" {
		reasons = append(reasons, "flagged")
	}
	if center.Failing() {
		reasons = append(reasons, "failing")
	}
	return strings.Join(reasons, ", ")
}

// PrintCenter describes one data center.
func PrintCenter(w io.Writer, c api.Center) error {
	var table terminal.Table
	table.Row("id", c.ID)
	table.Row("state", string(c.State))
	if c.Profile != nil {
		table.Field("name", c.Name)
		table.Field("maintainer", c.Maintainer)
		table.Field("e-mail", c.Email)
		table.Field("serves", strings.Trim(fmt.Sprint(c.Claims), "[]"))
		if c.Service != nil {
			table.Field("service", fmt.Sprintf("%s (%s)", c.Service.URL, c.Service.Protocol))
		}
		for _, rule := range c.Rules {
			table.Field("rule", fmt.Sprintf("in %s, %s leads to %s", rule.Facility, rule.Match, rule.URL+rule.DOI))
		}
		origin := cmp.Or(c.ProfileURL, "a file")
		table.Field("profile", fmt.Sprintf("%s (version %d, read %s)", origin, c.Version, terminal.Minute(c.LastGoodAt)))
	}
	table.Field("flag", c.Flag)
	for _, hold := range c.Waiting {
		table.Field("waiting", hold.Reason)
	}
	for _, hold := range c.Refused {
		table.Field("rejected", hold.Reason)
	}
	for _, problem := range c.Problems {
		if problem.Warning {
			table.Field("warning", problem.String())
		} else {
			table.Field("error", problem.String())
		}
	}
	return table.Print(w)
}

// PrintFacilities lists the facility table.
func PrintFacilities(w io.Writer, list api.Facilities) error {
	var table terminal.Table
	table.Row("FACILITY", "SERVED BY", "DESCRIPTION")
	for _, facility := range list.Facilities {
		table.Row(facility.ID.String(), strings.Join(facility.Centers, ", "), facility.Description)
	}
	return table.Print(w)
}

// PrintVersions lists the versions of a profile.
func PrintVersions(w io.Writer, list api.Versions) error {
	var table terminal.Table
	table.Row("VERSION", "FETCHED")
	for _, v := range list.Versions {
		table.Row(strconv.Itoa(v.Number), terminal.Minute(v.FetchedAt))
	}
	return table.Print(w)
}

// PrintAudit lists a page of the audit trail.
func PrintAudit(w io.Writer, page api.Audit) error {
	var table terminal.Table
	table.Row("EVENT", "WHEN", "WHO", "CENTER", "WHAT", "DETAIL")
	for _, e := range page.Events {
		table.Row(strconv.FormatInt(e.ID, 10), terminal.Minute(e.At), e.Actor, e.Subject, e.Action, e.Detail)
	}
	if page.Before != 0 {
		table.Row()
		table.Row(fmt.Sprintf("For earlier events, add --before %d.", page.Before))
	}
	return table.Print(w)
}

// PrintTokens lists tokens.
func PrintTokens(w io.Writer, list api.Tokens) error {
	var table terminal.Table
	table.Row("NAME", "REACHES", "CREATED")
	for _, token := range list.Tokens {
		table.Row(token.Name, cmp.Or(token.Repository, "everything"), terminal.Minute(token.CreatedAt))
	}
	return table.Print(w)
}

// PrintCreatedToken writes the secret alone, so that a script can keep it.
func PrintCreatedToken(w io.Writer, token api.CreatedToken) error {
	return terminal.PrintMessage(w, terminal.Message{Text: token.Secret})
}
