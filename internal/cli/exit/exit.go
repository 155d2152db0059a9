// Package exit has the exit codes of the command line, and the error that carries one to main.
package exit

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/datagate/datagate/internal/format/output"
)

// The exit codes.
const (
	OK = 0
	// Wrong means that the command worked, and found or was refused something.
	Wrong = 1
	// Usage is for wrong usage and unreadable input, and for any error without a code of its own.
	Usage = 2
	// Unavailable means that nothing is wrong, but something could not be asked.
	Unavailable = 3
)

// Error ends the program with a code, and with a message if it has a cause.
type Error struct {
	Code  int
	Cause error
}

func (e *Error) Error() string { return fmt.Sprintf("exit %d: %v", e.Code, e.Cause) }

// With returns the error that ends the program with a code and no message. For [OK] that is nil.
func With(code int) error {
	if code == OK {
		return nil
	}
	return &Error{Code: code}
}

// Report writes the message of a command's error, if it has one, and returns the exit code.
func Report(w io.Writer, err error) int {
	if err == nil {
		return OK
	}
	ending, hasCode := errors.AsType[*Error](err)
	if !hasCode {
		ending = &Error{Code: Usage, Cause: err}
	}
	if ending.Cause != nil {
		for line := range strings.SplitSeq(ending.Cause.Error(), "\n") {
			fmt.Fprintln(w, "datagate:", output.Printable(line))
		}
	}
	return ending.Code
}
