package scan

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// ScanPath reads a file or a folder, and the files that the manuscripts among them ask for.
func (s *Scanner) ScanPath(ctx context.Context, name string) {
	f := follower{Scanner: s, in: newSubmission(), first: len(s.sources)}
	info, err := os.Stat(name)
	switch {
	case err != nil:
	case info.IsDir():
		f.folder = name
		err = s.scanFolder(ctx, name, f.in)
	default:
		_, err = s.scanFile(ctx, name, func() (*os.File, error) { return os.Open(name) }, file{in: f.in, named: true})
	}
	if err == nil {
		err = f.followAll(ctx)
	}
	if err != nil {
		s.unopened(name, err)
	}
}

// ScanStream reads a file that has no name, such as standard input. What a manuscript
// asks for is looked for in the current folder, as TeX and Pandoc do.
func (s *Scanner) ScanStream(ctx context.Context, name string, content io.Reader) {
	f := follower{Scanner: s, in: newSubmission(), first: len(s.sources)}
	f.piped = s.scan(ctx, file{name: name, content: struct{ io.Reader }{content}, in: f.in, named: true})
	if err := f.followAll(ctx); err != nil {
		s.unopened(name, err)
	}
}

func (s *Scanner) unopened(name string, err error) {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	s.problem(Problem{File: name, Unreadable: true, Message: err.Error()})
}

// scanFile reads a file on disk, unless it has been read before.
func (s *Scanner) scanFile(ctx context.Context, name string, open func() (*os.File, error), f file) (*source, error) {
	opened, err := open()
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	info, err := opened.Stat()
	if err != nil {
		return nil, err
	}
	f.name = filepath.ToSlash(name)
	if !info.Mode().IsRegular() { // a pipe
		f.content = struct{ io.Reader }{opened}
		return s.scan(ctx, f), nil
	}
	f.path, err = filepath.Abs(name)
	if err != nil {
		return nil, err
	}
	if s.visited[f.path] == nil {
		f.content = opened
		f.size = info.Size()
		s.visited[f.path] = s.scan(ctx, f)
	}
	return s.visited[f.path], nil
}

func (s *Scanner) scanFolder(ctx context.Context, folder string, sub *submission) error {
	root, err := os.OpenRoot(folder) // which no symbolic link can lead out of
	if err != nil {
		return err
	}
	defer root.Close()
	before, hasRead := s.progress(), false
	err = fs.WalkDir(root.FS(), ".", func(path string, entry fs.DirEntry, err error) error {
		name := filepath.Join(folder, path)
		switch {
		case err != nil:
			s.unopened(name, err)
			return nil
		case entry.IsDir() && path != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case entry.IsDir():
			return nil
		}
		if info, err := root.Stat(path); err != nil {
			s.problem(Problem{File: name, Message: "it was not checked, because it links to nothing inside the folder"})
		} else if info.Mode().IsRegular() {
			src, err := s.scanFile(ctx, name, func() (*os.File, error) { return root.Open(path) }, file{in: sub})
			if err != nil {
				s.unopened(name, err)
			}
			hasRead = hasRead || src != nil && src.hasMentions
		}
		return sub.admit(ctx)
	})
	if err == nil && s.progress() == before && !hasRead {
		return errNoManuscript
	}
	return err
}
