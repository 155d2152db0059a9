package catalog

import "testing"

func TestVersionsAreOrderedByTheirNumbers(t *testing.T) {
	for pair, ordered := range map[[2]string]bool{
		{"10", "9"}:        true,
		{"2.1", "1.1"}:     true,
		{"2.10", "2.9"}:    true,
		{"N004", "n2"}:     true,
		{"2.0.1", "2"}:     true,
		{"1", "0"}:         true,
		{"2.0", "2"}:       false,
		{"02", "2"}:        false,
		{"DR3", "N002"}:    false,
		{"2.0-rc1", "2.0"}: false,
		{"1", ""}:          false,
		{"b", "a"}:         false,
		{"v1", "0"}:        false,
	} {
		if isLater(pair[0], pair[1]) != ordered || isLater(pair[1], pair[0]) {
			t.Errorf("%q: want ordered to be %t", pair, ordered)
		}
	}
}
