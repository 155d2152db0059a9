package regtap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/format/votable"
	"github.com/datagate/datagate/verifier"
)

const (
	// The registry's answers are kept briefly, so that a paper's hundred
	// datasets from one resource cost one query.
	recentFor = time.Minute
	maxRecent = 1000

	// maxServers bounds the resources that are looked up because they serve another.
	maxServers = 5
)

// The column that the answer to each of the two queries must have.
const (
	pageColumn   = "reference_url"
	serverColumn = "related_id"
)

// resource is a record of the registry.
type resource struct {
	title, page string
	services    []service
}

// literal quotes text for ADQL.
func literal(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

// resource returns nil if none is registered. The ivoid is in lower case, as RegTAP keeps them.
func (s *source) resource(ctx context.Context, ivoid string) (*resource, error) {
	adql := "SELECT res_title, reference_url, standard_id, intf_role, access_url" +
		" FROM rr.resource NATURAL LEFT OUTER JOIN rr.capability NATURAL LEFT OUTER JOIN rr.interface" +
		" WHERE ivoid=" + literal(ivoid)
	table, err := s.query(ctx, adql, pageColumn)
	if err != nil || len(table.Rows) == 0 {
		return nil, err
	}
	r := &resource{
		title: cell(table.Rows[0], table.Column("res_title")),
		page:  cell(table.Rows[0], table.Column(pageColumn)),
	}
	for _, row := range table.Rows {
		found := service{
			protocol: protocolOf(cell(row, table.Column("standard_id"))),
			url:      cell(row, table.Column("access_url")),
		}
		isStandard := strings.EqualFold(cell(row, table.Column("intf_role")), "std")
		if isStandard && found.protocol != noProtocol && found.url != "" {
			r.services = append(r.services, found)
		}
	}
	slices.SortStableFunc(r.services, func(a, b service) int { return cmp.Compare(a.protocol, b.protocol) })
	return r, nil
}

// servers returns the services of the resources that serve one, as many as could be found.
func (s *source) servers(ctx context.Context, ivoid string) ([]service, error) {
	adql := "SELECT related_id FROM rr.relationship WHERE ivoid=" + literal(ivoid) + " AND relationship_type='isservedby'"
	table, err := s.query(ctx, adql, serverColumn)
	if err != nil {
		return nil, err
	}
	var services []service
	for i, row := range table.Rows {
		if i == maxServers {
			return services, fmt.Errorf("only %d of the resources that serve it were asked", maxServers)
		}
		server, err := s.resource(ctx, strings.ToLower(cell(row, table.Column(serverColumn))))
		if err != nil {
			return services, err
		}
		if server != nil {
			services = append(services, server.services...)
		}
	}
	return services, nil
}

type recentAnswer struct {
	table *votable.Table
	at    time.Time
}

// query asks the registry for a table that must have the column.
func (s *source) query(ctx context.Context, adql, column string) (*votable.Table, error) {
	s.mu.Lock()
	recent := s.recent[adql]
	s.mu.Unlock()
	if time.Since(recent.at) < recentFor && !verifier.IsRefresh(ctx) {
		return recent.table, nil
	}
	shared, err, _ := s.lookups.Do(adql, func() (any, error) {
		table, err := s.tap(ctx, s.base, adql)
		if err != nil {
			return nil, err
		}
		if !isAnswer(table, column) {
			return nil, errors.New("the registry's table is not the one asked for")
		}
		// That a resource is not registered is for the verifier to cache.
		isMiss := column == pageColumn && len(table.Rows) == 0
		if !isMiss {
			s.remember(adql, table)
		}
		return table, nil
	})
	table, _ := shared.(*votable.Table)
	return table, err
}

// isAnswer reports whether a table can be the answer to the query for a column.
func isAnswer(table *votable.Table, column string) bool {
	hasColumn := table.Column(column) >= 0
	switch {
	case len(table.Rows) > 0:
		return hasColumn
	case table.Overflow: // rows were left out, so having none says nothing
		return false
	case column == pageColumn:
		// No rows will make the identifier unknown, so the table must not be about something else.
		return hasColumn || table.Width == 0
	}
	return true
}

func (s *source) remember(adql string, table *votable.Table) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.recent) >= maxRecent {
		clear(s.recent)
	}
	s.recent[adql] = recentAnswer{table, time.Now()}
}

// cell returns "" for a column that the table lacks.
func cell(row []string, column int) string {
	if column < 0 {
		return ""
	}
	return row[column]
}
