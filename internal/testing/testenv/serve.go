package testenv

import (
	"net/http"
	"net/http/httptest"
	"testing"
)

// Serve runs a handler on loopback until the test ends, and returns its URL.
func Serve(t testing.TB, handler http.HandlerFunc) string {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	return server.URL
}
