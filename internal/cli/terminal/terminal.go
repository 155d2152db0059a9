// Package terminal has what all commands share to read and print: input files,
// aligned tables, the choice of text or JSON, and progress bars.
package terminal

import (
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/datagate/datagate/internal/format/output"
)

// Is reports whether a file is a terminal, and not a pipe or a file on disk.
func Is(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// Open opens a file to read, and takes "-" for standard input. Call release afterwards.
func Open(name string) (file *os.File, release func(), err error) {
	if name == "-" {
		return os.Stdin, func() {}, nil
	}
	file, err = os.Open(name)
	if err != nil {
		return nil, nil, err
	}
	return file, func() { _ = file.Close() }, nil // it was only read
}

// Output is where a command's answer goes, and in which form.
type Output struct {
	io.Writer
	JSON bool
}

// Print writes an answer as JSON if that is wanted, and otherwise with asText.
func Print[T any](out Output, answer T, asText func(io.Writer, T) error) error {
	if out.JSON {
		return output.JSON(out.Writer, answer)
	}
	return asText(out.Writer, answer)
}

// Message is the answer of a command that has nothing else to show.
type Message struct {
	Text string `json:"message"`
}

// PrintMessage writes a message as one line.
func PrintMessage(w io.Writer, message Message) error {
	_, err := fmt.Fprintln(w, output.Printable(message.Text))
	return err
}

// Minute returns a time as the tables show it.
func Minute(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 UTC") }
