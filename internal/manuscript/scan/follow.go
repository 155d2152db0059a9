package scan

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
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
	if len(main.includes) == 0 && len(main.cites) == 0 && !main.isWhole {
		return nil
	}
	p := newProject(folderOf(main), f.folder)
	if main.format == markdownFormat {
		p.addSettings(main)
		p.addChapters(main)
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
	i.found, err = f.scanFile(ctx, name, func() (*os.File, error) { return os.Open(name) }, wanted)
	if err != nil {
		f.unopened(name, err)
	}
}

// readUnnamedBibliography is for a paper whose bibliography is named elsewhere, such as on Pandoc's
// command line or in a class file. It takes the .bib with the paper's name, or the only one beside it.
func (f *follower) readUnnamedBibliography(ctx context.Context, p project, main *source) {
	name := filepath.Base(main.path)
	i := &include{
		names:        []string{strings.TrimSuffix(name, filepath.Ext(name)) + ".bib"},
		bibliography: true,
		optional:     true,
	}
	if beside := filesIn(p.home, ".bib"); len(beside) == 1 {
		i.names = append(i.names, beside[0])
	}
	main.includes = append(main.includes, i)
	f.read(ctx, p, main, i)
}
