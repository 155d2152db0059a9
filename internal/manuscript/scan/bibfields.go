package scan

import (
	"strings"

	"github.com/datagate/datagate/identifier"
)

// readFields records the identifiers in the fields of an entry, and the keys that they name.
func (r *bibReader) readFields(kind string, fields []bibField) {
	dataset := kind == "dataset" || kind == "data"
	for _, f := range fields {
		if f.name == "type" || f.name == "howpublished" {
			label := strings.ReplaceAll(strings.Trim(r.valueOf(f), "{}[] "), " ", "")
			dataset = dataset || strings.EqualFold(label, "dataset")
		}
	}
	for _, f := range fields {
		switch f.name {
		case "file": // a path on the author's computer
		case "crossref", "xref", "xdata", "related", "entryset":
			r.noteRelated(r.valueOf(f))
		case "ids":
			r.noteAliases(r.valueOf(f))
		case "abstract", "annote", "annotation", "comment", "review":
			r.readUnprinted(f)
		default:
			r.readField(f, dataset)
		}
	}
}

// noteRelated notes the keys of entries that are cited whenever this one is.
func (r *bibReader) noteRelated(keys string) {
	if r.entry != nil {
		r.entry.related = append(r.entry.related, strings.Split(strings.Clone(keys), ",")...)
	}
}

// noteAliases notes the other keys by which the entry can be cited.
func (r *bibReader) noteAliases(keys string) {
	if r.entry == nil {
		return
	}
	for alias := range strings.SplitSeq(keys, ",") {
		r.source.define(alias, r.entry)
	}
}

// readUnprinted reads a field that no reader sees, such as an abstract. A DOI in it cannot fail the paper.
func (r *bibReader) readUnprinted(f bibField) {
	for _, part := range f.parts {
		for h := range texProse.find(r.text[part.start:part.end]) {
			if h.id.Kind() == identifier.DOI {
				h.infer()
				r.foundHit(h, mention{line: r.lineAt(part.start + h.start)})
			}
		}
	}
}

func (r *bibReader) readField(f bibField, dataset bool) {
	start, end := trimmed(r.text, f.parts[0].start, f.parts[0].end)
	isBraced := end-start > 2 && r.text[start] == '{' && r.text[end-1] == '}'
	if isBraced && !strings.ContainsAny(r.text[start+1:end-1], "{}") {
		start, end = start+1, end-1
	}
	name := f.name
	for _, macro := range []string{"url", "doi"} {
		opening := `\` + macro + "{"
		if !strings.HasPrefix(r.text[start:end], opening) {
			continue
		}
		if arg, found := argumentAt(r.text, start+len(opening)-1, '{'); found && arg.after == end {
			name = macro
			start, end = arg.start, arg.end
		}
	}
	value := r.text[start:end]
	isWrittenOut := len(f.parts) == 1 && !f.parts[0].isWord
	if !isWrittenOut {
		value = r.valueOf(f)
	}
	switch {
	case name == "doi" || name == "url":
		s := r.readIdentifierField(name, value, mention{line: r.lineAt(start), dataset: dataset})
		if isWrittenOut {
			s.Start, s.End = start, end
			r.slot(s)
		}
	case !isWrittenOut:
		r.inValue(value, texProse, mention{line: r.lineAt(start), dataset: dataset})
	case strings.HasPrefix(name, "bdsk-url") || name == "link" || name == "ee" || name == "eprint":
		r.prose(start, end, texValue, dataset)
	default:
		r.prose(start, end, texProse, dataset)
		r.noteCitationsOfEntry(value)
	}
}

var commentAtLineEnd = strings.NewReplacer("%\r\n", "\n", "%\n", "\n")

// readIdentifierField reads a doi or url field, and returns its slot without a place.
func (r *bibReader) readIdentifierField(name, value string, m mention) Slot {
	// BibTeX has no comments inside a value, but TeX drops these when it prints it.
	value = texValue.decode(commentAtLineEnd.Replace(value))
	if name == "doi" {
		return Slot{Item: r.doiField(value, m), Syntax: BareDOI}
	}
	item, found := r.link(joinedValue(value), m)
	if !found {
		r.broken(value, false, m)
	}
	return Slot{Item: item, Syntax: BibTeXURL}
}

// noteCitationsOfEntry notes the entries that a field cites, as a note on an erratum may.
func (r *bibReader) noteCitationsOfEntry(value string) {
	_, rest, cites := strings.Cut(value, `\cite`)
	for cites {
		if keys, found := keysAt(rest, indexFrom(rest[:min(len(rest), maxKeyLength)], 0, '{')); found {
			r.noteRelated(rest[keys.start:keys.end])
		}
		_, rest, cites = strings.Cut(rest, `\cite`)
	}
}
