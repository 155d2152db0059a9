package record

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/sky"
	"github.com/datagate/datagate/internal/format/textio"
)

// axis is one of the two coordinates of a position.
type axis int

const (
	longitude axis = iota
	latitude
)

// coordinate is the value of one cell, in degrees.
type coordinate struct {
	axis    axis
	degrees float64
	// frame is empty if the column's heading names none.
	frame, tableFrame sky.Frame
	key               string
	isDecimal         bool
}

// isGalacticColumn reports whether the coordinate came from glon or glat.
func (c coordinate) isGalacticColumn() bool {
	return strings.HasPrefix(c.key, "g")
}

// positionParts are the cells that make a position. A table may give it in several frames.
type positionParts struct {
	coordinates []coordinate
	// frame has the words of columns such as equinox.
	frame string
	// fieldOfView is a diameter.
	fieldOfView float64
}

// These stand for a unit in a column that is written as 17:45:40 or -29:00:28.
const (
	hoursNotation   = "h:m:s"
	degreesNotation = "d:m:s"
)

const knownAngleNotes = "deg, rad, hours or another unit of angles, and ICRS, J2000, FK5, B1950, FK4 or galactic"

func coordinateColumn(which axis) Column {
	return Column{
		Field: "sky.position", base: "deg", IsMeasured: true,
		honour: func(c *Column, heading textio.Heading) error { return c.honourAngle(which, heading) },
		set:    func(f *Filling, value string, c Column) error { return f.setCoordinate(which, value, c) },
	}
}

func (all columnSet) addSky() {
	all.add("ra s_ra right_ascension", coordinateColumn(longitude))
	all.add("dec s_dec declination", coordinateColumn(latitude))
	for frame, endings := range map[sky.Frame]string{sky.ICRS: "j2000 2000 icrs", sky.FK4: "b1950 1950 fk4"} {
		ra, dec := all.named("ra"), all.named("dec")
		ra.frame, dec.frame = frame, frame
		for ending := range strings.FieldsSeq(endings) {
			all.alias("ra"+ending, ra)
			all.alias("dec"+ending+" de"+ending, dec)
		}
	}
	glon, glat := coordinateColumn(longitude), coordinateColumn(latitude)
	glon.frame, glat.frame = sky.Galactic, sky.Galactic
	all.add("glon gal_lon gal_longitude galactic_longitude lii", glon)
	all.add("glat gal_lat gal_latitude galactic_latitude bii", glat)
	all.add("equinox radesys radecsys coordsys coordinate_system", Column{
		honour: accepting("yr", "a"),
		set: func(f *Filling, value string, _ Column) error {
			f.position.frame += " " + value
			return nil
		},
	})

	// Such a column may also number the frames of an exposure.
	all.add("frame ref_frame reference_frame coord_frame coordinate_frame", Column{
		set: func(f *Filling, value string, _ Column) error {
			if frameName.MatchString(value) {
				f.position.frame += " " + value
			} else {
				f.Warnf("%s: it names no frame of coordinates, and is left out", f.heading("frame"))
			}
			return nil
		},
	})

	all.add("radius", Column{Field: "sky.radius", base: "deg", honour: honourUnit, IsMeasured: true,
		set: func(f *Filling, value string, c Column) (err error) {
			f.Sky.Radius, err = Quantity(value, c.unit, c.base)
			return err
		}})
	all.add("footprint s_region", Column{Field: "sky.polygons", set: (*Filling).setRegion, honour: honourRegion})
	all.add("Coverage.Spatial", Column{Field: "sky.position", honour: honourRegion,
		set: func(f *Filling, value string, c Column) error {
			if err := f.setRegion(value, c); err != nil {
				f.VO.Spatial = value
				f.Warnf("%s is kept as text, and no search of the sky will find it: %v", f.heading(c.Key), err)
			}
			return nil
		}})
}

var decimalAngle = regexp.MustCompile(`^[+\-−–]?[\d.,]+([eE][+-]?\d+)?$`)

// readAngle returns degrees. A unit in the cell, as in 10.5° or 17h45m, outranks the column's.
func (c Column) readAngle(which axis, value string) (float64, error) {
	parse := sky.ParseRA
	if which == latitude {
		parse = sky.ParseDec
	} else if c.frame == sky.Galactic || c.unit == "deg" || c.unit == degreesNotation {
		parse = sky.ParseLongitude
	}
	angle, err := parse(value)
	isDecimal := decimalAngle.MatchString(value)
	switch {
	case err != nil, c.unit == "", c.unit == "deg":
		return angle, err
	case c.unit == hoursNotation || c.unit == degreesNotation:
		if isDecimal {
			return 0, fmt.Errorf("%.40q is not written as %s", value, c.unit)
		}
		return angle, nil
	case c.unit == "h":
		if isDecimal {
			angle *= 15
		}
		return angle, nil
	case !isDecimal:
		return 0, fmt.Errorf("%.40q is not a number of %s", value, c.unit)
	}
	factor, err := unitFactor(c.unit, "deg")
	return math.Round(angle*factor*1e9) / 1e9, err
}

func (f *Filling) setCoordinate(which axis, value string, c Column) error {
	degrees, err := c.readAngle(which, value)
	f.position.coordinates = append(f.position.coordinates, coordinate{
		axis: which, degrees: degrees, frame: c.frame, tableFrame: c.tableFrame, key: c.Key,
		isDecimal: decimalAngle.MatchString(value),
	})
	return err
}

var frameName = regexp.MustCompile(`(?i)^(icrs|fk[45]|[bj] ?(19|20)\d\d|(super)?gal|ecl)`)

// samePlace is how far apart, in degrees, two roundings of one position can be.
const samePlace = 0.1

func (f *Filling) finishPosition() {
	if err := f.settleFrames(); err != nil {
		f.Problemf("%s: %v", f.heading("equinox"), err)
		return
	}
	var position *sky.Point
	// The frames are in order of preference.
	for _, frame := range []sky.Frame{sky.ICRS, sky.FK4, sky.Galactic} {
		given, found := f.positionIn(frame)
		switch {
		case !found:
		case position == nil:
			position = &given
		case position.Distance(given) > samePlace:
			f.Warnf("its %s coordinates are more than %v degrees from %s and %s, and are left out",
				frame, samePlace, f.heading("ra"), f.heading("dec"))
		}
	}
	if position != nil {
		f.Sky.Position = position
	} else if len(f.position.coordinates) > 0 {
		pair := [2]string{"ra", "dec"}
		if f.position.coordinates[0].isGalacticColumn() {
			pair = [2]string{"glon", "glat"}
		}
		f.Problemf("a position needs both %s and %s, in one frame", f.heading(pair[0]), f.heading(pair[1]))
	}
	if f.Sky.Position != nil && f.Sky.Radius == 0 {
		f.Sky.Radius = f.position.fieldOfView / 2
	}
}

// settleFrames gives a frame to each coordinate whose heading names none: that of
// the row, or of the table, or of the other half of its pair, or else ICRS.
func (f *Filling) settleFrames() error {
	given := slices.Clone(f.position.coordinates)
	rowFrame, known := sky.FrameNamed(f.position.frame)
	for i, c := range given {
		if c.frame != "" {
			continue
		}
		if !known && f.position.frame != "" {
			return unknownFrame(f.position.frame)
		}
		var partners []sky.Frame
		for _, other := range given {
			if other.axis != c.axis && !other.isGalacticColumn() {
				partners = append(partners, other.frame)
			}
		}
		var partnerFrame sky.Frame
		if len(partners) == 1 {
			partnerFrame = partners[0]
		}
		f.position.coordinates[i].frame = cmp.Or(rowFrame, c.tableFrame, partnerFrame, sky.ICRS)
	}
	return nil
}

// positionIn returns, in ICRS, the position that the row gives in a frame.
func (f *Filling) positionIn(frame sky.Frame) (sky.Point, bool) {
	var pair [2]*coordinate
	for _, c := range f.position.coordinates {
		if c.frame != frame {
			continue
		}
		earlier := pair[c.axis]
		if earlier != nil && math.Abs(math.Remainder(earlier.degrees-c.degrees, 360)) > samePlace {
			f.Problemf("%s: it is given twice, as %v and as %v degrees", f.heading(c.key), earlier.degrees, c.degrees)
		}
		if earlier == nil || c.isDecimal {
			pair[c.axis] = &c
		}
	}
	if pair[longitude] == nil || pair[latitude] == nil {
		return sky.Point{}, false
	}
	point := sky.Point{RA: pair[longitude].degrees, Dec: pair[latitude].degrees}
	if point.Check() != nil { // it stays as it is, to be refused with its own numbers
		return point, true
	}
	return frame.ToICRS(point), true
}

func honourRegion(c *Column, heading textio.Heading) error {
	for _, note := range heading.Notes {
		frame, isFrame := sky.FrameNamed(note)
		unit, _ := angleUnit(note)
		switch {
		case isFrame:
			if err := c.takeFrame(frame); err != nil {
				return err
			}
		case unit != "deg" && !slices.Contains([]string{"stcs", "stc"}, datacite.Fold(note)):
			return textio.UnknownNote(note, "STC-S in degrees, in ICRS, J2000, FK5, B1950, FK4 or galactic")
		}
	}
	return c.takeFrames(heading)
}

// namesFrame finds a region in STC-S that says what it is in.
var namesFrame = regexp.MustCompile(`(?i)\b(icrs|fk[45]|j2000|b1950|galactic)\b`)

func (f *Filling) setRegion(value string, c Column) error {
	frame := c.frame
	if frame == "" && c.tableFrame != "" && !namesFrame.MatchString(value) {
		frame = c.tableFrame
	}
	region, err := sky.ParseRegionIn(value, frame)
	if err != nil {
		return err
	}
	f.Sky = sky.Region{
		Position: cmp.Or(region.Position, f.Sky.Position),
		Radius:   cmp.Or(region.Radius, f.Sky.Radius),
		Polygons: append(f.Sky.Polygons, region.Polygons...),
	}
	return nil
}
