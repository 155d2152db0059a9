package scan

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"
)

// ownName returns the name of the file without its folder and its ending, which TeX calls \jobname.
func (r *texReader) ownName() string {
	base := path.Base(r.name)
	return strings.TrimSuffix(base, path.Ext(base))
}

// fileName returns what an argument names, or "" if that is a macro's parameter.
func (r *texReader) fileName(a argument) string {
	name := strings.ReplaceAll(r.valueOf(a).written, `\jobname`, r.ownName())
	if strings.Contains(name, "#") {
		return ""
	}
	return r.expanded(strings.ReplaceAll(name, `\_`, "_"))
}

var (
	simpleDefinition = regexp.MustCompile(
		`\\(?:(?:re)?newcommand\*?\s*\{?|def\s*)(\\[A-Za-z]+)\}?\s*\{([\w ./-]{1,200})\}`,
	)
	macroUse = regexp.MustCompile(`\\[A-Za-z]+(?:\{\}| )?`)
)

// expanded returns a file's name with the macros expanded that this file defines as plain text.
func (r *texReader) expanded(name string) string {
	if !strings.Contains(name, `\`) {
		return name
	}
	if r.definitions == nil {
		r.definitions = map[string]string{}
		for _, match := range simpleDefinition.FindAllStringSubmatch(r.text, maxMacros) {
			r.definitions[match[1]] = match[2]
		}
	}
	return macroUse.ReplaceAllStringFunc(name, func(use string) string {
		return cmp.Or(r.definitions[strings.TrimRight(use, "{} ")], use)
	})
}

// usePackage asks for the author's own style files, which may cite or name the bibliography.
func (r *texReader) usePackage(start, at int) int {
	option, _ := argumentAt(r.text, at, '[')
	names, found := keysAt(r.text, max(at, option.after))
	if !found || r.loose {
		return at
	}
	for name := range strings.SplitSeq(r.text[names.start:names.end], ",") {
		if i := r.include(name, ".sty", start, false); i != nil {
			i.names = i.names[:1]
			i.optional = true
		}
	}
	return names.after
}

var (
	texComment        = regexp.MustCompile(`(?m)(?:^|[^\\])%.*`)
	styleBibliography = regexp.MustCompile(`\\(?:bibliography|addbibresource)\{([\w ,./-]+)\}`)
)

// readStyle reads what a style file cites, and the bibliographies that it names. Its own DOIs are not the paper's.
func (d *document) readStyle(content []byte) {
	d.setText(texComment.ReplaceAllStringFunc(string(content), func(comment string) string {
		return comment[:1] + blanked(comment[1:])
	}))
	d.citationsIn(0, len(d.text))
	for i := range d.source.cites {
		d.source.cites[i].kind = perhaps // the paper may never use the macro that cites
	}
	d.source.citesAll = false
	for _, match := range styleBibliography.FindAllStringSubmatchIndex(d.text, -1) {
		for name := range strings.SplitSeq(d.text[match[2]:match[3]], ",") {
			if i := d.include(name, ".bib", match[0], true); i != nil {
				i.optional = true
			}
		}
	}
	d.sources = append(d.sources, d.source)
}

// input reads \input and the macros like it.
func (r *texReader) input(macro string, start, at int) int {
	arg, found := argumentAt(r.text, at, '{')
	if !found && macro == "input" && byteAt(r.text, at) == ' ' { // plain TeX's form
		end := upTo(r.text, at+1, " \t\r\n%}\\")
		arg, found = argument{at + 1, end, end}, true
	}
	folder := ""
	if found && strings.HasSuffix(macro, "import") {
		folder = strings.TrimSuffix(r.fileName(arg), "/") + "/"
		arg, found = argumentAt(r.text, arg.after, '{')
	}
	if !found || r.loose {
		return at
	}
	if name := r.fileName(arg); name != "" {
		if i := r.include(folder+name, ".tex", start, false); i != nil {
			i.optional = macro == "InputIfFileExists"
		}
	}
	return r.skip(start, arg.after)
}

// bibliography reads a macro that names .bib files.
func (r *texReader) bibliography(macro string, start, at int) int {
	arg, found := argumentAt(r.text, at, '[')
	if macro != "putbib" {
		arg, found = argumentAt(r.text, max(at, arg.after), '{')
	}
	if !found || r.loose {
		return at
	}
	for name := range strings.SplitSeq(r.fileName(arg), ",") {
		if strings.Contains(name, `\`) {
			continue // it is then looked for as one that the paper does not name
		}
		if i := r.include(name, ".bib", start, true); i != nil {
			// The second is Overleaf's name for the reference list.
			i.names = append(i.names, strings.TrimSuffix(i.names[0], ".bib")+".bbl", "output.bbl")
		}
	}
	return r.skip(start, arg.after)
}

// includeBBL asks for the reference list that BibTeX or Biber has made for a document.
func (r *texReader) includeBBL() {
	namesBibliography := slices.ContainsFunc(r.source.includes, func(i *include) bool { return i.bibliography })
	if namesBibliography || r.source.isWhole && r.source.entries == nil {
		if i := r.include(r.ownName(), ".bbl", 0, true); i != nil {
			i.names, i.optional = []string{r.ownName() + ".bbl"}, true
		}
	}
}

// figure notes the files that a macro prints as pictures.
func (r *texReader) figure(at int) int {
	next := skipOver(r.text, at, "*")
	if option, found := argumentAt(r.text, next, '['); found {
		next = option.after
	}
	for range 2 {
		if arg, found := argumentAt(r.text, next, '{'); found && len(r.source.figures) < maxEntries {
			name := strings.NewReplacer("{", "", "}", "").Replace(r.fileName(arg))
			r.source.figures = append(r.source.figures, strings.Clone(name))
			next = arg.after
		}
	}
	return at
}

// documentClass notes that the file is a document of its own.
func (r *texReader) documentClass(at int) int {
	option, _ := argumentAt(r.text, at, '[')
	if class, found := argumentAt(r.text, max(at, option.after), '{'); found && !r.loose {
		name := r.text[class.start:class.end]
		r.isSubfile = name == "subfiles" || name == "standalone"
		r.source.isWhole = r.source.isWhole || !r.isSubfile
	}
	return at
}
