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

// ScanPath reads a file or a folder. A TeX file's includes are followed, within its folder.
func (s *Scanner) ScanPath(ctx context.Context, name string) {
	sub := newSubmission()
	info, err := os.Stat(name)
	switch {
	case err != nil:
	case info.IsDir():
		err = s.scanFolder(ctx, name, sub)
	default:
		if err = s.scanFile(ctx, name, os.Open, name, file{in: sub, named: true}); err == nil && sub.includes != nil {
			err = s.follow(ctx, name, sub)
		}
	}
	if err != nil {
		s.unopened(name, err)
	}
	s.finish(sub)
}

// ScanStream reads a file that has no name, such as standard input.
func (s *Scanner) ScanStream(ctx context.Context, name string, content io.Reader) {
	sub := newSubmission()
	s.scan(ctx, file{name: name, content: struct{ io.Reader }{content}, in: sub, named: true})
	s.finish(sub)
}

func (s *Scanner) unopened(name string, err error) {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	s.problem(Problem{File: name, Unreadable: true, Message: err.Error()})
}

// scanFile reads the file that open finds at a path, unless it has been read before.
func (s *Scanner) scanFile(ctx context.Context, name string, open func(string) (*os.File, error), path string, f file) error {
	opened, err := open(path)
	if err != nil {
		return err
	}
	defer opened.Close()
	info, err := opened.Stat()
	if err != nil {
		return err
	}
	f.name, f.content = filepath.ToSlash(name), struct{ io.Reader }{opened}
	if info.Mode().IsRegular() { // and not a pipe
		if f.path, err = filepath.Abs(name); err != nil || s.visited[f.path] {
			f.in.names[filepath.Base(name)] = true
			return err
		}
		s.visited[f.path], f.content, f.size = true, opened, info.Size()
	}
	s.scan(ctx, f)
	return nil
}

func (s *Scanner) scanFolder(ctx context.Context, folder string, sub *submission) error {
	root, err := os.OpenRoot(folder) // which no symbolic link can lead out of
	if err != nil {
		return err
	}
	defer root.Close()
	return fs.WalkDir(root.FS(), ".", func(path string, entry fs.DirEntry, err error) error {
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
			if err := s.scanFile(ctx, name, root.Open, path, file{in: sub}); err != nil {
				s.unopened(name, err)
			}
		}
		return sub.admit(ctx)
	})
}

// follow reads what a manuscript includes, and what that includes in turn.
func (s *Scanner) follow(ctx context.Context, manuscript string, sub *submission) error {
	folder := filepath.Dir(manuscript)
	root, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	defer root.Close()
	read := func(path string, isTeX bool) bool {
		info, err := root.Stat(path)
		if err != nil || !info.Mode().IsRegular() {
			return false
		}
		name := filepath.Join(folder, path)
		if err := s.scanFile(ctx, name, root.Open, path, file{in: sub, included: isTeX}); err != nil {
			s.unopened(name, err)
		}
		return true
	}
	for len(sub.includes) > 0 {
		i := sub.includes[0]
		sub.includes = sub.includes[1:]
		if err := sub.admit(ctx); err != nil {
			sub.includes = nil
			return err
		}
		// TeX looks beside the main file; the import and subfiles packages, beside the one that asks.
		beside, _ := filepath.Rel(folder, filepath.Dir(i.from))
		found := false
		for _, name := range i.names {
			found = found || read(name, !i.bibliography) || filepath.IsLocal(filepath.Join(beside, name)) && !filepath.IsAbs(name) && read(filepath.Join(beside, name), !i.bibliography)
		}
		if i.bibliography && read(strings.TrimSuffix(filepath.Base(manuscript), filepath.Ext(manuscript))+".bbl", true) {
			found = true
		}
		if !found {
			s.problem(i.missing("the manuscript's folder has no such file"))
		}
	}
	return nil
}
