package web

import (
	"bytes"
	"html/template"
	"net/http"
)

// streamMark is where a streamed page's pieces go.
const streamMark = `<template id="stream"></template>`

// pageStream is a page that is sent as it comes about. Its writes fail only
// when the reader has left.
type pageStream struct {
	w        http.ResponseWriter
	template *template.Template
	rest     []byte
}

// beginPage sends a page up to its [streamMark].
func (s *site) beginPage(w http.ResponseWriter, r *http.Request, name, title string) (*pageStream, error) {
	html, err := s.compose(w, r, name, title, nil)
	if err != nil {
		return nil, err
	}
	head, rest, _ := bytes.Cut(html, []byte(streamMark))
	w.Header().Set("X-Accel-Buffering", "no")
	w.WriteHeader(http.StatusOK)
	_, _ = w.Write(head)
	return &pageStream{w, s.pages[name], rest}, nil
}

func (p *pageStream) send(piece string, data any) {
	_ = p.template.ExecuteTemplate(p.w, piece, data)
	_ = http.NewResponseController(p.w).Flush()
}

func (p *pageStream) end() { _, _ = p.w.Write(p.rest) } //nolint:gosec // html/template made it
