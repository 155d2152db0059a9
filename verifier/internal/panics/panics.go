// Package panics turns a panic in a source into an error. Sources read what other people's servers
// send, on goroutines that no caller can guard, and a bug in one must not end the process.
package panics

import (
	"fmt"
	"runtime/debug"
)

// Error is a panic that was recovered.
type Error struct {
	// Value is what was passed to panic, as text.
	Value string
	// Stack is for the log. It is not part of the message, which readers see.
	Stack string
}

func (e *Error) Error() string { return "it failed with an internal error: " + e.Value }

// Recover stops a panic, and stores it in *err as an [*Error]. It must be deferred directly:
//
//	defer panics.Recover(&err)
func Recover(err *error) {
	if value := recover(); value != nil {
		*err = &Error{Value: fmt.Sprint(value), Stack: string(debug.Stack())}
	}
}
