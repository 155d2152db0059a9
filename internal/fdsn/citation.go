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

func (c *Citation) note(text string) {
	if c.Note != "" {
		c.Note += "; "
	}
	c.Note += text
}

// Wanted returns a citation to be filled for each network of a list, such as "GE XQ_2007".
func (m Mapping) Wanted(list string) (all []Citation) {
	isSeparator := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("+,;", r) }
	for _, text := range strings.FieldsFunc(list, isSeparator) {
		name, err := ParseName(text)
		if err != nil {
			shown := fmt.Sprintf("%.40s", strings.ToValidUTF8(text, "?"))
			all = append(all, Citation{Network: shown, Note: err.Error()})
			continue
		}
		found := m.Find(name)
		if len(found) == 0 {
			all = append(all, Citation{Network: name.String(), Note: m.WhyNot(name)})
		}
		for _, n := range found {
			c := wanted(n)
			if name.IsAmbiguous() {
				c.note(name.Code + " is a temporary code, which is reused; cite only the deployment that you used")
			}
			all = append(all, c)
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

// OutageError means that a DOI's agency could not be asked, as opposed to its having no metadata.
type OutageError struct{ Cause error }

func (e OutageError) Error() string { return e.Cause.Error() }

// metadataTimeout is the longest that citations wait for their metadata.
const metadataTimeout = 30 * time.Second

// Negotiate fetches a DOI's metadata from its agency.
type Negotiate func(context.Context, identifier.ID) (datacite.Metadata, error)

// Cite fills citations: from the catalog if a DOI is minted here, and otherwise through negotiate.
func (r *Registry) Cite(ctx context.Context, citations []Citation, negotiate Negotiate) {
	ctx, cancel := context.WithTimeout(ctx, metadataTimeout)
	defer cancel()
	var fetches errgroup.Group
	fetches.SetLimit(8)
	for i := range citations {
		if citations[i].DOI == "" {
			continue
		}
		fetches.Go(func() error {
			r.fill(ctx, &citations[i], negotiate)
			return nil
		})
	}
	_ = fetches.Wait() // A failure becomes a note, and never an error.
}

func (r *Registry) fill(ctx context.Context, c *Citation, negotiate Negotiate) {
	v, err := r.describeDOI(ctx, c, negotiate)
	if err != nil {
		cause := strings.TrimRight(err.Error(), ".?")
		c.note(fmt.Sprintf("its DOI is %s, but the metadata for a citation cannot be had: %s", c.DOI, cause))
		return
	}
	c.Title = cmp.Or(v.Title(), c.Title)
	c.FDSN = export.FDSN(&v)
	c.APA = export.APA(&v)
	c.BibTeX = string(export.BibTeX(&v))
}

// describeDOI returns the metadata of a citation's DOI, and notes what an author should know about it.
func (r *Registry) describeDOI(ctx context.Context, c *Citation, negotiate Negotiate) (v record.View, err error) {
	doi, err := identifier.Parse(c.DOI)
	if err != nil {
		return v, err
	}
	if c.minted {
		v, err = r.options.Catalog.View(ctx, catalog.Actor{}, c.DOI)
		if v.State == record.Withdrawn {
			c.note("its DOI is withdrawn")
		} else if err == nil && v.Registration != record.Registered {
			c.note("its DOI is not yet active")
		}
	} else {
		v.Identifier = c.DOI
		v.Metadata, err = negotiate(ctx, doi)
		_, c.Unavailable = errors.AsType[OutageError](err)
		if export.IsPublication(v.Types) {
			c.note(fmt.Sprintf("its DOI is that of a publication (%s), and not of the data", v.Types.General))
		}
	}
	v.CiteAs = doi.DOIURL()
	return v, err
}

// Plain returns citations as text in a style: fdsn, apa or bibtex. Notes are comments.
func Plain(citations []Citation, style string) (text []byte) {
	commentMark := "#"
	if style == "bibtex" {
		commentMark = "%"
	}
	for _, c := range citations {
		if c.Note != "" {
			name := c.Network
			if c.Title != "" {
				name += " (" + c.Title + ")"
			}
			// BibTeX would take an "@" in a comment for an entry.
			comment := strings.ReplaceAll(textio.OneLine(name+": "+c.Note), "@", "(at)")
			text = fmt.Appendf(text, "%s %s.\n", commentMark, comment)
		}
		if citation := c.inStyle(style); citation != "" {
			text = append(text, citation+"\n"...)
		}
	}
	return text
}

func (c *Citation) inStyle(style string) string {
	switch style {
	case "fdsn":
		return c.FDSN
	case "apa":
		return c.APA
	case "bibtex":
		return c.BibTeX
	}
	return ""
}
