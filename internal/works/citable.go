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

// Citable returns the metadata that a citation of a DOI needs. It calls admit
// before it makes a request, and gives up if that fails.
func (d *Describer) Citable(ctx context.Context, doi identifier.ID, admit func(int) error) (datacite.Metadata, error) {
	if m, cached := d.citable.Get(doi.Key()); cached {
		return m, nil
	}
	if err := admit(1); err != nil {
		return datacite.Metadata{}, err
	}
	whole, err := d.fetchCitable(ctx, doi, acceptCitable)
	if errors.Is(err, errUnreadableXML) {
		whole, err = d.fetchCitable(ctx, doi, acceptJSON)
	}
	if err != nil {
		return datacite.Metadata{}, err
	}
	m := datacite.Metadata{
		Creators:        whole.Creators,
		Titles:          whole.Titles,
		Publisher:       whole.Publisher,
		PublicationYear: whole.PublicationYear,
		Types:           whole.Types,
		Version:         whole.Version,
		RelatedItems:    whole.RelatedItems,
	}
	d.citable.SetWithTTL(doi.Key(), m, int64(len(m.XML(""))), 24*time.Hour)
	d.citable.Wait()
	return m, nil
}

// errUnreadableXML mostly means an old version of DataCite's schema. The agency's JSON may still do.
var errUnreadableXML = errors.New("its XML cannot be read")

func (d *Describer) fetchCitable(ctx context.Context, doi identifier.ID, accept string) (datacite.Metadata, error) {
	response, err := d.ask(ctx, doi, accept, nil)
	if err != nil {
		return datacite.Metadata{}, err
	}
	contentType := response.Header.Get("Content-Type")
	if strings.Contains(contentType, "xml") && !strings.Contains(contentType, "html") {
		document, err := datacite.ParseXML(response.Body, response.Charset())
		if err != nil || document.Title() == "" {
			return datacite.Metadata{}, errUnreadableXML
		}
		return document.Metadata, nil
	}
	work, err := parseAnswer(response)
	if err != nil {
		return datacite.Metadata{}, err
	}
	return work.asDataCite(), nil
}

// asDataCite returns the work in DataCite's terms.
func (w *Work) asDataCite() datacite.Metadata {
	m := datacite.Metadata{
		Creators:        datacite.Parties(w.Creators...),
		Titles:          []datacite.Title{{Text: w.Title}},
		Publisher:       datacite.Publisher{Text: w.Publisher},
		PublicationYear: fmt.Sprintf("%.4s", w.Date),
		Types:           w.Types,
	}
	m.Types.General = cmp.Or(m.Types.General, publicationTypes[w.ResourceType])
	if m.Types.General == "JournalArticle" && w.Container != "" {
		m.RelatedItems = []datacite.RelatedItem{
			{Type: "Journal", Relation: "IsPublishedIn", Titles: []datacite.Title{{Text: w.Container}}},
		}
	}
	return m
}

// publicationTypes has DataCite's term for CSL's and Crossref's types of text.
// A plain "article" is left out: DataCite gives that to whatever CSL has no word for.
var publicationTypes = map[string]string{
	"article-journal":     "JournalArticle",
	"journal-article":     "JournalArticle",
	"paper-conference":    "ConferencePaper",
	"proceedings-article": "ConferencePaper",
	"book":                "Book",
	"monograph":           "Book",
	"chapter":             "BookChapter",
	"book-chapter":        "BookChapter",
	"report":              "Report",
	"thesis":              "Dissertation",
	"dissertation":        "Dissertation",
	"posted-content":      "Preprint",
}
