package terminal

import (
	"os"

	"github.com/schollz/progressbar/v3"
)

// shortList is the length below which a list is done too soon for a progress bar.
const shortList = 20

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
	if !Is(os.Stderr) {
		return Progress{progressbar.DefaultBytesSilent(total)}
	}
	return Progress{progressbar.DefaultBytes(total, doing)}
}

// CountProgress returns a bar whose total comes later, with [Progress.SetTotal].
func CountProgress(doing string) Progress {
	return countingBar(-1, progressbar.OptionSetDescription(doing))
}

// QueueProgress returns a bar that leaves the estimate of the time to [Progress.Describe].
func QueueProgress() Progress { return countingBar(1, progressbar.OptionSetPredictTime(false)) }

func countingBar(total int, option progressbar.Option) Progress {
	return Progress{progressbar.NewOptions(total, option,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionShowCount(),
		progressbar.OptionSetVisibility(Is(os.Stderr)),
	)}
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
