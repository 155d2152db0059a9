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
		return s.askObsCore(ctx, service.url, id)
	default:
		return s.askSSAP(ctx, service.url, id)
	}
}

func (s *source) askObsCore(ctx context.Context, address string, id identifier.ID) ([]string, error) {
	adql := "SELECT obs_publisher_did, access_url, access_format FROM ivoa.obscore" +
		" WHERE obs_publisher_did=" + literal(id.String())
	table, err := s.tap(ctx, address, adql)
	if err != nil {
		return nil, err
	}
	return s.products(ctx, id, table, columns{
		id:     table.Column("obs_publisher_did"),
		url:    table.Column("access_url"),
		format: table.Column("access_format"),
	})
}

func (s *source) askSSAP(ctx context.Context, address string, id identifier.ID) ([]string, error) {
	parameters := url.Values{"REQUEST": {"queryData"}, "PUBDID": {id.String()}}
	table, err := s.table(ctx, fetch.Request{URL: withQuery(address, parameters)})
	if err != nil {
		return nil, err
	}
	found := columns{
		id:     table.ColumnOfType("Curation.PublisherDID"),
		url:    table.ColumnOfType("Access.Reference"),
		format: table.ColumnOfType("Access.Format"),
	}
	if found.id < 0 && len(table.Rows) > 0 { // a service that ignores PUBDID returns all that it has
		return nil, errors.New("its rows do not say which datasets they are")
	}
	return s.products(ctx, id, table, found)
}

// withQuery adds parameters to a registered URL, which may end in "?" or "&".
func withQuery(address string, parameters url.Values) string {
	address = strings.TrimRight(address, "?&")
	separator := "?"
	if strings.Contains(address, "?") {
		separator = "&"
	}
	return address + separator + parameters.Encode()
}

func (s *source) tap(ctx context.Context, base, adql string) (*votable.Table, error) {
	// TAP 1.0 needs REQUEST. No format is named, since only the default is sure to be known.
	form := url.Values{"REQUEST": {"doQuery"}, "LANG": {"ADQL"}, "QUERY": {adql}}
	return s.table(ctx, fetch.Request{
		Method:     http.MethodPost,
		URL:        strings.TrimRight(base, "/?") + "/sync",
		Header:     http.Header{"Content-Type": {"application/x-www-form-urlencoded"}},
		Body:       []byte(form.Encode()),
		Repeatable: true,
	})
}

func (s *source) table(ctx context.Context, request fetch.Request) (*votable.Table, error) {
	request.MaxBytes = maxBytes
	response, err := s.client.Do(ctx, request)
	if err != nil {
		return nil, err
	}
	table, err := votable.Parse(response.Body, response.Charset())
	// A service's own error message says more than its HTTP status.
	_, hasMessage := errors.AsType[*votable.ServiceError](err)
	if !hasMessage && response.Status != http.StatusOK {
		return nil, response.StatusError()
	}
	if err != nil {
		return nil, fmt.Errorf("the answer of %s is of no use: %w", response.URL.Host, err)
	}
	return table, nil
}

// columns are positions in a table of datasets, and negative where the table lacks the column.
type columns struct{ id, url, format int }

func isAbout(text string, id identifier.ID) bool {
	other, err := identifier.Parse(text)
	return err == nil && other.Key() == id.Key()
}

// products returns the URLs of the rows that are about id.
func (s *source) products(ctx context.Context, id identifier.ID, table *votable.Table, c columns) ([]string, error) {
	if len(table.Rows) == 0 && !table.Overflow {
		return nil, errNotThere
	}
	var urls []string
	followedDataLink := false // only the first is followed
	for _, row := range table.Rows {
		aboutAnother := c.id >= 0 && !isAbout(row[c.id], id)
		if c.url < 0 || aboutAnother {
			continue
		}
		isDataLink := strings.Contains(strings.ToLower(cell(row, c.format)), "content=datalink")
		if !isDataLink || followedDataLink {
			urls = append(urls, row[c.url])
			continue
		}
		followedDataLink = true
		links, err := s.links(ctx, row[c.url], identifier.ID{})
		if err != nil {
			// Falling back on the list of links would put that in place of a stored link to the data.
			// The error is not wrapped, because a no from DataLink must not count as the service's no.
			return nil, errors.New("it has the dataset, but its DataLink gives no link: " + err.Error())
		}
		urls = append(urls, links...)
	}
	if urls == nil {
		return nil, errors.New("it answered about other datasets")
	}
	return urls, nil
}

// links returns the links to the data in a DataLink document, or the document's own address if it has
// only other links. Unless id is zero, it reads only the rows about id.
func (s *source) links(ctx context.Context, address string, id identifier.ID) ([]string, error) {
	table, err := s.table(ctx, fetch.Request{URL: address})
	if err != nil {
		return nil, err
	}
	var urls []string
	exists := false
	whyNot := errors.New("it gave no link for the dataset")
	for _, row := range table.Rows {
		if id.Key() != "" && !isAbout(cell(row, table.Column("ID")), id) {
			continue
		}
		fault := cell(row, table.Column("error_message"))
		link := cell(row, table.Column("access_url"))
		switch {
		case strings.HasPrefix(fault, "NotFoundFault"):
			whyNot = errNotThere
		case fault != "":
			whyNot = &votable.ServiceError{Message: fault}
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
	return nil, whyNot
}
