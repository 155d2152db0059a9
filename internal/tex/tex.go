// Package tex escapes text for TeX.
package tex

import "strings"

// text also braces "]", which would end an optional argument.
var text = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "#", `\#`, "$", `\$`, "%", `\%`, "&", `\&`, "_", `\_`,
	"~", `\textasciitilde{}`, "^", `\^{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`, "]", "{]}",
)

// Text returns what prints as s.
func Text(s string) string { return text.Replace(s) }

// address escapes what would end a macro's argument. hyperref takes the rest as it is.
var address = strings.NewReplacer("%", `\%`, "#", `\#`)

// URL returns a link as \dataset, \href and \url take it.
func URL(link string) string { return address.Replace(link) }
