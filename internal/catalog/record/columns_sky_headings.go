package record

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/sky"
	"github.com/datagate/datagate/internal/format/textio"
)

var (
	hoursPattern   = regexp.MustCompile(`^h+[: ]*m+[: ]*s+(\.s+)?$`)
	degreesPattern = regexp.MustCompile(`^[+±-]?d+[: ]*m+[: ]*s+(\.s+)?$`)
)

// angleUnit returns "h", one of the notations, or one of the units of angles.
func angleUnit(note string) (unit string, known bool) {
	lower := strings.ToLower(note)
	switch {
	case slices.Contains([]string{"h", "hr", "hrs", "hour", "hours", "hourangle", "decimal hours"}, lower):
		return "h", true
	case hoursPattern.MatchString(lower):
		return hoursNotation, true
	case degreesPattern.MatchString(lower):
		return degreesNotation, true
	}
	factor, err := unitFactor(note, "deg")
	if factor == 1 {
		return "deg", true
	}
	return note, err == nil
}

func (c *Column) honourAngle(which axis, heading textio.Heading) error {
	for _, note := range heading.Notes {
		if err := c.takeAngleNote(note); err != nil {
			return err
		}
	}
	if err := c.takeCoordinateUCD(which, heading.UCD); err != nil {
		return err
	}
	if err := c.takeFrames(heading); err != nil {
		return err
	}
	isInHours := c.unit == "h" || c.unit == hoursNotation
	if isInHours && (which == latitude || c.frame == sky.Galactic) {
		return errors.New("only a right ascension can be in hours")
	}
	return nil
}

func (c *Column) takeAngleNote(note string) error {
	if unit, known := angleUnit(note); known {
		if c.unit != "" && c.unit != unit {
			return twoUnits(c.unit, unit)
		}
		c.unit = unit
		return nil
	}
	if frame, known := sky.FrameNamed(note); known {
		return c.takeFrame(frame)
	}
	if strings.EqualFold(note, "sexagesimal") || strings.EqualFold(note, "decimal") { // as each cell shows
		return nil
	}
	parts := strings.Fields(note)
	if len(parts) < 2 {
		return textio.UnknownNote(note, knownAngleNotes)
	}
	for _, part := range parts {
		if c.takeAngleNote(part) != nil {
			return textio.UnknownNote(note, knownAngleNotes)
		}
	}
	return nil
}

func (c *Column) takeFrame(frame sky.Frame) error {
	switch {
	case c.frame == sky.Galactic && frame != sky.Galactic && (c.Key == "glon" || c.Key == "glat"):
		// Galactic coordinates are the same whichever equinox they were worked out from.
	case c.frame != "" && c.frame != frame:
		return fmt.Errorf("it is said to be both in %s and in %s", c.frame, frame)
	default:
		c.frame = frame
	}
	return nil
}

// takeCoordinateUCD refuses a column whose UCD says that it is not the coordinate that its name says.
func (c *Column) takeCoordinateUCD(which axis, ucd string) error {
	first, _, _ := strings.Cut(ucd, ";")
	word := strings.TrimSuffix(datacite.Fold(first), "main")
	equatorial, galactic := "poseqra", []string{"posgalacticlon", "posgallon"}
	if which == latitude {
		equatorial, galactic = "poseqdec", []string{"posgalacticlat", "posgallat"}
	}
	switch {
	case word == "", word == "pos", word == "poseq", strings.HasPrefix(word, "meta"):
		return nil
	case slices.Contains(galactic, word):
		return c.takeFrame(sky.Galactic)
	case word == equatorial && c.frame != sky.Galactic:
		return nil
	}
	return fmt.Errorf("its UCD %.40q is not that of this coordinate, in the equatorial or the galactic system", ucd)
}

func unknownFrame(name string) error {
	return fmt.Errorf("its coordinates are in %.40q, and only ICRS, FK5 J2000, FK4 B1950 and galactic ones are read",
		strings.TrimSpace(name))
}

// takeFrames honours the frames that a file's format gives.
func (c *Column) takeFrames(heading textio.Heading) error {
	if heading.Frame != "" {
		frame, known := sky.FrameNamed(heading.Frame)
		if !known {
			return unknownFrame(heading.Frame)
		}
		return c.takeFrame(frame)
	}
	if c.frame != "" || heading.TableFrame == "" {
		return nil
	}
	// Of several frames that nothing refers to, the galactic one is not that of ra and dec.
	candidates := strings.Split(heading.TableFrame, " or ")
	candidates = slices.DeleteFunc(candidates, func(name string) bool { return strings.EqualFold(name, "galactic") })
	frame, known := sky.FrameNamed(strings.Join(candidates, " "))
	if !known {
		return fmt.Errorf("the file has its coordinates in %.60q, and the column does not say that it is in "+
			"ICRS, FK5 J2000, FK4 B1950 or galactic ones", heading.TableFrame)
	}
	c.tableFrame = frame
	return nil
}
