package record

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/verifier"
)

// Limits on a description.
const (
	MaxAliases = 100
	MaxEdges   = 20_000
	MaxLinks   = 10_000
	// MaxSize is for its JSON, in bytes.
	MaxSize = 4 << 20
)

// CheckText refuses a value with a string that XML or a database cannot hold.
func CheckText[T any](value *T) error {
	if bad, found := unprintable(reflect.ValueOf(value)); found {
		return Invalidf("the text %.60q has a control character, or bytes that are not UTF-8", bad)
	}
	return nil
}

func isForbiddenInXML(r rune) bool {
	isControl := r < ' ' && r != '\t' && r != '\n' && r != '\r'
	return isControl || r == 0xFFFE || r == 0xFFFF
}

// unprintable finds the first string, at any depth, that [CheckText] refuses.
func unprintable(v reflect.Value) (text string, found bool) {
	switch v.Kind() {
	case reflect.String:
		return v.String(), !utf8.ValidString(v.String()) || strings.ContainsFunc(v.String(), isForbiddenInXML)
	case reflect.Pointer:
		return unprintable(v.Elem())
	case reflect.Slice:
		for i := 0; i < v.Len() && !found; i++ {
			text, found = unprintable(v.Index(i))
		}
	case reflect.Struct:
		for i := 0; i < v.NumField() && !found; i++ {
			text, found = unprintable(v.Field(i))
		}
	}
	return text, found
}

// Tidy checks each value that is there, and spells it in the standard way.
func (d *Description) Tidy(f *Findings) {
	if err := CheckText(d); err != nil {
		f.Problemf("%v", err)
		return
	}
	problems, warnings := d.Metadata.Tidy()
	f.Problems = appendFindings(f.Problems, problems...)
	f.Warnings = appendFindings(f.Warnings, warnings...)
	for i, date := range d.Dates {
		if iso, err := textio.Date(date.Text, ""); err == nil {
			d.Dates[i].Text = iso
		} else {
			f.Warnf("the %s date is kept as text, and means nothing to the gateway: %v", date.Type, err)
		}
	}
	var err error
	d.Sky, err = d.Sky.Tidy()
	if err != nil {
		f.Problemf("sky: %v", err)
	}
	d.tidyClass(f)
	d.tidyLinks(f)
	d.tidyRelationships(f)
	d.VO.tidy(f)
}

func (d *Description) tidyClass(f *Findings) {
	if kind, isKind := datacite.Among(aggregations, string(d.Class)); isKind {
		d.Class = Aggregate
		d.Aggregation = kind
	}
	d.Class = Class(strings.Replace(datacite.Fold(string(d.Class)), "catalogue", "catalog", 1))
	if d.Class != "" && !slices.Contains(Classes(), d.Class) {
		f.Problemf("class: %.40q is none of observation, aggregate, catalog and object", d.Class)
	}
	kind, isKind := datacite.Among(aggregations, d.Aggregation)
	switch {
	case d.Aggregation == "":
	case !isKind:
		f.Problemf("aggregation: %.40q is none of %s", d.Aggregation, strings.Join(aggregations, ", "))
	case d.Class != "" && d.Class != Aggregate:
		f.Problemf("aggregation: it is for aggregates, and this is of the class %s", d.Class)
	default:
		d.Class = Aggregate
		d.Aggregation = kind
	}
}

func tidyURL(name string, address *string, f *Findings) {
	if clean, err := verifier.CleanLocation(*address); err == nil {
		*address = clean
	} else {
		f.Problemf("%s: %.80q is no address for readers: %v", name, *address, err)
	}
}

const entryPlaceholder = "{entry}"

var (
	mediaType      = regexp.MustCompile(`^[\w.+-]+/[\w.+-]+$`)
	entryAfterHost = regexp.MustCompile(`^\w+://[^/?#{]+[/?#].*\{entry\}`)
)

func (d *Description) tidyLinks(f *Findings) {
	if d.URL != "" {
		tidyURL("url", &d.URL, f)
	}
	for i := range d.Links {
		link := &d.Links[i]
		tidyURL(fmt.Sprint("links ", i+1), &link.URL, f)
		if link.Type != "" && !mediaType.MatchString(link.Type) {
			f.Problemf("links %d: %.40q is not a media type such as application/fits", i+1, link.Type)
		}
	}
	if len(d.Links) > MaxLinks {
		f.Problemf("links: there are more than the limit of %d", MaxLinks)
	}
	if d.EntryURL != "" {
		tidyURL("entry_url", &d.EntryURL, f)
		if !entryAfterHost.MatchString(d.EntryURL) {
			f.Problemf("entry_url: it needs %s after its host, as in https://archive.example/source?name=%[1]s",
				entryPlaceholder)
		}
	}
}

func (d *Description) tidyRelationships(f *Findings) {
	primary, descends := false, false
	for i := range d.Relationships {
		r := &d.Relationships[i]
		place := fmt.Sprint("relationships ", i+1)
		kind, known := datacite.Among(declarable, r.Type)
		id, err := identifier.Parse(r.Identifier)
		switch {
		case !known:
			f.Problemf("%s: %.40q is none of %s", place, r.Type, strings.Join(declarable, ", "))
		case kind == Primary && r.Identifier != "":
			f.Problemf("%s: primary means that it is the original, and takes no identifier", place)
		case kind == Primary:
		case err == nil:
			r.Identifier = id.String()
		case strings.HasPrefix(strings.ToLower(r.Identifier), "http") && len(r.Identifier) <= identifier.MaxLength:
			tidyURL(place, &r.Identifier, f)
		default:
			f.Problemf("%s: %s needs an identifier or a URL, and %.80q is neither: %v", place, kind, r.Identifier, err)
		}
		r.Type = kind
		primary = primary || kind == Primary
		descends = descends || IsDescent(kind)
	}
	if primary && descends {
		f.Problemf("relationships: it cannot be primary, and also a mirror, a copy or derived")
	}
	if len(d.Relationships)+len(d.RelatedIdentifiers) > MaxEdges {
		f.Problemf("there are more relationships and related identifiers than the limit of %d", MaxEdges)
	}
}

var scheme = regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9+.-]*:\S+$`)

// IsAbsoluteURI reports whether text is a URI with a scheme.
func IsAbsoluteURI(text string) bool { return scheme.MatchString(text) && datacite.IsURI(text) }
