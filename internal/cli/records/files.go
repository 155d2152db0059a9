package records

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/importlog"
	"github.com/datagate/datagate/internal/cli/terminal"
)

// listFiles returns the files that paths name or hold, but not hidden ones, and
// their total size, which is -1 if it cannot be known, as with standard input.
func listFiles(paths []string) (files []string, size int64, err error) {
	for _, root := range paths {
		if root == "-" {
			files = append(files, root)
			continue
		}
		if info, err := os.Stat(root); err == nil && info.IsDir() {
			root += string(filepath.Separator) // so that a link to a folder is followed
		}
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err != nil {
				return err
			}
			hidden := path != root && strings.HasPrefix(entry.Name(), ".")
			if hidden && entry.IsDir() {
				return filepath.SkipDir
			}
			if hidden || entry.IsDir() {
				return nil
			}
			info, err := os.Stat(path)
			if err != nil {
				return err
			}
			files = append(files, path)
			size += info.Size()
			return nil
		})
		if err != nil {
			return nil, 0, err
		}
	}
	if slices.Contains(files, "-") || size == 0 {
		size = -1
	}
	return files, size, nil
}

// batch is the submissions of one request.
type batch struct {
	submissions []record.Submission
	// origins has the file of each submission.
	origins []intake.File
	// bytesRead is how far all files had been read at the batch's end.
	bytesRead int64
}

// fileReader reads the submissions in files, and logs the files that it cannot read.
type fileReader struct {
	options intake.Options
	log     *importlog.Log
	// bytesRead counts through all files.
	bytesRead int64
	// origins has the file of each submission since the last batch.
	origins []intake.File
}

func (r *fileReader) sendBatches(ctx context.Context, files []string, batches chan<- batch) error {
	for submissions := range intake.Batches(r.readAll(files)) {
		next := batch{submissions: submissions, origins: r.origins, bytesRead: r.bytesRead}
		r.origins = nil
		select {
		case batches <- next:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (r *fileReader) readAll(files []string) iter.Seq[record.Submission] {
	return func(yield func(record.Submission) bool) {
		for _, name := range files {
			stopped, err := r.readFile(name, yield)
			if err != nil {
				r.log.Unreadable(name, err)
			}
			if stopped {
				return
			}
		}
	}
}

// readFile yields a file's submissions, and reports whether yield has asked it to stop.
func (r *fileReader) readFile(name string, yield func(record.Submission) bool) (stopped bool, err error) {
	// A file that meets a bug in its reader is unreadable, and the other files go on.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("datagate failed on it, which is a bug: %v", cause)
		}
	}()
	content, release, err := terminal.Open(name)
	if err != nil {
		return false, err
	}
	defer release()
	options := r.options
	options.Warn = func(warning string) { r.log.Warning(name, warning) }
	options.Lines = isJSONLines(name)
	file, err := intake.Open(content, options)
	if err != nil {
		return false, err
	}
	inEarlierFiles := r.bytesRead
	for submission, err := range file.Submissions {
		if err != nil {
			return false, err
		}
		position, _ := content.Seek(0, io.SeekCurrent) // a pipe has none
		r.bytesRead = inEarlierFiles + position
		r.origins = append(r.origins, file)
		submission.Place = strings.TrimSuffix(name+", "+submission.Place, ", ")
		if !yield(submission) {
			return true, nil
		}
	}
	return false, nil
}

func isJSONLines(name string) bool {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
	return extension == ".jsonl" || extension == ".ndjson"
}
