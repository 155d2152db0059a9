package server

import (
	"bytes"

	"golang.org/x/net/http/httpguts"
)

// readPlainRequest accepts only what cannot be read in two ways: exactly one
// whole GET of HTTP/1.1, without a body, that leaves its connection open.
func readPlainRequest(data []byte) (target, accept []byte, plain bool) {
	line, rest, _ := cutLine(data)
	target, isGet := bytes.CutPrefix(line, []byte("GET "))
	target, isHTTP11 := bytes.CutSuffix(target, []byte(" HTTP/1.1"))
	if !isGet || !isHTTP11 || bytes.IndexByte(target, ' ') >= 0 {
		return nil, nil, false
	}
	for hosts := 0; ; {
		var whole bool
		if line, rest, whole = cutLine(rest); len(line) == 0 {
			return target, accept, whole && len(rest) == 0 && hosts == 1
		}
		name, value, found := bytes.Cut(line, []byte(":"))
		is := func(known string) bool { return len(name) == len(known) && bytes.EqualFold(name, []byte(known)) }
		switch value = bytes.Trim(value, " "); {
		case !found, !httpguts.ValidHeaderFieldName(string(name)), is("Content-Length"), is("Transfer-Encoding"), is("Expect"), is("Accept") && (accept != nil || len(value) == 0),
			is("Connection") && !bytes.EqualFold(value, []byte("keep-alive")), is("Host") && !httpguts.ValidHostHeader(string(value)):
			return nil, nil, false
		case is("Host"):
			hosts++
		case is("Accept"):
			accept = value
		}
	}
}

// cutLine finds a line only if it is printable ASCII up to its CRLF.
func cutLine(data []byte) (line, rest []byte, found bool) {
	for i, c := range data {
		if c < ' ' || c > '~' {
			if rest, found = bytes.CutPrefix(data[i:], []byte("\r\n")); found {
				return data[:i], rest, true
			}
			break
		}
	}
	return nil, nil, false
}
