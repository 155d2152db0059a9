package importlog

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Limits on what an import's log remembers of its refusals.
const (
	maxRefusalGroups = 1000
	maxRangesInGroup = 200
)

// refusalGroup is the records that were refused for the same reason.
type refusalGroup struct {
	reason string
	count  int
	ranges []placeRange
	// unlisted counts the records that came after the last range that there was room for.
	unlisted int
}

// placeRange is a run of places that differ only in their number, such as lines 2 to 40 of a file.
type placeRange struct {
	// file is all before the unit, or the whole of a place that has no number.
	file, unit  string
	first, last int
}

var numberedPlace = regexp.MustCompile(`^(.*?)\b(line|row|record) (\d{1,9})$`)

func parsePlace(place string) placeRange {
	match := numberedPlace.FindStringSubmatch(place)
	if match == nil {
		return placeRange{file: place}
	}
	number, _ := strconv.Atoi(match[3]) // it has at most nine digits
	return placeRange{file: match[1], unit: match[2], first: number, last: number}
}

func (r placeRange) sameList(other placeRange) bool {
	return r.unit != "" && r.unit == other.unit && r.file == other.file
}

func (g *refusalGroup) add(place string) {
	g.count++
	next := parsePlace(place)
	if len(g.ranges) > 0 && g.unlisted == 0 {
		last := &g.ranges[len(g.ranges)-1]
		if last.sameList(next) && (next.first == last.last || next.first == last.last+1) {
			last.last = next.last
			return
		}
	}
	if len(g.ranges) == maxRangesInGroup {
		g.unlisted++
		return
	}
	g.ranges = append(g.ranges, next)
}

// places returns a text such as "a.csv, lines 2-40, 57; b.csv, line 3".
func (g *refusalGroup) places() string {
	var text strings.Builder
	for i, r := range g.ranges {
		if i > 0 && g.ranges[i-1].sameList(r) {
			text.WriteString(", ")
		} else {
			if i > 0 {
				text.WriteString("; ")
			}
			text.WriteString(r.file)
			if r.unit == "" {
				continue
			}
			text.WriteString(r.unit)
			if r.last > r.first || i+1 < len(g.ranges) && r.sameList(g.ranges[i+1]) {
				text.WriteString("s")
			}
			text.WriteString(" ")
		}
		text.WriteString(strconv.Itoa(r.first))
		if r.last > r.first {
			fmt.Fprintf(&text, "-%d", r.last)
		}
	}
	if g.unlisted > 0 {
		fmt.Fprintf(&text, " and %d more, which --format json lists", g.unlisted)
	}
	return text.String()
}

func (g *refusalGroup) String() string {
	if g.count == 1 {
		return g.places() + ": " + g.reason
	}
	return fmt.Sprintf("%d records, at %s: %s", g.count, g.places(), g.reason)
}

// refusals gathers refused records by their reason, in the order in which each reason first came.
type refusals struct {
	groups   []*refusalGroup
	byReason map[string]*refusalGroup
}

// add reports false if there is no room for another reason.
func (r *refusals) add(place, reason string) bool {
	group := r.byReason[reason]
	if group == nil {
		if len(r.groups) == maxRefusalGroups {
			return false
		}
		if r.byReason == nil {
			r.byReason = map[string]*refusalGroup{}
		}
		group = &refusalGroup{reason: reason}
		r.byReason[reason] = group
		r.groups = append(r.groups, group)
	}
	group.add(place)
	return true
}
