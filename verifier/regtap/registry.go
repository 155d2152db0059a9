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

	maxServers = 5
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
	table, err := s.query(ctx, "SELECT res_title, reference_url, standard_id, intf_role, access_url"+
		" FROM rr.resource NATURAL LEFT OUTER JOIN rr.capability NATURAL LEFT OUTER JOIN rr.interface WHERE ivoid="+literal(ivoid), "reference_url")
	if err != nil || len(table.Rows) == 0 {
		return nil, err
	}
	r := &resource{title: cell(table.Rows[0], table.Column("res_title")), page: cell(table.Rows[0], table.Column("reference_url"))}
	for _, row := range table.Rows {
		found := service{protocolOf(cell(row, table.Column("standard_id"))), cell(row, table.Column("access_url"))}
		if found.protocol != noProtocol && found.url != "" && strings.EqualFold(cell(row, table.Column("intf_role")), "std") {
			r.services = append(r.services, found)
		}
	}
	slices.SortStableFunc(r.services, func(a, b service) int { return cmp.Compare(a.protocol, b.protocol) })
	return r, nil
}

// servers returns the services of the resources that serve one, as many as could be found.
func (s *source) servers(ctx context.Context, ivoid string) ([]service, error) {
	table, err := s.query(ctx, "SELECT related_id FROM rr.relationship WHERE ivoid="+literal(ivoid)+" AND relationship_type='isservedby'", "related_id")
	if err != nil {
		return nil, err
	}
	var services []service
	for i, row := range table.Rows {
		if i == maxServers {
			return services, fmt.Errorf("only %d of the resources that serve it were asked", maxServers)
		}
		server, err := s.resource(ctx, strings.ToLower(cell(row, table.Column("related_id"))))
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
		switch {
		case err != nil:
			return nil, err
		case table.Column(column) < 0 && (len(table.Rows) > 0 || column == "reference_url" && table.Width != 0), len(table.Rows) == 0 && table.Overflow:
			return nil, errors.New("the registry's table is not the one asked for")
		case len(table.Rows) > 0 || column == "related_id": // a miss is the verifier's to remember
			s.mu.Lock()
			defer s.mu.Unlock()
			if len(s.recent) >= maxRecent {
				clear(s.recent)
			}
			s.recent[adql] = recentAnswer{table, time.Now()}
		}
		return table, nil
	})
	table, _ := shared.(*votable.Table)
	return table, err
}

// cell returns "" for a column that the table lacks.
func cell(row []string, column int) string {
	if column < 0 {
		return ""
	}
	return row[column]
}
