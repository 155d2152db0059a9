package dataciteapi

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
)

// ErrAbsent means that DataCite has no such DOI, or none that these credentials may see.
var ErrAbsent = errors.New("DataCite has no such DOI")

// wholeParties asks for publishers and affiliations with their identifiers, and not as mere names.
const wholeParties = "affiliation=true&publisher=true"

// Standing is how a DOI stands at DataCite.
type Standing struct {
	State, URL string
	// Answer is all that DataCite says of it, for datacite.ParseResource.
	Answer json.RawMessage
}

// Get reads one DOI. With the owner's credentials, that can be a hidden one or a draft.
func (c Client) Get(ctx context.Context, doi string) (Standing, error) {
	response, err := c.send(ctx, fetch.Request{URL: c.URL + "/dois/" + identifier.Escape(doi) + "?" + wholeParties})
	if err != nil {
		return Standing{}, err
	}
	answer := readAnswer(response)
	attributes := answer.Data.Attributes
	switch {
	case response.Status == http.StatusOK && attributes.State != "":
		return Standing{State: attributes.State, URL: attributes.URL, Answer: response.Body}, nil
	case response.Status == http.StatusNotFound && answer.Errors != nil:
		return Standing{}, ErrAbsent
	}
	return Standing{}, c.refusal(response)
}

// FirstPage is the cursor with which a list starts.
const FirstPage = "1"

// Page is a part of the list of a prefix's DOIs.
type Page struct {
	// Items are for datacite.ParseResource.
	Items []json.RawMessage
	// Next is the cursor of the next page, or "" on the last.
	Next  string
	Total int
}

// List reads a page of the account's DOIs under a prefix, with their XML.
func (c Client) List(ctx context.Context, prefix, cursor string, size int) (Page, error) {
	query := url.Values{
		"prefix": {prefix}, "page[cursor]": {cursor}, "page[size]": {strconv.Itoa(size)},
		"detail": {"true"}, "disable-facets": {"true"},
	}
	// Accounts can share a prefix. A member's own id has no dot, and reaches all its repositories.
	if strings.Contains(c.User, ".") {
		query.Set("client-id", strings.ToLower(c.User))
	}
	address := c.URL + "/dois?" + query.Encode() + "&" + wholeParties
	response, err := c.send(ctx, fetch.Request{URL: address, MaxBytes: maxPage})
	if err != nil {
		return Page{}, err
	}
	var answer struct {
		Data  []json.RawMessage
		Meta  struct{ Total int }
		Links struct{ Next string }
	}
	err = json.Unmarshal(response.Body, &answer)
	if response.Status != http.StatusOK || err != nil || answer.Data == nil {
		return Page{}, c.refusal(response)
	}
	page := Page{Items: answer.Data, Total: answer.Meta.Total}
	if answer.Links.Next == "" || len(page.Items) == 0 {
		return page, nil
	}
	// Only the cursor is taken from the link, so that the credentials go to no other address.
	if next, err := url.Parse(answer.Links.Next); err == nil {
		page.Next = next.Query().Get("page[cursor]")
	}
	if page.Next == "" || page.Next == cursor {
		return Page{}, &Refusal{Status: response.Status, Reason: "its link to the next page has no new cursor"}
	}
	return page, nil
}
