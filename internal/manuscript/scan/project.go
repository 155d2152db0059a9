package scan

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

// maxAncestors is how many folders above a manuscript the root of its project may be.
const maxAncestors = 4

var (
	// projectMarks are the files that the root of a project has.
	projectMarks = strings.Fields(
		".git _quarto.yml _quarto.yaml myst.yml typst.toml latexmkrc .latexmkrc showyourwork.yml",
	)
	// projectSettings are the files that can name a bibliography for all the Markdown of a project.
	projectSettings = strings.Fields("_metadata.yml _quarto.yml _quarto.yaml myst.yml _config.yml metadata.yaml " +
		"metadata.yml index.Rmd")

	bibliographyEndings = strings.Fields(".bib .bibtex .biblatex .bbl .json .yaml .yml .ris")
	chapterEndings      = strings.Fields(".tex .md .qmd .rmd .ipynb .typ")
)

// filesIn returns the names of a folder's files with an ending.
func filesIn(folder, ending string) (names []string) {
	entries, _ := os.ReadDir(folder) // one that cannot be listed has none to offer
	for _, entry := range entries {
		if extensionOf(entry.Name()) == ending && !isClutter(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// project is the folders in which a manuscript's files may be.
type project struct {
	// home is the manuscript's own folder.
	home string
	// ancestors are the folders above it, the nearest first. They end at the project's root if that is marked.
	ancestors []string
	// root is the folder that is known to hold the whole project.
	root string
}

// newProject finds the project around a manuscript's folder. Given is the folder that the user named, if any.
func newProject(home, given string) project {
	p := project{home: home, root: home}
	if given != "" {
		p.root = given
	}
	for folder := home; len(p.ancestors) < maxAncestors && !isProjectRoot(folder); {
		folder = filepath.Join(folder, "..")
		p.ancestors = append(p.ancestors, folder)
		if isProjectRoot(folder) && isInside(p.root, folder) {
			p.root = folder
		}
	}
	return p
}

func isProjectRoot(folder string) bool {
	return slices.ContainsFunc(projectMarks, func(mark string) bool {
		_, err := os.Lstat(filepath.Join(folder, mark))
		return err == nil
	})
}

// realPath returns "" for a file that does not exist.
func realPath(name string) string {
	absolute, err := filepath.Abs(name)
	if err == nil {
		absolute, err = filepath.EvalSymlinks(absolute)
	}
	if err != nil {
		return ""
	}
	return absolute
}

// isInside reports whether a file is in a folder or below it, wherever symbolic links lead.
func isInside(name, folder string) bool {
	relative, err := filepath.Rel(realPath(folder), realPath(name))
	return err == nil && filepath.IsLocal(relative)
}

// locate returns the file that an include means. TeX looks beside the main file, other programs
// beside the file that asks, and many projects are built from a folder above.
func (p project) locate(i *include, asking string) (name string, found bool) {
	folders := []string{p.home, asking}
	if !i.optional {
		folders = append(folders, p.ancestors...)
	}
	for _, folder := range folders {
		for _, written := range i.names {
			// Typst and Quarto start a path from the project's root with a slash.
			name = filepath.Join(folder, written)
			if p.mayRead(name, written, i.bibliography) {
				return name, true
			}
		}
	}
	if i.optional {
		return "", false
	}
	// A paper that was written on Windows or macOS may spell a name in another case.
	wanted := filepath.Join(p.home, i.names[0])
	for _, spelling := range filesIn(filepath.Dir(wanted), extensionOf(wanted)) {
		name = filepath.Join(filepath.Dir(wanted), spelling)
		if strings.EqualFold(name, wanted) && p.mayRead(name, i.names[0], i.bibliography) {
			return name, true
		}
	}
	if !i.bibliography {
		return "", false
	}
	// A reference manager's library is often named by its full path, which only the author's computer has.
	for _, written := range i.names {
		for _, name := range []string{written, filepath.Join(p.home, filepath.Base(written))} {
			if filepath.IsAbs(written) && extensionOf(written) == ".bib" && p.mayRead(name, written, true) {
				return name, true
			}
		}
	}
	return "", false
}

// mayRead keeps a stranger's manuscript from having any file of the computer read. Outside its
// project, it gets only bibliographies, and chapters whose path does not climb.
func (p project) mayRead(name, written string, bibliography bool) bool {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	target := realPath(name)
	switch {
	case isInside(target, p.home):
		return true
	case bibliography:
		return slices.Contains(bibliographyEndings, extensionOf(target))
	case !slices.Contains(chapterEndings, extensionOf(target)):
		return false
	}
	link, err := os.Lstat(name)
	isPlainPath := err == nil && link.Mode().IsRegular() && filepath.IsLocal(written) && strings.Contains(written, "/")
	return isInside(target, p.root) || isPlainPath && !isInside(filepath.Dir(name), p.home)
}

// addSettings gives a Markdown file the bibliographies that its project names for all its files.
func (p project) addSettings(main *source) {
	home := realPath(p.home)
	for _, folder := range append([]string{p.home}, p.ancestors...) {
		for _, settings := range slices.Concat(projectSettings, main.settings) {
			content, err := textio.ReadFile(filepath.Join(folder, settings), maxYAMLSize)
			if err != nil {
				continue
			}
			names := bibliographiesInSettings(string(content))
			if names == nil && settings == "myst.yml" { // MyST then loads all that it finds
				names = filesIn(folder, ".bib")
			}
			for _, name := range names {
				if relative, err := filepath.Rel(home, filepath.Join(realPath(folder), name)); err == nil {
					i := &include{line: 1, names: []string{filepath.ToSlash(relative)}, bibliography: true}
					main.includes = append(main.includes, i)
				}
			}
		}
	}
}

// addChapters gives the first file of a book the others.
func (p project) addChapters(main *source) {
	if stemOf(main.name) != "index" {
		return
	}
	var names []string
	if main.isBookdown {
		names = slices.DeleteFunc(filesIn(p.home, ".rmd"), isPartial)
	} else if settings, err := textio.ReadFile(filepath.Join(p.home, "_quarto.yml"), maxYAMLSize); err == nil {
		names = chaptersInSettings(string(settings))
	}
	for _, name := range names {
		if stemOf(name) != "index" {
			main.includes = append(main.includes, &include{line: 1, names: []string{name}})
		}
	}
}
