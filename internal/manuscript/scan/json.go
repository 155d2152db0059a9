package scan

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
)

// jsonString is a string in a JSON document, with its escapes decoded.
type jsonString struct {
	// key is the name under which it, or the list that it is in, stands.
	key, value string
	end        int
}

// jsonObject is an object or a list that is being read.
type jsonObject struct {
	isList   bool
	wantsKey bool
	key      string
	// id and kind are those of an item of CSL's, the format of reference managers.
	id, kind string
	// found are its strings that may hold an identifier, and those of its lists.
	found []jsonString
}

// jsonReader walks JSON. It gives the strings of each object together, so that its type can be known.
type jsonReader struct {
	open []jsonObject
	// onObject is told of each object as it ends, and of how many others it is in.
	onObject func(object jsonObject, depth int)
	// onSource, unless nil, gets the lines of a notebook's cells, which then are in no object.
	onSource func(s jsonString)
}

// walk reads text, and returns how far that was JSON.
func (r *jsonReader) walk(text string) (end int) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	for len(r.open) <= maxMarkupDepth {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && len(r.open) == 0 {
			return len(text)
		}
		if err != nil {
			break
		}
		end = int(decoder.InputOffset())
		r.take(token, end)
	}
	for len(r.open) > 0 {
		r.close()
	}
	return end
}

func (r *jsonReader) take(token json.Token, end int) {
	key := ""
	if len(r.open) > 0 {
		top := &r.open[len(r.open)-1]
		if text, isString := token.(string); isString && top.wantsKey {
			top.key = text
			top.wantsKey = false
			top.add(jsonString{value: text, end: end})
			return
		}
		key = top.key
		top.wantsKey = !top.isList
		if text, isString := token.(string); isString && key == "source" && r.onSource != nil {
			r.onSource(jsonString{value: text, end: end})
		} else if isString {
			top.add(jsonString{key: key, value: text, end: end})
		}
	}
	switch token {
	case json.Delim('{'):
		r.open = append(r.open, jsonObject{wantsKey: true})
	case json.Delim('['):
		r.open = append(r.open, jsonObject{isList: true, key: key})
	case json.Delim('}'), json.Delim(']'):
		r.close()
	}
}

func (o *jsonObject) add(s jsonString) {
	switch {
	case o.isList:
	case s.key == "id":
		o.id = s.value
	case s.key == "type":
		o.kind = s.value
	}
	if strings.Contains(s.value, "/") || strings.Contains(s.value, "FDSN:") || s.key == "DOI" {
		o.found = append(o.found, s)
	}
}

// close ends the innermost object or list.
func (r *jsonReader) close() {
	last := len(r.open) - 1
	object := r.open[last]
	r.open = r.open[:last]
	if object.isList && last > 0 {
		r.open[last-1].found = append(r.open[last-1].found, object.found...)
		return
	}
	r.onObject(object, last)
}

// doiInNote is where Zotero keeps the DOI of a kind of item that has no field for it.
var doiInNote = regexp.MustCompile(`(?im)^\s*DOI:\s*(\S+)`)

// cslString records what a field of a reference manager's item cites. Its abstract and its notes are not printed.
func (d *document) cslString(s jsonString, m mention) {
	switch s.key {
	case "DOI":
		d.doiField(texValue.decode(s.value), m)
	case "URL":
		d.link(s.value, m)
	case "note":
		for _, match := range doiInNote.FindAllStringSubmatch(s.value, -1) {
			d.doiField(match[1], m)
		}
	case "abstract", "annote", "citation-key":
	default:
		d.inValue(s.value, dataText, m)
	}
}

// readJSON reads a bibliography in CSL-JSON, a notebook, or any other JSON.
func (d *document) readJSON() {
	var cells strings.Builder
	line := 1
	r := jsonReader{onObject: d.readJSONObject}
	if strings.Contains(d.text, `"nbformat"`) {
		r.onSource = func(s jsonString) {
			// A notebook has each line of a cell on a line of its own, so the lines can keep their numbers.
			cells.WriteString(strings.Repeat("\n", d.lineAt(s.end)-line))
			cells.WriteString(strings.TrimSuffix(s.value, "\n") + " ")
			line = d.lineAt(s.end)
		}
	}
	d.prose(r.walk(d.text), len(d.text), dataText, false)
	if cells.Len() > 0 {
		d.setText(cells.String())
		d.readMarkdown()
		d.slots = nil // they are not places in the file
	}
}

func (d *document) readJSONObject(object jsonObject, depth int) {
	// An item is in the list that is the whole file, or in a list that a single object holds.
	isItem := depth <= 2 && (object.hasKey("DOI") || object.id != "" && object.kind != "")
	if isItem {
		d.beginEntry(cmp.Or(object.id, noKey))
	}
	for _, s := range object.found {
		if isItem {
			d.cslString(s, mention{line: d.lineAt(s.end), dataset: object.kind == "dataset"})
		} else {
			d.inValue(s.value, dataText, mention{line: d.lineAt(s.end)})
		}
	}
	d.entry = nil
}

func (o *jsonObject) hasKey(key string) bool {
	return slices.ContainsFunc(o.found, func(s jsonString) bool { return s.key == key })
}
