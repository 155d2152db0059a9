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
	const top, bottom = 12.0, 86.0
	const maxLabels, minSlots = 9, 5
	most := 0
	for _, count := range counts {
		most = max(most, count)
	}
	if most == 0 {
		return nil
	}
	percent := func(value float64) string { return fmt.Sprintf("%.2f%%", value) }
	slot := 100 / float64(max(len(counts), minSlots))
	labelEvery := (len(counts) + maxLabels - 1) / maxLabels
	hasRoomForAllCounts := len(counts) <= 2*maxLabels
	for i, count := range counts {
		height := (bottom - top) * float64(count) / float64(most)
		// Labels are counted from the end, so that the last bar always has one.
		labelled := (len(counts)-1-i)%labelEvery == 0
		bars = append(bars, Bar{
			Label:    labels[i],
			Count:    count,
			X:        percent(slot * (float64(i) + 0.12)),
			Y:        percent(bottom - height),
			Width:    percent(slot * 0.76),
			Height:   percent(height),
			Middle:   percent(slot * (float64(i) + 0.5)),
			Labelled: labelled,
			Counted:  count > 0 && (labelled || hasRoomForAllCounts),
		})
	}
	return bars
}
