package record

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/datacite"
)

// Article is a paper, known by its DOI, its bibcode or both. Its JSON is stored.
type Article struct {
	Number  int64    `json:"-"`
	DOI     string   `json:"doi,omitempty"`
	Bibcode string   `json:"bibcode,omitempty"`
	Title   string   `json:"title,omitempty"`
	Authors []string `json:"authors,omitempty"`
	Journal string   `json:"journal,omitempty"`
	// Date is a year, a month or a day.
	Date string `json:"date,omitempty"`
}

// Paper is an article, and the collection through which it cites a record.
type Paper struct {
	Article
	Collection string `json:"collection"`
}

// Name returns the DOI, or else the bibcode.
func (a Article) Name() string { return cmp.Or(a.DOI, a.Bibcode) }

// nameType returns DataCite's type for [Article.Name].
func (a Article) nameType() string {
	if a.DOI == "" {
		return "bibcode"
	}
	return "DOI"
}

// Published returns the date, or else the bibcode's year, or "".
func (a Article) Published() string { return cmp.Or(a.Date, a.Bibcode[:min(len(a.Bibcode), 4)]) }

// Year returns the year of [Article.Published].
func (a Article) Year() string {
	published := a.Published()
	return published[:min(len(published), 4)]
}

// Keys returns the keys of the article's names.
func (a Article) Keys() (keys []string) {
	for _, name := range []string{a.DOI, a.Bibcode} {
		if name != "" {
			keys = append(keys, Key(name))
		}
	}
	return keys
}

// URL returns the article's address at doi.org, or else at ADS.
func (a Article) URL() string {
	doi, _ := identifier.Parse(a.DOI)
	return cmp.Or(doi.DOIURL(), a.ADSURL())
}

// ADSURL returns the address of the bibcode, or "".
func (a Article) ADSURL() string {
	if a.Bibcode == "" {
		return ""
	}
	return "https://ui.adsabs.harvard.edu/abs/" + url.QueryEscape(a.Bibcode)
}

var (
	// Real bibcodes bend their inner fields, so only the length, the year and the alphabet are checked.
	bibcode = regexp.MustCompile(`^\d{4}[A-Za-z0-9.&]{14}[A-Za-z0-9.&:]$`)
	// wrappedBibcode finds the bibcode behind a prefix, or in a link to ADS.
	wrappedBibcode = regexp.MustCompile(
		`(?i)^(?:bibcode:|info:bibcode/|https?://[a-z.]*adsabs\.harvard\.edu/(?:#?abs/))([^/]+)(?:/\w*)?$`)
)

// ParseArticle reads a DOI or a bibcode, in any spelling.
func ParseArticle(text string) (Article, error) {
	id, err := identifier.Parse(text)
	if err == nil && id.Kind() == identifier.DOI && strings.HasPrefix(id.String(), "10.") {
		return Article{DOI: id.String()}, nil
	}
	code := strings.TrimSpace(text)
	if match := wrappedBibcode.FindStringSubmatch(code); match != nil {
		code = match[1]
	}
	// Word processors make an ellipsis of three dots.
	code = strings.NewReplacer("%26", "&", `\&`, "&", "&amp;", "&", "…", "...").Replace(code)
	if !bibcode.MatchString(code) {
		return Article{}, fmt.Errorf(
			"%.80q is neither a full DOI nor a bibcode of 19 characters, such as 2010ApJS..189...37E", text)
	}
	return Article{Bibcode: code}, nil
}

// Line returns the authors, the year and the journal, as far as they are known.
func (a Article) Line() string {
	authors := strings.Join(a.Authors[:min(len(a.Authors), 3)], "; ")
	if len(a.Authors) > 3 {
		authors += " et al."
	}
	if a.Year() != "" {
		authors += " (" + a.Year() + ")"
	}
	return strings.Trim(authors+", "+a.Journal, ", ")
}

// relatedItem returns the article as a collection's metadata describes it.
func (a Article) relatedItem() datacite.RelatedItem {
	item := datacite.RelatedItem{
		Identifier: a.Name(), IdentifierType: a.nameType(),
		Type: "JournalArticle", Relation: IsCitedBy, PublicationYear: a.Year(),
	}
	if a.Title != "" {
		item.Titles = []datacite.Title{{Text: a.Title}}
	}
	for _, author := range a.Authors {
		item.Creators = append(item.Creators, datacite.Name{Text: author})
	}
	return item
}
