package fetch

import "testing"

// This test, like TestClassifier, only classifies: it resolves and dials nothing.
func TestIsPublicHost(t *testing.T) {
	for host, want := range map[string]bool{
		"doi.org": true, "archive.example": true, "8.8.8.8": true, "2606:4700::1": true,
		"localhost": false, "intranet": false, "a.localhost": false, "printer.local": false, "db.internal": false,
		"box.localdomain": false, "127.1": false, "10.0.0.1": false, "::1": false, "": false,
	} {
		if got := IsPublicHost(host); got != want {
			t.Errorf("IsPublicHost(%q) = %v", host, got)
		}
	}
}
