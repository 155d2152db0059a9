package figure

import "fmt"

// Bar is one of a chart's. Its geometry is in per cent, so that the chart
// stretches while its labels keep their size.
type Bar struct {
	Label               string
	Count               int
	X, Y, Width, Height string
	// Middle is where its labels are centred, and Labelled and Counted say for which there is room.
	Middle            string
	Labelled, Counted bool
}

// NewBars returns a bar for each count, or none if all are zero.
func NewBars(labels []string, counts []int) (bars []Bar) {
	// The plot leaves room for a count above the highest bar, and for the labels below.
	const top, bottom, maxLabels = 12.0, 86.0, 9
	most := 0
	for _, count := range counts {
		most = max(most, count)
	}
	percent := func(value float64) string { return fmt.Sprintf("%.2f%%", value) }
	for i := 0; i < len(counts) && most > 0; i++ {
		slot, height := 100/float64(max(len(counts), 5)), (bottom-top)*float64(counts[i])/float64(most)
		bars = append(bars, Bar{
			Label: labels[i], Count: counts[i], X: percent(slot * (float64(i) + 0.12)), Y: percent(bottom - height), Width: percent(slot * 0.76), Height: percent(height),
			Middle: percent(slot * (float64(i) + 0.5)), Labelled: (len(counts)-1-i)%((len(counts)+maxLabels-1)/maxLabels) == 0,
		})
		bars[i].Counted = counts[i] > 0 && (bars[i].Labelled || len(counts) <= 2*maxLabels)
	}
	return bars
}
