package batch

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

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
)

// Files returns the files that paths name or hold, but not hidden ones, and
// their total size, which is -1 with standard input among them.
func Files(paths []string) (files []string, size int64, _ error) {
	for _, root := range paths {
		if root == "-" {
			files = append(files, root)
			continue
		}
		if info, err := os.Stat(root); err == nil && info.IsDir() {
			root += string(filepath.Separator) // so that a link to a folder is followed
		}
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			switch hidden := err == nil && path != root && strings.HasPrefix(entry.Name(), "."); {
			case hidden && entry.IsDir():
				return filepath.SkipDir
			case err != nil || hidden || entry.IsDir():
				return err
			}
			info, err := os.Stat(path)
			if err == nil {
				files, size = append(files, path), size+info.Size()
			}
			return err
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

// Log is told how an import goes. Its methods may be called at once.
type Log interface {
	Outcome(catalog.Outcome)
	Warning(file, warning string)
	Unreadable(file string, err error)
}

// Import reads the next batch while the gateway stores the last. Progress is told the bytes that are done.
func Import(ctx context.Context, files []string, options intake.Options, log Log, progress func(int64), send func([]record.Submission) ([]catalog.Outcome, error)) error {
	type parcel struct {
		batch []record.Submission
		// sources has the file of each submission.
		sources []intake.File
		read    int64
	}
	parcels := make(chan parcel)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		defer close(parcels)
		r := reading{options: options, log: log}
		for batch := range intake.Batches(r.all(files)) {
			sources := r.sources
			r.sources = nil
			select {
			case parcels <- parcel{batch, sources, r.read}:
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	})
	group.Go(func() error {
		for p := range parcels {
			outcomes, err := intake.Submit(p.batch, send)
			if err != nil {
				return err
			}
			for i, outcome := range outcomes {
				log.Outcome(p.sources[i].Reword(outcome))
			}
			progress(p.read)
		}
		return nil
	})
	return group.Wait()
}

type reading struct {
	options intake.Options
	log     Log
	// read is the bytes that have been passed in all files.
	read int64
	// sources has the file of each submission since the last batch.
	sources []intake.File
}

func (r *reading) all(files []string) iter.Seq[record.Submission] {
	return func(yield func(record.Submission) bool) {
		for _, name := range files {
			more, err := r.one(name, yield)
			if err != nil {
				r.log.Unreadable(name, err)
			}
			if !more {
				return
			}
		}
	}
}

func (r *reading) one(name string, yield func(record.Submission) bool) (more bool, err error) {
	// A file that meets a bug in its reader is unreadable, and the other files go on.
	defer func() {
		if cause := recover(); cause != nil {
			more, err = true, fmt.Errorf("datagate failed on it, which is a bug: %v", cause)
		}
	}()
	content := os.Stdin
	if name != "-" {
		if content, err = os.Open(name); err != nil {
			return true, err
		}
		defer content.Close()
	}
	options, before := r.options, r.read
	options.Warn = func(warning string) { r.log.Warning(name, warning) }
	options.Lines = slices.Contains([]string{".jsonl", ".ndjson"}, filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")))
	file, err := intake.Open(content, options)
	if err != nil {
		return true, err
	}
	for s, err := range file.Submissions {
		if err != nil {
			return true, err
		}
		position, _ := content.Seek(0, io.SeekCurrent) // a pipe has none
		r.read, s.Place = before+position, strings.TrimSuffix(fmt.Sprintf("%s, %s", name, s.Place), ", ")
		r.sources = append(r.sources, file)
		if !yield(s) {
			return false, nil
		}
	}
	return true, nil
}
