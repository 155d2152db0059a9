package record

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/datacite"
)

// Repository is an archive's part of the catalog.
type Repository struct {
	ID, Name string
	Prefix   identifier.Scope
	// Facilities hold its aliases.
	Facilities []identifier.Scope
	// Retired means that it has records, but is no longer in the settings.
	Retired bool
	// MintsNetworks means that the settings give it the class network.
	MintsNetworks bool
	rules         map[Class]*Rules
}

// Rules are a repository's for one class.
type Rules struct {
	config.Class
	repository                *Repository
	suffix, alias, title, url *template
	fixed, defaults           Description
	requirements              []requirement
}

// Rules returns those of a class.
func (r *Repository) Rules(class Class) *Rules { return r.rules[class] }

// Defaults returns what a record has unless it says otherwise, which the caller must not change.
func (c *Rules) Defaults() *Description { return &c.defaults }

// Owns reports whether an identifier is under the repository's prefix or facilities.
func (r *Repository) Owns(id identifier.ID) bool {
	contains := func(facility identifier.Scope) bool { return facility.Contains(id) }
	return r.Prefix.Contains(id) || slices.ContainsFunc(r.Facilities, contains)
}

var repositoryID = regexp.MustCompile(`^[a-z][a-z0-9-]{0,31}$`)

// NewRepositories checks the repositories of the settings.
func NewRepositories(settings []config.Repository) (all []*Repository, _ error) {
	for i, given := range settings {
		r, err := NewRepository(given)
		for _, other := range all {
			if err == nil {
				err = r.checkApart(other)
			}
		}
		if err != nil {
			return nil, fmt.Errorf("repository %s: %w", cmp.Or(given.ID, fmt.Sprint(i+1)), err)
		}
		all = append(all, r)
	}
	return all, nil
}

// checkApart refuses two repositories that could own the same identifier, or that have the same id.
func (r *Repository) checkApart(other *Repository) error {
	if r.ID == other.ID || r.Prefix.Key() == other.Prefix.Key() {
		return fmt.Errorf("the repository %s before it has the same id or the same prefix", other.ID)
	}
	for _, own := range r.Facilities {
		for _, theirs := range other.Facilities {
			if a, b := own.Key()+"/", theirs.Key()+"/"; strings.HasPrefix(a, b) || strings.HasPrefix(b, a) {
				return fmt.Errorf("%s belongs to the repository %s", own, other.ID)
			}
		}
	}
	return nil
}

// NewRepository checks one repository.
func NewRepository(given config.Repository) (*Repository, error) {
	r := &Repository{ID: given.ID, Name: cmp.Or(given.Name, given.ID), rules: map[Class]*Rules{}}
	if !repositoryID.MatchString(given.ID) {
		return nil, errors.New("its id must be up to 32 small letters, digits and hyphens, such as cda")
	}
	_, r.MintsNetworks = given.Classes[string(Network)]
	var err error
	r.Prefix, err = identifier.ParseScope(given.Prefix)
	if err != nil || !datacite.CanMint(r.Prefix.String()+"/x") {
		return nil, fmt.Errorf("its prefix %q is not one of DataCite's, such as 10.25574", given.Prefix)
	}
	for _, name := range given.Facilities {
		facility, err := identifier.ParseScope(name)
		if err == nil && facility.Kind() == identifier.DOI {
			err = errors.New("it is a DOI prefix")
		}
		if err != nil {
			return nil, fmt.Errorf("%q is no facility: %w", name, err)
		}
		r.Facilities = append(r.Facilities, facility)
	}
	for _, name := range slices.Sorted(maps.Keys(given.Classes)) {
		if name != "all" && !slices.Contains(Classes(), Class(name)) {
			return nil, fmt.Errorf("the class %q is not \"all\" or one of %v", name, Classes())
		}
	}
	for _, class := range Classes() {
		r.rules[class], err = r.newRules(class, given.Classes["all"], given.Classes[string(class)])
		if err != nil {
			return nil, fmt.Errorf("class %s: %w", class, err)
		}
	}
	return r, nil
}

// usualSuffixes are the patterns for the classes that the settings give none.
var usualSuffixes = map[Class]string{
	Observation: "obs.{id}",
	Aggregate:   "agg.{id}",
	Catalog:     "cat.{id}",
	Collection:  "collection.{serial}",
	Network:     "SN/{id}",
	Object:      "data.{serial}",
}

// newRules joins the settings for all classes with a class's own, which outrank them.
func (r *Repository) newRules(class Class, all, own config.Class) (_ *Rules, err error) {
	c := &Rules{repository: r, Class: config.Class{
		StrictSuffix:      own.StrictSuffix || all.StrictSuffix,
		RequireVO:         own.RequireVO || all.RequireVO,
		PublicRights:      cmp.Or(own.PublicRights, all.PublicRights),
		ProprietaryRights: cmp.Or(own.ProprietaryRights, all.ProprietaryRights),
		ProprietaryDays:   cmp.Or(own.ProprietaryDays, all.ProprietaryDays),
	}}
	if all.Suffix+all.Alias != "" {
		return nil, errors.New(`suffix and alias tell classes apart, so "all" cannot have them`)
	}
	for _, pattern := range []struct {
		name, text string
		target     **template
	}{
		{"suffix", cmp.Or(own.Suffix, usualSuffixes[class]), &c.suffix},
		{"alias", own.Alias, &c.alias},
		{"title", cmp.Or(own.Title, all.Title), &c.title},
		{"url", cmp.Or(own.URL, all.URL), &c.url},
	} {
		*pattern.target, err = parseTemplate(pattern.text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", pattern.name, err)
		}
	}
	if err := c.checkPatterns(class); err != nil {
		return nil, err
	}
	c.fixed, err = readParts(all.Fixed, own.Fixed, joinFixed)
	if err != nil {
		return nil, fmt.Errorf("fixed: %w", err)
	}
	c.defaults, err = readParts(all.Default, own.Default, Overlay)
	if err != nil {
		return nil, fmt.Errorf("default: %w", err)
	}
	c.requirements, err = readRequirements(all, own)
	return c, err
}

func (c *Rules) checkPatterns(class Class) error {
	if !datacite.CanMint(c.DOI("1")) {
		return fmt.Errorf("suffix: DataCite would refuse %s", c.DOI("1"))
	}
	if class == Collection && !c.suffix.serial {
		return errors.New("suffix: the gateway numbers collections, so it needs {serial}")
	}
	if class == Network && !strings.HasSuffix(c.DOI("XE_2007"), "/XE_2007") {
		return errors.New("suffix: a network's must end in its id, as SN/{id} does")
	}
	if c.alias != nil {
		id, err := identifier.Parse(c.alias.fill("1"))
		if err != nil || id.Kind() == identifier.DOI || !c.repository.Owns(id) {
			return fmt.Errorf("alias: %s is not an identifier of one of the repository's facilities", c.alias.fill("1"))
		}
	}
	var f Findings
	if c.url != nil {
		tidyURL("url", new(c.url.fill("1")), &f)
	}
	return f.Err()
}

// readParts reads the metadata for all classes and that for one, and joins them.
func readParts(all, own []byte, join func(all, own *Description) Description) (Description, error) {
	var parts [2]Filling
	for i, data := range [][]byte{all, own} {
		part := &parts[i]
		if data == nil {
			continue
		}
		part.ReadJSON(data)
		part.mendParties(&part.Findings)
		part.Tidy(&part.Findings)
		if part.Identifier != "" || part.ID != "" || part.Class != "" || part.Aliases != nil {
			part.Problemf("identifiers and the class are each record's own")
		}
		if err := part.Err(); err != nil {
			return Description{}, err
		}
	}
	return join(&parts[0].Description, &parts[1].Description), nil
}

// joinFixed imposes a class's own fixed metadata on that for all classes.
func joinFixed(all, own *Description) Description {
	all.impose(own, &Findings{})
	return *all
}
