package panics

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func guarded(f func() error) (err error) {
	defer Recover(&err)
	return f()
}

func TestAnOrdinaryErrorIsKept(t *testing.T) {
	if err := guarded(func() error { return io.EOF }); !errors.Is(err, io.EOF) {
		t.Errorf("error %v", err)
	}
}

func TestAPanicBecomesAnErrorWithItsStack(t *testing.T) {
	err := guarded(func() error { panic("a bug") })
	got, ok := errors.AsType[*Error](err)
	if !ok || got.Error() != "it failed with an internal error: a bug" || !strings.Contains(got.Stack, t.Name()) {
		t.Errorf("error %#v", err)
	}
}
