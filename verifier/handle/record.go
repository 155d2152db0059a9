package handle

import (
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/textio"
)

// record is an answer of the Handle API.
type record struct {
	Code    int     `json:"responseCode"`
	Message string  `json:"message"`
	Values  []value `json:"values"`
}

type value struct {
	Index int    `json:"index"`
	Type  string `json:"type"`
	// Data is decoded only for the types that we use, since others hold objects and arrays.
	Data json.RawMessage `json:"data"`
}

// texts returns the values of a type, in the order of their indexes.
func (r record) texts(valueType string) []string {
	var texts []string
	byIndex := func(a, b value) int { return cmp.Compare(a.Index, b.Index) }
	for _, v := range slices.SortedStableFunc(slices.Values(r.Values), byIndex) {
		if strings.EqualFold(v.Type, valueType) {
			if text := strings.TrimSpace(v.text()); text != "" {
				texts = append(texts, text)
			}
		}
	}
	return texts
}

// text returns "" for a value that is not text.
func (v value) text() string {
	var data struct{ Format, Value string }
	if json.Unmarshal(v.Data, &data) != nil {
		return ""
	}
	var (
		decoded []byte
		err     error
	)
	switch data.Format {
	case "base64":
		decoded, err = base64.StdEncoding.DecodeString(data.Value)
	case "hex":
		decoded, err = hex.DecodeString(data.Value)
	default:
		return data.Value
	}
	if err != nil {
		return ""
	}
	return string(decoded)
}

// urls returns the plain URLs, and then the mirrors.
func (r record) urls(name string) []string {
	urls := r.texts("URL")
	for _, document := range r.texts("10320/loc") {
		urls = append(urls, mirrors(document, name)...)
	}
	return urls
}

// mirrors reads a list for multiple resolution, the heaviest first. One that is
// malformed has none, which leaves the plain URL.
func mirrors(document, name string) []string {
	root, err := textio.ParseXML([]byte(document), "")
	if err != nil {
		return nil
	}
	weight := func(e *textio.Element) float64 {
		if w, err := strconv.ParseFloat(e.Attr("weight"), 64); err == nil {
			return w
		}
		return 1
	}
	slices.SortStableFunc(root.Children, func(a, b *textio.Element) int { return cmp.Compare(weight(b), weight(a)) })
	var urls []string
	for _, e := range root.Children {
		href := cmp.Or(e.Attr("href"), strings.ReplaceAll(e.Attr("href_template"), "{hdl}", identifier.Escape(name)))
		// A location for content negotiation serves metadata, and is no mirror.
		forMetadata := strings.EqualFold(e.Attr("http_role"), "conneg")
		if e.Is("location") && href != "" && !forMetadata {
			urls = append(urls, href)
		}
	}
	return urls
}
