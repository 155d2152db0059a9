package fdsn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fdsn/stationxml"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// MaxCited is the most networks in one request for citations.
const MaxCited = 1000

// Citation is a network in each style. Without a DOI, or without its metadata, it has a note instead.
type Citation struct {
	Network string `json:"network"`
	Title   string `json:"name,omitempty"`
	DOI     string `json:"doi,omitempty"`
	FDSN    string `json:"fdsn,omitempty"`
	APA     string `json:"apa,omitempty"`
	BibTeX  string `json:"bibtex,omitempty"`
	Note    string `json:"note,omitempty"`
	// Unavailable means that the metadata could not be asked for, so a later try may succeed.
	Unavailable bool `json:"unavailable,omitempty"`

	minted bool
}

func (c *Citation) note(text string) { c.Note = strings.TrimPrefix(c.Note+"; "+text, "; ") }

// Wanted returns a citation to be filled for each network of a list, such as "GE XQ_2007".
func (m Mapping) Wanted(list string) (all []Citation) {
	for _, text := range strings.FieldsFunc(list, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("+,;", r) }) {
		name, err := ParseName(text)
		found := m.Find(name)
		if err != nil {
			all = append(all, Citation{Network: fmt.Sprintf("%.40s", strings.ToValidUTF8(text, "?")), Note: err.Error()})
		} else if len(found) == 0 {
			all = append(all, Citation{Network: name.String(), Note: m.WhyNot(name)})
		}
		for _, n := range found {
			if all = append(all, wanted(n)); name.IsAmbiguous() {
				all[len(all)-1].note(name.Code + " is a temporary code, which is reused; cite only the deployment that you used")
			}
		}
	}
	return distinct(all)
}

func wanted(n Network) Citation {
	c := Citation{Network: n.ID(), Title: n.Title, DOI: n.DOI, minted: n.Mint}
	if n.DOI == "" {
		c.Note = "it has no DOI, so name it in your text"
	}
	return c
}

// WantedIn is [Mapping.Wanted] for an inventory. The file's own DOI counts where the mapping has none.
func (m Mapping) WantedIn(inventory stationxml.Inventory) (all []Citation) {
	for i, a := range inventory.Plan(m.LookUp) {
		c := Citation{Network: a.Network, Title: inventory.Networks[i].Description, DOI: a.DOI}
		name, _ := ParseName(a.Network)
		if found := m.Find(name); len(found) == 1 && found[0].DOI == a.DOI && a.DOI != "" {
			c.minted = found[0].Mint
		}
		switch {
		case a.Outcome == stationxml.Conflict:
			c.Note = "the file has another DOI for it, " + strings.Join(inventory.Networks[i].DOIs, " and ")
		case a.Outcome == stationxml.NoDOI:
			c.Note = a.Note
		case a.Note != "":
			c.Note = "the DOI is the file's own, and not the mapping's"
		}
		all = append(all, c)
	}
	return distinct(all)
}

func distinct(all []Citation) []Citation {
	seen := map[[2]string]bool{}
	return slices.DeleteFunc(all, func(c Citation) bool {
		key := [2]string{c.Network, c.DOI}
		repeated := seen[key]
		seen[key] = true
		return repeated
	})
}

// OutageError is a failure to ask for a DOI's metadata, and not an agency's word that it has none.
type OutageError struct{ Cause error }

func (e OutageError) Error() string { return e.Cause.Error() }

// patience is the longest that citations wait for their metadata.
const patience = 30 * time.Second

// Cite fills citations: from the catalog if a DOI is minted here, and otherwise through negotiate.
func (r *Registry) Cite(ctx context.Context, citations []Citation, negotiate func(context.Context, identifier.ID) (datacite.Metadata, error)) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var fetches errgroup.Group
	fetches.SetLimit(8)
	for i := range citations {
		if c := &citations[i]; c.DOI != "" {
			fetches.Go(func() error {
				v, err := r.describeDOI(ctx, c, negotiate)
				if err != nil {
					c.note(fmt.Sprintf("its DOI is %s, but the metadata for a citation cannot be had: %s", c.DOI, strings.TrimRight(err.Error(), ".?")))
					return nil
				}
				c.Title, c.FDSN, c.APA, c.BibTeX = cmp.Or(v.Title(), c.Title), export.FDSN(&v), export.APA(&v), string(export.BibTeX(&v))
				return nil
			})
		}
	}
	_ = fetches.Wait() // none fails
}

func (r *Registry) describeDOI(ctx context.Context, c *Citation, negotiate func(context.Context, identifier.ID) (datacite.Metadata, error)) (v record.View, err error) {
	doi, err := identifier.Parse(c.DOI)
	switch {
	case err != nil:
	case !c.minted:
		v.Identifier = c.DOI
		v.Metadata, err = negotiate(ctx, doi)
		if _, c.Unavailable = errors.AsType[OutageError](err); export.IsPublication(v.Types) {
			c.note(fmt.Sprintf("its DOI is that of a publication (%s), and not of the data", v.Types.General))
		}
	default:
		if v, err = r.options.Catalog.View(ctx, catalog.Actor{}, c.DOI); v.State == record.Withdrawn {
			c.note("its DOI is withdrawn")
		} else if err == nil && v.Registration != record.Registered {
			c.note("its DOI is not yet active")
		}
	}
	v.CiteAs = doi.DOIURL()
	return v, err
}

// Plain returns citations as text in a style: fdsn, apa or bibtex. Notes are comments.
func Plain(citations []Citation, style string) (text []byte) {
	for _, c := range citations {
		if c.Note != "" {
			name := strings.TrimSuffix(c.Network+" ("+c.Title+")", " ()")
			// BibTeX would take an "@" in a comment for an entry.
			comment := strings.ReplaceAll(textio.OneLine(name+": "+c.Note), "@", "(at)")
			text = fmt.Appendf(text, "%s %s.\n", map[bool]string{true: "%", false: "#"}[style == "bibtex"], comment)
		}
		if citation := map[string]string{"fdsn": c.FDSN, "apa": c.APA, "bibtex": c.BibTeX}[style]; citation != "" {
			text = append(text, citation+"\n"...)
		}
	}
	return text
}
