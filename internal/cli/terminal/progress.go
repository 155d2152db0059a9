package terminal

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
)

// shortList is the length below which a list is done too soon for a progress bar.
const shortList = 20

const redrawInterval = 65 * time.Millisecond

// Progress is a bar on standard error, which shows only if that is a terminal.
// Its methods return no errors, since a bar that cannot be drawn is no reason to stop.
type Progress struct {
	bar *progressbar.ProgressBar
}

// ListProgress returns a bar for so many items, which shows only for a long list.
func ListProgress(total int, doing string) Progress {
	if total < shortList || !Is(os.Stderr) {
		return Progress{progressbar.DefaultSilent(int64(total))}
	}
	return Progress{progressbar.Default(int64(total), doing)}
}

// ByteProgress returns a bar for so many bytes, or for -1 if their number is not known.
func ByteProgress(total int64, doing string) Progress {
	return newProgress(total, progressbar.OptionSetDescription(doing), progressbar.OptionShowBytes(true))
}

// CountProgress returns a bar whose total comes later, with [Progress.SetTotal].
func CountProgress(doing string) Progress {
	return newProgress(-1, progressbar.OptionSetDescription(doing))
}

// QueueProgress returns a bar that leaves the estimate of the time to [Progress.Describe].
func QueueProgress() Progress { return newProgress(1, progressbar.OptionSetPredictTime(false)) }

func newProgress(total int64, options ...progressbar.Option) Progress {
	options = append(options,
		// With an interval, the library turns its spinner on a goroutine that races with Add.
		progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionThrottle(redrawInterval),
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionShowCount(),
		progressbar.OptionSetVisibility(Is(os.Stderr)),
	)
	return Progress{progressbar.NewOptions64(total, options...)}
}

// Add counts so many more as done.
func (p Progress) Add(more int) { _ = p.bar.Add(more) }

// Set says how many are done.
func (p Progress) Set(done int64) { _ = p.bar.Set64(done) }

// SetTotal says how many there are.
func (p Progress) SetTotal(total int) { p.bar.ChangeMax(total) }

// Describe sets the text beside the bar.
func (p Progress) Describe(text string) { p.bar.Describe(text) }

// Clear takes the bar off the screen.
func (p Progress) Clear() { _ = p.bar.Clear() }
