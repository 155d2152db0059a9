package fdsn

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fdsn/stationxml"
)

// Mapping is the networks that are in force, by code and then the newest first.
type Mapping []Network

// Sorted returns networks in a mapping's order.
func Sorted(networks []Network) Mapping {
	slices.SortFunc(networks, func(a, b Network) int {
		return cmp.Or(strings.Compare(a.Code, b.Code), b.Year-a.Year)
	})
	return networks
}

func (m Mapping) withCode(code string) Mapping {
	first, _ := slices.BinarySearchFunc(m, code, func(n Network, code string) int {
		return strings.Compare(n.Code, code)
	})
	last := first
	for last < len(m) && m[last].Code == code {
		last++
	}
	return slices.Clone(m[first:last])
}

// Find returns the network of a name, or without a year each deployment of its code.
func (m Mapping) Find(name Name) Mapping {
	inYear := func(code string, year int) Mapping {
		return slices.DeleteFunc(m.withCode(code), func(n Network) bool { return year != 0 && n.Year != year })
	}
	found := inYear(name.Code, name.Year)
	if len(found) > 0 {
		return found
	}
	// A year may be written with or without its underscore, so try the other spelling.
	if name.Year != 0 {
		return inYear(fmt.Sprint(name.Code, name.Year), 0)
	}
	if dated := datedCode.FindStringSubmatch(name.Code); dated != nil {
		year, _ := strconv.Atoi(dated[2])
		return inYear(dated[1], year)
	}
	return found
}

// otherSpelling returns the network that is n under another name, as SEIS2018 is SEIS of 2018.
func (m Mapping) otherSpelling(n Network) (Network, bool) {
	joins := func(a, b Network) bool { return a.Year == b.Year && a.Code == b.Code+strconv.Itoa(b.Year) }
	for _, other := range m {
		if joins(n, other) || joins(other, n) {
			return other, true
		}
	}
	return Network{}, false
}

// Search returns the networks of a name, or else those that have a text in their name or DOI.
func (m Mapping) Search(text string) Mapping {
	if name, err := ParseName(text); err == nil && len(m.Find(name)) > 0 {
		return m.Find(name)
	}
	text = strings.ToLower(identifier.Unwrap(text))
	return slices.DeleteFunc(slices.Clone(m), func(n Network) bool {
		return !strings.Contains(strings.ToLower(n.Title+" "+n.DOI), text)
	})
}

// WhyNot says why a name finds no network.
func (m Mapping) WhyNot(name Name) string {
	var others []string
	for _, n := range m.withCode(name.Code) {
		others = append(others, Name{n.Code, n.Year}.String())
	}
	if others == nil {
		return "the mapping has no network " + name.String()
	}
	return fmt.Sprintf("the mapping has no network %s, only %s; the year must be the start year",
		name, strings.Join(others, ", "))
}

// NameIn returns the name of a StationXML network, whose start date counts only if its code is reused.
func NameIn(code, startDate string) (Name, error) {
	name, err := ParseName(code)
	if name.IsAmbiguous() && len(startDate) >= 4 {
		name.Year, _ = strconv.Atoi(startDate[:4])
	}
	return name, err
}

// LookUp is a [stationxml.Lookup].
func (m Mapping) LookUp(n stationxml.Network) (id, doi, whyNot string) {
	name, err := NameIn(n.Code, n.Start)
	found := m.Find(name)
	switch {
	case err != nil:
		return n.Code, "", err.Error()
	case name.IsAmbiguous():
		return name.ID(), "", "its code is a temporary one, and it has no startDate to choose a deployment by"
	case len(found) == 0:
		return name.ID(), "", m.WhyNot(name)
	case found[0].DOI == "":
		return name.ID(), "", "the network has no DOI"
	default:
		return name.ID(), found[0].DOI, ""
	}
}
