package site

import (
	"html/template"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/gateway/mailer"
	"github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/verifier"
)

// templateFuncs are the functions that every template can call.
func (s *Site) templateFuncs() template.FuncMap {
	return template.FuncMap{
		"path":         s.Path,
		"static":       func() bool { return s.options.Static },
		"baseURL":      func() string { return s.BaseURL },
		"link":         s.ResolvePath,
		"record":       func(doi string) string { return s.Path(record.Path(doi)) },
		"review":       func(subject string) string { return s.Path(mailer.ReviewPage(subject)) },
		"words":        export.Words,
		"partyLinks":   export.PartyLinks,
		"affiliations": export.Affiliations,
		"article":      func(name string) string { return s.Path("/articles/" + identifier.Escape(name)) },
		"join":         strings.Join,
		"center":       s.describeCenter,
		"location":     locationURL,
		"sentence":     Sentence,
		"pieces":       pieces,
		"citation":     report.Citation,
		"day":          func(t time.Time) string { return t.UTC().Format("2 January 2006") },
		"minute":       func(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 UTC") },
	}
}

// locationURL admits ftp, which html/template would take for an attack.
func locationURL(location string) template.URL {
	clean, _ := verifier.CleanLocation(location)
	return template.URL(clean) //nolint:gosec // http, https, ftp or empty
}

// Sentence makes an error's text fit to stand alone.
func Sentence(text string) string {
	if text == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(text)
	sentence := string(unicode.ToUpper(first)) + text[size:]
	if strings.HasSuffix(text, "?") {
		return sentence
	}
	return sentence + "."
}

// piece is a word of a note, and a link if it is a URL.
type piece struct {
	Text string
	URL  template.URL
}

func pieces(note string) []piece {
	var all []piece
	for word := range strings.SplitSeq(note, " ") {
		p := piece{Text: word}
		// Punctuation at the end may or may not be part of the URL, so such a word stays text.
		if strings.Contains(word, "://") && !strings.ContainsAny(word[len(word)-1:], ".,;:?)") {
			p.URL = locationURL(word)
		}
		all = append(all, p)
	}
	return all
}

// centerName is how a page names a source.
type centerName struct {
	Title, Description string
	// Path is the address of the center's page, if it has one.
	Path string
}

func (s *Site) describeCenter(id string) centerName {
	var name centerName
	name.Title, name.Description = s.options.Verifier.Describe(id)
	if center, found := s.options.Registry.Snapshot().Center(id); found {
		name.Path = s.Path("/centers/" + center.ID)
	} else if repository, found := strings.CutPrefix(id, catalog.SourcePrefix); found {
		name.Path = s.Path("/repositories/" + repository)
	}
	return name
}
