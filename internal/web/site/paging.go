package site

import (
	"net/http"
	"net/url"
	"strconv"
)

// ItemsPerPage is how much of a long list a page shows.
const ItemsPerPage = 50

// Paged is one page of a long list.
type Paged[T any] struct {
	Items []T
	// First and Last count from 1.
	First, Last, Total int
	// Previous and Next are links, or empty at the ends of the list.
	Previous, Next string
}

// Paginate takes the page's number from the parameter name, which is also the
// list's anchor. A static copy has no further pages, so it gets the whole list.
func Paginate[T any](s *Site, r *http.Request, name string, all []T) Paged[T] {
	if s.options.Static {
		return Paged[T]{Items: all, First: 1, Last: len(all), Total: len(all)}
	}
	pageCount := (len(all) + ItemsPerPage - 1) / ItemsPerPage
	number, _ := strconv.Atoi(r.URL.Query().Get(name))
	number = max(1, min(number, pageCount))
	start := (number - 1) * ItemsPerPage
	end := min(start+ItemsPerPage, len(all))
	page := Paged[T]{Items: all[start:end], First: start + 1, Last: end, Total: len(all)}
	link := func(number int) string {
		query := url.Values{name: {strconv.Itoa(number)}, "q": r.URL.Query()["q"]}
		return "?" + query.Encode() + "#" + name
	}
	if number > 1 {
		page.Previous = link(number - 1)
	}
	if number < pageCount {
		page.Next = link(number + 1)
	}
	return page
}
