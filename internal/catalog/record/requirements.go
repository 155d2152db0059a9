package record

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/format/datacite"
)

// level is how much a class wants a field.
type level int

const (
	optional level = iota
	recommended
	whenApplicable
	mandated
)

// requirement says how much a class wants a field.
type requirement struct {
	name  string
	level level
	has   func(*View) bool
}

// mandatory is what DataCite demands of every DOI.
var mandatory = []string{"identifier", "creators", "titles", "publisher", "publication_year", "types"}

// readRequirements lets a class's own word on a field outrank that for all classes.
func readRequirements(all, own config.Class) (requirements []requirement, _ error) {
	for _, class := range []config.Class{all, own, {Mandated: mandatory}} {
		// The lists are in the order of the levels.
		for want, names := range [][]string{class.Optional, class.Recommended, class.WhenApplicable, class.Mandated} {
			for _, name := range names {
				has := presenceTest(name)
				if has == nil {
					return nil, fmt.Errorf("%q names no field; "+
						"write names such as sizes, dates.Available, related.IsPartOf or vo.Facility", name)
				}
				requirements = slices.DeleteFunc(requirements, func(r requirement) bool {
					return datacite.Fold(r.name) == datacite.Fold(name)
				})
				requirements = append(requirements, requirement{name, level(want), has})
			}
		}
	}
	return requirements, nil
}

// listVocabularies has DataCite's vocabulary for the types of each list's items.
var listVocabularies = map[string]string{
	"contributors": "contributorType",
	"dates":        "dateType",
	"descriptions": "descriptionType",
	"related":      "relationType",
}

// presenceTest returns the test for a field, or for the items of one type in a list. It is nil for an unknown name.
func presenceTest(name string) func(*View) bool {
	group, part, _ := strings.Cut(name, ".")
	term, isTerm := datacite.Term(listVocabularies[group], part)
	switch {
	case name == "titles":
		return func(v *View) bool { return v.Title() != "" }
	case name == "creators.affiliation":
		return func(v *View) bool {
			return !slices.ContainsFunc(v.Creators, func(p datacite.Party) bool { return len(p.Affiliations) == 0 })
		}
	case isTerm && group == "contributors":
		return func(v *View) bool {
			return slices.ContainsFunc(v.Contributors, func(c datacite.Contributor) bool { return c.Role == term })
		}
	case isTerm && group == "dates":
		return func(v *View) bool {
			_, dated := v.Span(term)
			return dated
		}
	case isTerm && group == "descriptions":
		return func(v *View) bool {
			return slices.ContainsFunc(v.Descriptions, func(d datacite.Description) bool {
				return d.Type == term && d.Text != ""
			})
		}
	case isTerm:
		return func(v *View) bool {
			return slices.ContainsFunc(v.RelatedIdentifiers(), func(r datacite.RelatedIdentifier) bool {
				return r.Relation == term
			})
		}
	case group == "sizes" && datacite.Fold(part) != "":
		return func(v *View) bool {
			return slices.ContainsFunc(v.Sizes, func(size string) bool {
				return amount.MatchString(size) && datacite.Fold(measureOf(size)) == datacite.Fold(part)
			})
		}
	case group == "vo":
		if index := indexOf[AllKeywords](part); index != nil {
			return func(v *View) bool { return !reflect.ValueOf(v.Keywords()).FieldByIndex(index).IsZero() }
		}
		return nil
	}
	index := indexOf[Description](strings.Split(name, ".")...)
	if index == nil {
		return nil
	}
	return func(v *View) bool { return !reflect.ValueOf(&v.Description).Elem().FieldByIndex(index).IsZero() }
}

// indexOf finds a field by its JSON names, outermost first.
func indexOf[T any](path ...string) (index []int) {
	t := reflect.TypeFor[T]()
	for _, name := range path {
		if t.Kind() != reflect.Struct {
			return nil
		}
		fields := reflect.VisibleFields(t)
		i := slices.IndexFunc(fields, func(f reflect.StructField) bool {
			return !f.Anonymous && datacite.Fold(jsonName(f)) == datacite.Fold(name)
		})
		if i < 0 {
			return nil
		}
		index = append(index, fields[i].Index...)
		t = fields[i].Type
	}
	return index
}

// applies reports whether the gateway can see that a field applies. Relations
// need no test: it adds each one that it knows of.
func applies(name string, r *Record) bool {
	switch datacite.Fold(name) {
	case "datesupdated":
		return r.Workings.Reprocessed
	case "datescollected":
		return r.VO.StartTime+r.VO.StopTime != ""
	case "skyposition":
		return len(r.Sky.Polygons) > 0
	}
	return false
}

// Check notes the missing fields. Those that are mandated are problems, unless the record is a draft.
func (c *Rules) Check(v *View, f *Findings) {
	var needed, wanted []string
	for _, r := range c.requirements {
		isNeeded := r.level == mandated || r.level == whenApplicable && applies(r.name, &v.Record)
		switch {
		case isNeeded && !r.has(v):
			needed = append(needed, r.name)
		case r.level == recommended && !r.has(v):
			wanted = append(wanted, r.name)
		}
	}
	if c.RequireVO {
		for _, name := range v.MissingKeywords() {
			needed = append(needed, "vo."+name)
		}
		// The VO's note does not make clear whether Format is required.
		if len(v.Formats) == 0 {
			wanted = append(wanted, "vo.Format")
		}
	}
	if needed != nil && v.State == Draft {
		f.Warnf("before it can be published it needs %s", strings.Join(needed, ", "))
	} else if needed != nil {
		f.Problemf("a published record of the class %s needs %s", v.Class, strings.Join(needed, ", "))
	}
	if wanted != nil {
		f.Warnf("it lacks the recommended %s", strings.Join(wanted, ", "))
	}
}
