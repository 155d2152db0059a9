package site

import (
	"bytes"
	"html/template"
	"net/http"
)

// streamMark is where a streamed page's pieces go.
const streamMark = `<template id="stream"></template>`

// PageStream is a page that is sent piece by piece, while the work goes on. Its
// writes fail only when the reader has left.
type PageStream struct {
	w        http.ResponseWriter
	template *template.Template
	rest     []byte
}

// BeginPage sends a page up to its element <template id="stream">.
func (s *Site) BeginPage(w http.ResponseWriter, r *http.Request, name, title string) (*PageStream, error) {
	html, err := s.compose(w, r, name, title, nil)
	if err != nil {
		return nil, err
	}
	head, rest, _ := bytes.Cut(html, []byte(streamMark))
	w.Header().Set("X-Accel-Buffering", "no") // or nginx holds the pieces back
	w.WriteHeader(http.StatusOK)
	_, _ = w.Write(head)
	return &PageStream{w: w, template: s.pages[name], rest: rest}, nil
}

// Send executes one of the templates that the page defines, and sends it at once.
func (p *PageStream) Send(piece string, data any) {
	_ = p.template.ExecuteTemplate(p.w, piece, data)
	_ = http.NewResponseController(p.w).Flush()
}

// End sends the rest of the page.
func (p *PageStream) End() { _, _ = p.w.Write(p.rest) }
