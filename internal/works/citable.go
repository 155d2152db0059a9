package works

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/datacite"
)

// Only DataCite's own form has the resource type as its owner wrote it.
const acceptCitable = "application/vnd.datacite.datacite+xml, application/vnd.citationstyles.csl+json;q=0.5"

// Citable returns what a citation of a DOI needs. Admit is asked before a request is made.
func (d *Describer) Citable(ctx context.Context, doi identifier.ID, admit func(int) error) (datacite.Metadata, error) {
	if m, cached := d.citable.Get(doi.Key()); cached {
		return m, nil
	}
	if err := admit(1); err != nil {
		return datacite.Metadata{}, err
	}
	m, err := d.fetchCitable(ctx, doi, acceptCitable)
	if errors.Is(err, errOldKernel) {
		m, err = d.fetchCitable(ctx, doi, accept)
	}
	if err == nil {
		m = datacite.Metadata{Creators: m.Creators, Titles: m.Titles, Publisher: m.Publisher, PublicationYear: m.PublicationYear, Types: m.Types, Version: m.Version, RelatedItems: m.RelatedItems}
		d.citable.SetWithTTL(doi.Key(), m, int64(len(m.XML(""))), 24*time.Hour)
		d.citable.Wait()
	}
	return m, err
}

var errOldKernel = errors.New("its XML cannot be read")

func (d *Describer) fetchCitable(ctx context.Context, doi identifier.ID, accept string) (m datacite.Metadata, _ error) {
	response, err := d.ask(ctx, doi, accept, nil)
	if err != nil {
		return m, err
	}
	if contentType := response.Header.Get("Content-Type"); strings.Contains(contentType, "xml") && !strings.Contains(contentType, "html") {
		document, err := datacite.ParseXML(response.Body, response.Charset())
		if err != nil || document.Title() == "" {
			return m, errOldKernel
		}
		return document.Metadata, nil
	}
	work, err := parseAnswer(response)
	if err != nil {
		return m, err
	}
	m.Creators, m.Titles, m.Publisher.Text = datacite.Parties(work.Creators...), []datacite.Title{{Text: work.Title}}, work.Publisher
	m.PublicationYear, m.Types = fmt.Sprintf("%.4s", work.Date), work.Types
	if m.Types.General = cmp.Or(m.Types.General, publicationType(work.ResourceType)); m.Types.General == "JournalArticle" && work.Container != "" {
		m.RelatedItems = []datacite.RelatedItem{{Type: "Journal", Relation: "IsPublishedIn", Titles: []datacite.Title{{Text: work.Container}}}}
	}
	return m, nil
}

// publicationType returns DataCite's term for CSL's or Crossref's type of a text, or "".
// A plain "article" is none: DataCite gives that to whatever CSL has no word for.
func publicationType(kind string) string {
	return map[string]string{
		"article-journal": "JournalArticle", "journal-article": "JournalArticle", "paper-conference": "ConferencePaper", "proceedings-article": "ConferencePaper",
		"book": "Book", "monograph": "Book", "chapter": "BookChapter", "book-chapter": "BookChapter",
		"report": "Report", "thesis": "Dissertation", "dissertation": "Dissertation", "posted-content": "Preprint",
	}[kind]
}
