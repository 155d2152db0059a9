package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/format/tex"
	"github.com/datagate/datagate/internal/manuscript/scan"
)

// MaxDetail is the highest level of detail for [AASTeX].
const MaxDetail = 3

// AASTeX writes a \dataset macro for each identifier, sorted. A DOI gets today's
// order of arguments. Other kinds have no URL offline, and so get the older one.
func AASTeX(w io.Writer, items []*scan.Item, detail int) error {
	out := bufio.NewWriter(w)
	byIdentifier := func(a, b *scan.Item) int { return cmp.Compare(a.Identifier, b.Identifier) }
	for _, item := range slices.SortedFunc(slices.Values(items), byIdentifier) {
		id, err := identifier.Parse(item.Identifier)
		if err != nil || !item.Cited {
			continue
		}
		text := tex.Text(output.Printable(label(item, detail)))
		name := tex.Text(id.String())
		switch link := tex.URL(id.DOIURL()); {
		case detail == 0:
			fmt.Fprintf(out, "\\dataset{%s}\n", cmp.Or(link, name))
		case link != "":
			fmt.Fprintf(out, "\\dataset[%s]{%s}\n", text, link)
		default:
			fmt.Fprintf(out, "\\dataset[%s]{%s}\n", name, text)
		}
	}
	return out.Flush()
}

// label is the text that a macro prints.
func label(item *scan.Item, detail int) string {
	o := item.Observation
	if o == nil {
		return item.Identifier
	}
	name := item.Identifier
	if o.Number != "" {
		name = "ObsId " + o.Number
	}
	if detail < 2 {
		return name
	}
	words := []string{o.Telescope, strings.Trim(o.Instrument+"/"+o.Grating, "/"), name}
	if detail == MaxDetail {
		words[2] = strings.Replace(name, "ObsId", "observation number", 1)
		exposure := ""
		if o.Exposure > 0 {
			exposure = fmt.Sprintf("%.1f", o.Exposure/1000)
		}
		add := func(phrase, value string) {
			if value != "" {
				words = append(words, fmt.Sprintf(phrase, value))
			}
		}
		add("of %s", o.Target)
		add("taken in %s mode", o.Mode)
		add("on %s", o.Date)
		add("for %s ksec", exposure)
		add("by PI %s", o.Observer)
	}
	return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
}
