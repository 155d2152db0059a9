package stationxml

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/textio"
)

// MaxNetworks is the most Network elements in one file.
const MaxNetworks = 50_000

// Network is a Network element. Start and End are as the file has them.
type Network struct {
	Line             int
	Code, Start, End string
	Description      string
	// DOIs are the values of its identifiers of that type, without any spelling around them.
	DOIs []string
}

// Inventory is what a first reading of a file finds.
type Inventory struct {
	Networks []Network
	// isOld means that it is of version 1.0, which has no identifiers.
	isOld bool
	// changes are those that raising its version would take.
	changes []Change
}

// Survey reads a file to its end.
func Survey(r io.Reader) (inventory Inventory, _ error) {
	text, _ := textio.Narrow(r)
	var declaration, content []byte
	var identifierType string
	// A copy that goes nowhere finds the changes that raising the version would take.
	rehearsal := copier{out: bufio.NewWriter(io.Discard)}
	err := walk(text, func(t token) error {
		_, isDeclaration := t.Token.(xml.ProcInst)
		isField := len(t.path) == 3 && (t.in("Network", "Description") || t.in("Network", "Identifier"))
		switch {
		case isDeclaration && declaration == nil:
			declaration = bytes.Clone(t.raw)
		case t.at("FDSNStationXML") && len(t.path) == 1:
			version, err := strconv.ParseFloat(t.attribute("schemaVersion"), 64)
			inventory.isOld = err == nil && version < 1.1
		case t.at("Network") && len(t.path) == 2:
			if len(inventory.Networks) == MaxNetworks {
				return fmt.Errorf("line %d: it has more networks than the limit of %d", t.line, MaxNetworks)
			}
			inventory.Networks = append(inventory.Networks, Network{
				Line:  t.line,
				Code:  clip(t.attribute("code"), 20),
				Start: clip(t.attribute("startDate"), 40),
				End:   clip(t.attribute("endDate"), 40),
			})
		case !isField:
		case t.at(t.path[2]):
			content = content[:0]
			identifierType = t.attribute("type")
		case t.after(t.path[2]):
			inventory.Networks[len(inventory.Networks)-1].take(t.path[2], identifierType, decode(declaration, content))
		case len(content) < maxField:
			content = append(content, t.raw...)
		}
		if inventory.isOld {
			rehearsal.raise(&t)
		}
		return nil
	})
	inventory.changes = rehearsal.changes
	return inventory, err
}

const maxField = 4096

func clip(text string, limit int) string { return fmt.Sprintf("%.*s", limit, text) }

// decode reads an element's content in the file's encoding.
func decode(declaration, content []byte) string {
	source, err := textio.OpenSource(slices.Concat(declaration, []byte("<a>"), content, []byte("</a>")))
	if err != nil {
		return ""
	}
	element, err := textio.ParseXML([]byte(source.Content[len(declaration):]), "")
	if err != nil {
		return ""
	}
	return clip(strings.Join(strings.Fields(element.Text()), " "), 300)
}

func (n *Network) take(element, identifierType, text string) {
	id, _ := identifier.Parse(text)
	switch {
	case element == "Description":
		n.Description = text
	case text == "" || len(n.DOIs) >= 10:
	case strings.EqualFold(identifierType, "DOI"), identifierType == "" && id.Kind() == identifier.DOI:
		n.DOIs = append(n.DOIs, identifier.Unwrap(text))
	}
}

// Outline returns a file that has only what the inventory knows.
func (inventory Inventory) Outline() []byte {
	escape := strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;").Replace
	text := []byte("<FDSNStationXML>")
	for _, n := range inventory.Networks {
		text = fmt.Appendf(text, `<Network code="%s" startDate="%s"><Description>%s</Description>`,
			escape(n.Code), escape(n.Start), escape(n.Description))
		for _, doi := range n.DOIs {
			text = fmt.Appendf(text, `<Identifier type="DOI">%s</Identifier>`, escape(doi))
		}
		text = append(text, "</Network>"...)
	}
	return append(text, "</FDSNStationXML>"...)
}
