package scan

import (
	"fmt"
	"path"
	"strings"
)

// include is a file that a TeX file asks for.
type include struct {
	from string
	line int
	// names are the spellings to try, relative to the manuscript's folder.
	names        []string
	bibliography bool
}

func (r *texReader) include(macro string, start, at int) int {
	if option, found := argumentAt(r.text, at, '['); found {
		at = option.after
	}
	arg, found := argumentAt(r.text, at, '{')
	if !found && macro == "input" && byteAt(r.text, at) == ' ' { // plain TeX's form
		end := upTo(r.text, at+1, " \t\r\n%}\\")
		arg, found = argument{at + 1, end, end}, true
	}
	folder := ""
	if found && strings.HasSuffix(macro, "import") {
		folder = strings.TrimSuffix(r.valueOf(arg).text, "/") + "/"
		arg, found = argumentAt(r.text, arg.after, '{')
	}
	if !found || r.loose {
		return at
	}
	i := include{from: r.name, line: r.lineAt(start), bibliography: strings.Contains(macro, "bib")}
	list, extension := []string{folder + r.valueOf(arg).text}, ".tex"
	if i.bibliography {
		list, extension = strings.Split(list[0], ","), ".bib"
	}
	for _, name := range list {
		if name = strings.Trim(name, " \t\r\n\""); name != "" && !strings.Contains(name, "#") && len(r.includes) < maxEntries {
			if i.names = []string{name + extension, name}; path.Ext(name) == extension {
				i.names = i.names[1:]
			}
			r.includes = append(r.includes, i)
		}
	}
	return r.skip(start, arg.after)
}

// missing is the warning about an include that could not be followed.
func (i include) missing(why string) Problem {
	return Problem{File: i.from, Line: i.line, Message: fmt.Sprintf("%.200s was not checked, because %s", i.names[0], why)}
}

// checkIncludes warns of the includes that a submission lacks. All that it has
// are read anyway, so it is enough to go by name.
func (s *Scanner) checkIncludes(sub *submission) {
	for _, i := range sub.includes {
		found := i.bibliography && sub.hasBBL
		for _, name := range i.names {
			found = found || sub.names[path.Base(name)]
		}
		if !found {
			s.problem(i.missing("the submission has no such text file"))
		}
	}
}
