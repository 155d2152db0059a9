package export

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
)

// Signpost is a typed link of FAIR Signposting.
type Signpost struct {
	Relation string `json:"-"`
	Href     string `json:"href"`
	Type     string `json:"type,omitempty"`
}

// Signposts returns all the typed links of a record's landing page.
func Signposts(v *record.View) []Signpost {
	all := []Signpost{
		{Relation: "cite-as", Href: v.CiteAs},
		{Relation: "type", Href: "https://schema.org/" + typeNamesOf(v).schemaOrg},
		{Relation: "type", Href: "https://schema.org/AboutPage"},
	}
	for _, format := range Formats() {
		address := v.LandingPage + "?format=" + format.Name
		switch format.Name {
		case "linkset":
			all = append(all, Signpost{"linkset", address, format.MediaTypes[0]})
		case "datacite", "jsonld", "csl", "bibtex", "ris":
			all = append(all, Signpost{"describedby", address, format.MediaTypes[0]})
		}
	}
	if addresses := licences(v); len(addresses) == 1 {
		all = append(all, Signpost{"license", addresses[0], ""})
	}
	for _, creator := range v.Creators {
		if address := PartyURL(creator); address != "" {
			all = append(all, Signpost{"author", address, ""})
		}
	}
	for _, link := range DataLinks(v) {
		all = append(all, Signpost{"item", link.URL, cmp.Or(link.Type, "application/octet-stream")})
	}
	return all
}

// maxHeaderBytes stays well below the 4 KiB that proxies allow all headers.
const maxHeaderBytes = 2500

// LinkHeader returns as many signposts as fit a header. The link set has the rest.
func LinkHeader(signposts []Signpost) string {
	var header strings.Builder
	for i, s := range signposts {
		link := fmt.Sprintf(`<%s>; rel="%s"`, escapeForHeader(s.Href), s.Relation)
		if s.Type != "" {
			link += `; type="` + s.Type + `"`
		}
		if i == 0 {
			header.WriteString(link)
		} else if header.Len()+len(link) < maxHeaderBytes {
			header.WriteString(", " + link)
		}
	}
	return header.String()
}

// escapeForHeader percent-encodes the bytes that cannot stand between a Link header's angle brackets.
func escapeForHeader(address string) string {
	var escaped strings.Builder
	for _, c := range []byte(address) {
		if c <= ' ' || c > '~' || strings.IndexByte(`<>"`, c) >= 0 {
			fmt.Fprintf(&escaped, "%%%02X", c)
		} else {
			escaped.WriteByte(c)
		}
	}
	return escaped.String()
}

func linkset(v *record.View) []byte {
	type context struct {
		Anchor      string     `json:"anchor"`
		CiteAs      []Signpost `json:"cite-as"`
		Type        []Signpost `json:"type"`
		DescribedBy []Signpost `json:"describedby"`
		License     []Signpost `json:"license,omitempty"`
		Author      []Signpost `json:"author,omitempty"`
		Item        []Signpost `json:"item,omitempty"`
	}
	by := map[string][]Signpost{}
	for _, s := range Signposts(v) {
		by[s.Relation] = append(by[s.Relation], s)
	}
	page := context{
		Anchor:      v.LandingPage,
		CiteAs:      by["cite-as"],
		Type:        by["type"],
		DescribedBy: by["describedby"],
		License:     by["license"],
		Author:      by["author"],
		Item:        by["item"],
	}
	return indentedJSON(struct {
		Linkset []context `json:"linkset"`
	}{[]context{page}})
}
