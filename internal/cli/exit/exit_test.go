package exit

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestReport(t *testing.T) {
	for _, test := range []struct {
		name string
		err  error
		code int
		text string
	}{
		{"success", With(OK), 0, ""},
		{"a code alone", With(Wrong), 1, ""},
		{"a plain error", errors.New("one\ntwo"), 2, "datagate: one\ndatagate: two\n"},
		{"a cause", &Error{Code: Unavailable, Cause: errors.New("down")}, 3, "datagate: down\n"},
		{"a wrapped code", fmt.Errorf("unsaid: %w", With(Wrong)), 1, ""},
		{"a control character", errors.New("a\x1bb"), 2, "datagate: a<U+001B>b\n"},
	} {
		var out strings.Builder
		if code := Report(&out, test.err); code != test.code || out.String() != test.text {
			t.Errorf("%s: got %d and %q", test.name, code, out.String())
		}
	}
}
