package regtap

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/votable"
)

// protocol is a way to ask for a dataset. They are tried in this order.
type protocol int

const (
	noProtocol protocol = iota
	dataLink
	obsCore
	ssap
)

func (p protocol) String() string { return [...]string{"", "DataLink", "ObsCore", "SSAP"}[p] }

func protocolOf(standardID string) protocol {
	standard, fragment, _ := strings.Cut(strings.ToLower(standardID), "#")
	switch {
	case standard == "ivo://ivoa.net/std/datalink" && strings.HasPrefix(fragment, "links"):
		return dataLink
	case standard == "ivo://ivoa.net/std/tap":
		return obsCore
	case standard == "ivo://ivoa.net/std/ssa":
		return ssap
	}
	return noProtocol
}

type service struct {
	protocol protocol
	url      string
}

const maxBytes = 8 << 20

// errNotThere is a service's clear no.
var errNotThere = errors.New("it does not have the dataset")

func (s *source) askService(ctx context.Context, service service, id identifier.ID) ([]string, error) {
	switch service.protocol {
	case dataLink:
		return s.links(ctx, withQuery(service.url, url.Values{"ID": {id.String()}}), id)
	case obsCore:
		table, err := s.tap(ctx, service.url,
			"SELECT obs_publisher_did, access_url, access_format FROM ivoa.obscore WHERE obs_publisher_did="+literal(id.String()))
		if err != nil {
			return nil, err
		}
		return s.products(ctx, id, table, columns{table.Column("obs_publisher_did"), table.Column("access_url"), table.Column("access_format")})
	default:
		table, err := s.table(ctx, fetch.Request{URL: withQuery(service.url, url.Values{"REQUEST": {"queryData"}, "PUBDID": {id.String()}})})
		if err != nil {
			return nil, err
		}
		found := columns{table.ColumnOfType("Curation.PublisherDID"), table.ColumnOfType("Access.Reference"), table.ColumnOfType("Access.Format")}
		if found.id < 0 && len(table.Rows) > 0 { // a service that ignores PUBDID returns all that it has
			return nil, errors.New("its rows do not say which datasets they are")
		}
		return s.products(ctx, id, table, found)
	}
}

// withQuery adds parameters to a registered URL, which may end in "?" or "&".
func withQuery(address string, parameters url.Values) string {
	address, separator := strings.TrimRight(address, "?&"), "?"
	if strings.Contains(address, "?") {
		separator = "&"
	}
	return address + separator + parameters.Encode()
}

func (s *source) tap(ctx context.Context, base, adql string) (*votable.Table, error) {
	// TAP 1.0 needs REQUEST. No format is named, since only the default is sure to be known.
	form := url.Values{"REQUEST": {"doQuery"}, "LANG": {"ADQL"}, "QUERY": {adql}}
	return s.table(ctx, fetch.Request{
		Method: http.MethodPost, URL: strings.TrimRight(base, "/?") + "/sync", Body: []byte(form.Encode()), Repeatable: true,
		Header: http.Header{"Content-Type": {"application/x-www-form-urlencoded"}},
	})
}

func (s *source) table(ctx context.Context, request fetch.Request) (*votable.Table, error) {
	request.MaxBytes = maxBytes
	response, err := s.client.Do(ctx, request)
	if err != nil {
		return nil, err
	}
	table, err := votable.Parse(response.Body, response.Charset())
	if _, reported := errors.AsType[*votable.ServiceError](err); !reported && response.Status != http.StatusOK {
		return nil, response.StatusError()
	}
	if err != nil {
		return nil, fmt.Errorf("the answer of %s is of no use: %w", response.URL.Host, err)
	}
	return table, nil
}

type columns struct{ id, url, format int }

func isAbout(text string, id identifier.ID) bool {
	other, err := identifier.Parse(text)
	return err == nil && other.Key() == id.Key()
}

// products returns the URLs of the rows that are about id.
func (s *source) products(ctx context.Context, id identifier.ID, table *votable.Table, c columns) (urls []string, err error) {
	if len(table.Rows) == 0 && !table.Overflow {
		return nil, errNotThere
	}
	followed := false
	for _, row := range table.Rows {
		if c.url < 0 || c.id >= 0 && !isAbout(row[c.id], id) {
			continue
		}
		found := []string{row[c.url]}
		if !followed && strings.Contains(strings.ToLower(cell(row, c.format)), "content=datalink") {
			followed = true
			// A failure must not put the list of links in place of a stored link to the data.
			if found, err = s.links(ctx, row[c.url], identifier.ID{}); err != nil {
				return nil, errors.New("it has the dataset, but its DataLink gives no link: " + err.Error())
			}
		}
		urls = append(urls, found...)
	}
	if urls == nil {
		return nil, errors.New("it answered about other datasets")
	}
	return urls, nil
}

// links reads a DataLink document, and of it the rows about id unless that is zero.
func (s *source) links(ctx context.Context, address string, id identifier.ID) (urls []string, err error) {
	table, err := s.table(ctx, fetch.Request{URL: address})
	if err != nil {
		return nil, err
	}
	exists := false
	err = errors.New("it gave no link for the dataset")
	for _, row := range table.Rows {
		fault, link := cell(row, table.Column("error_message")), cell(row, table.Column("access_url"))
		switch {
		case id.Key() != "" && !isAbout(cell(row, table.Column("ID")), id):
		case strings.HasPrefix(fault, "NotFoundFault"):
			err = errNotThere
		case fault != "":
			err = &votable.ServiceError{Message: fault}
		case link != "" && strings.HasSuffix(cell(row, table.Column("semantics")), "#this"):
			urls = append(urls, link)
		default:
			exists = true
		}
	}
	switch {
	case urls != nil:
		return urls, nil
	case exists:
		return []string{address}, nil
	}
	return nil, err
}
