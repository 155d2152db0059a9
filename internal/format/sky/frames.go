package sky

import (
	"strings"

	"github.com/golang/geo/r3"
	"github.com/golang/geo/s2"
)

// Frame is a system of coordinates on the sky. The zero value is taken for ICRS.
type Frame string

// The frames.
const (
	// ICRS also stands for FK5 at the equinox J2000, which is within 0.1 arcseconds of it.
	ICRS Frame = "ICRS"
	// FK4 is at the equinox and epoch B1950.
	FK4      Frame = "FK4"
	Galactic Frame = "galactic"
)

var frameWords = map[string]Frame{
	"icrs": ICRS, "icrf": ICRS, "fk5": ICRS, "j2000": ICRS, "2000": ICRS,
	"fk4": FK4, "b1950": FK4, "1950": FK4,
	"galactic": Galactic, "gal": Galactic,
}

// FrameNamed reads a system, an equinox or both, as in "FK4 B1950.0". It finds
// no frame for other systems and equinoxes, or for a pair such as "FK5 B1950".
func FrameNamed(name string) (Frame, bool) {
	var frame Frame
	isBetweenWords := func(r rune) bool { return strings.ContainsRune(" _/=", r) }
	for _, word := range strings.FieldsFunc(strings.ToLower(name), isBetweenWords) {
		if word == "eq" || word == "equinox" {
			continue
		}
		if whole, decimals, _ := strings.Cut(word, "."); strings.Trim(decimals, "0") == "" {
			word = whole
		}
		named := frameWords[word]
		contradicts := frame != "" && named != frame
		if named == "" || contradicts {
			return "", false
		}
		frame = named
	}
	return frame, frame != ""
}

// rotation is a matrix, by its rows.
type rotation [3]r3.Vector

func (m rotation) apply(v r3.Vector) r3.Vector {
	return r3.Vector{X: m[0].Dot(v), Y: m[1].Dot(v), Z: m[2].Dot(v)}
}

var (
	// fromGalactic is the matrix of the Hipparcos catalogue (ESA 1997, volume 1, section 1.5.3).
	fromGalactic = rotation{
		{X: -0.0548755604, Y: 0.4941094279, Z: -0.8676661490},
		{X: -0.8734370902, Y: -0.4448296300, Z: -0.1980763734},
		{X: -0.4838350155, Y: 0.7469822445, Z: 0.4559837762},
	}
	// fromFK4 is the matrix of Murray (1989, A&A 218, 325), for an object without proper motion.
	fromFK4 = rotation{
		{X: 0.9999256794956877, Y: -0.0111814832204662, Z: -0.0048590038153592},
		{X: 0.0111814832391717, Y: 0.9999374848933135, Z: -0.0000271625947142},
		{X: 0.0048590037723143, Y: -0.0000271702937440, Z: 0.9999881946023742},
	}
	// ellipticAberration is the part of aberration that positions in FK4 include, its "E-terms".
	ellipticAberration = r3.Vector{X: -1.62557e-6, Y: -0.31919e-6, Z: -0.13843e-6}
)

// ToICRS converts a position of the frame, to within 0.1 arcseconds.
func (f Frame) ToICRS(p Point) Point {
	v := p.vector().Vector
	switch f {
	case Galactic:
		v = fromGalactic.apply(v)
	case FK4:
		v = v.Sub(ellipticAberration).Add(v.Mul(v.Dot(ellipticAberration)))
		v = fromFK4.apply(v)
	default:
		return p
	}
	return pointAt(s2.Point{Vector: v.Normalize()})
}

// regionToICRS converts a region in place, so the caller's points change too.
func (f Frame) regionToICRS(r Region) Region {
	if r.Position != nil {
		*r.Position = f.ToICRS(*r.Position)
	}
	for _, polygon := range r.Polygons {
		for i, vertex := range polygon {
			polygon[i] = f.ToICRS(vertex)
		}
	}
	return r
}
