package site

import (
	"net/http"
)

// Handler answers a request, or returns an error for [Site.Fail] to answer with.
type Handler func(http.ResponseWriter, *http.Request) error

// Route is a line of the routing table.
type Route struct {
	Method string
	// Pattern is a gorilla/mux template, or a prefix if it ends in "*".
	Pattern string
	Access  Access
	Handle  Handler
}

// Get returns a route for GET and HEAD requests.
func Get(pattern string, access Access, handle Handler) Route {
	return Route{http.MethodGet, pattern, access, handle}
}

// Post returns a route for POST requests.
func Post(pattern string, access Access, handle Handler) Route {
	return Route{http.MethodPost, pattern, access, handle}
}

// Put returns a route for PUT requests.
func Put(pattern string, access Access, handle Handler) Route {
	return Route{http.MethodPut, pattern, access, handle}
}

// Delete returns a route for DELETE requests.
func Delete(pattern string, access Access, handle Handler) Route {
	return Route{http.MethodDelete, pattern, access, handle}
}
