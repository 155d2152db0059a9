package scan

import (
	"context"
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
	projectMarks = strings.Fields(".git _quarto.yml _quarto.yaml myst.yml typst.toml latexmkrc .latexmkrc showyourwork.yml")
	// projectSettings are the files that can name a bibliography for all the Markdown of a project.
	projectSettings = strings.Fields("_metadata.yml _quarto.yml _quarto.yaml myst.yml _config.yml metadata.yaml " +
		"metadata.yml index.Rmd")

	bibliographyEndings = strings.Fields(".bib .bibtex .biblatex .bbl .json .yaml .yml .ris")
	chapterEndings      = strings.Fields(".tex .md .qmd .rmd .typ")
)

// follower reads the files on disk that manuscripts ask for.
type follower struct {
	*Scanner
	in *submission
	// first is the index of the submission's first source.
	first int
	// folder is the one that the user gave, if it was not a file.
	folder string
	// piped is the manuscript that came as a stream, if any.
	piped *source
}

// followAll follows the includes of each manuscript of the submission.
func (f *follower) followAll(ctx context.Context) error {
	followed := map[*source]bool{}
	manuscripts := slices.Clone(f.sources[f.first:])
	// A chapter's paths are written from the folder of its main file, so main files go first.
	for _, wantWhole := range []bool{true, false} {
		for _, main := range manuscripts {
			if main.isWhole != wantWhole || followed[main] || main.path == "" && main != f.piped {
				continue
			}
			if err := f.follow(ctx, main, followed); err != nil {
				return err
			}
		}
	}
	return nil
}

// folderOf returns the folder of a file as the user would write it.
func folderOf(src *source) string {
	if src.path == "" {
		return "."
	}
	return filepath.Dir(filepath.FromSlash(src.name))
}

// follow reads what a manuscript includes, and what that includes in turn.
func (f *follower) follow(ctx context.Context, main *source, followed map[*source]bool) error {
	if len(main.includes) == 0 && len(main.cites) == 0 {
		return nil
	}
	p := newProject(folderOf(main), f.folder)
	if main.format == markdownFormat {
		p.addSettings(main)
	}
	followed[main] = true
	needsBibliography := main.isWhole
	for queue := []*source{main}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		for _, i := range from.includes {
			if err := f.in.admit(ctx); err != nil {
				return err
			}
			f.read(ctx, p, from, i)
			needsBibliography = needsBibliography && (!i.bibliography || i.optional)
			if i.found != nil && !followed[i.found] {
				followed[i.found] = true
				queue = append(queue, i.found)
			}
		}
	}
	if needsBibliography && main.entries == nil && main.path != "" && (len(main.cites) > 0 || main.citesAll) {
		f.readUnnamedBibliography(ctx, p, main)
	}
	return nil
}

// read looks for one file that a manuscript asks for, and scans it.
func (f *follower) read(ctx context.Context, p project, from *source, i *include) {
	name, found := p.locate(i, folderOf(from))
	if !found {
		return
	}
	wanted := file{in: f.in, wanted: true, isTeX: from.format == texFormat && !i.bibliography}
	var err error
	if i.found, err = f.scanFile(ctx, name, func() (*os.File, error) { return os.Open(name) }, wanted); err != nil {
		f.unopened(name, err)
	}
}

// readUnnamedBibliography is for a paper whose bibliography is named elsewhere, such as on Pandoc's
// command line or in a class file. It takes the .bib with the paper's name, or the only one beside it.
func (f *follower) readUnnamedBibliography(ctx context.Context, p project, main *source) {
	name := filepath.Base(main.path)
	i := &include{names: []string{strings.TrimSuffix(name, filepath.Ext(name)) + ".bib"}, bibliography: true, optional: true}
	if beside := bibFilesIn(p.home); len(beside) == 1 {
		i.names = append(i.names, beside[0])
	}
	main.includes = append(main.includes, i)
	f.read(ctx, p, main, i)
}

// bibFilesIn returns the names of a folder's .bib files.
func bibFilesIn(folder string) (names []string) {
	entries, _ := os.ReadDir(folder) // one that cannot be listed has none to offer
	for _, entry := range entries {
		if extensionOf(entry.Name()) == ".bib" && !isClutter(entry.Name()) {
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
	if !i.bibliography || i.optional {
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
		for _, settings := range projectSettings {
			content, err := textio.ReadFile(filepath.Join(folder, settings), maxYAMLSize)
			if err != nil {
				continue
			}
			names := bibliographiesInSettings(string(content))
			if names == nil && settings == "myst.yml" { // MyST then loads all that it finds
				names = bibFilesIn(folder)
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
