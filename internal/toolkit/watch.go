package toolkit

import (
	"fmt"
	"log/slog"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/internal/format/textio"
)

// settleTime is how long a changed file must rest before it is read, so that
// one which is being written is not taken for a shorter table.
const settleTime = 200 * time.Millisecond

// watched is a file's content, parsed again when the file changes. New content
// replaces the old only once it has parsed.
type watched[T any] struct {
	path   string
	limit  int64
	parse  func([]byte) (*T, error)
	logger *slog.Logger

	content   atomic.Pointer[T]
	reloading sync.Mutex
	seen      os.FileInfo
}

func watch[T any](path string, limit int64, logger *slog.Logger, parse func([]byte) (*T, error)) (*watched[T], error) {
	w := &watched[T]{path: path, limit: limit, parse: parse, logger: logger}
	w.seen, _ = os.Stat(path) // read reports a file that is missing
	content, err := w.read()
	w.content.Store(content)
	return w, err
}

func (w *watched[T]) read() (*T, error) {
	data, err := textio.ReadFile(w.path, w.limit)
	if err != nil {
		return nil, err
	}
	content, err := w.parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", w.path, err)
	}
	return content, nil
}

// get returns the content. One request reloads, while others go on with the old.
func (w *watched[T]) get() *T {
	if w.reloading.TryLock() {
		w.reload()
		w.reloading.Unlock()
	}
	return w.content.Load()
}

func (w *watched[T]) reload() {
	before, err := os.Stat(w.path)
	if err != nil || unchanged(w.seen, before) {
		return
	}
	time.Sleep(min(settleTime, settleTime-time.Since(before.ModTime())))
	content, err := w.read()
	after, statErr := os.Stat(w.path)
	if statErr != nil || !unchanged(before, after) { // it is still being written, and a later request tries again
		return
	}
	w.seen = before
	if err != nil {
		w.logger.Error("the changed file cannot be used, so its last good content stays", "error", err)
		return
	}
	w.content.Store(content)
	w.logger.Info("reloaded", "file", w.path)
}

func unchanged(a, b os.FileInfo) bool {
	return a != nil && os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}
