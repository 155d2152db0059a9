package record

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/datacite"
)

// OutsideError reports an identifier that is not the repository's to give.
type OutsideError struct {
	Identifier string
	Repository *Repository
}

func (e *OutsideError) Error() string {
	owned := []string{"the prefix " + e.Repository.Prefix.String()}
	for _, facility := range e.Repository.Facilities {
		owned = append(owned, facility.String())
	}
	return fmt.Sprintf("%s is outside the repository %s, which has only %s",
		e.Identifier, e.Repository.ID, strings.Join(owned, ", "))
}

// DOI returns the one that the suffix pattern makes of an id.
func (c *Rules) DOI(id string) string { return c.repository.Prefix.String() + "/" + c.suffix.fill(id) }

// Numbered returns the DOI for a serial number, if the gateway numbers the class's records.
func (c *Rules) Numbered(serial int64) (doi string, ok bool) {
	return c.DOI(fmt.Sprint(serial)), c.suffix.serial
}

// Standard returns an alias as its class's pattern writes it, so that Obs/927
// finds obs/00927. The class is "" if no pattern fits.
func (r *Repository) Standard(alias identifier.ID) (standard identifier.ID, class Class, own string) {
	for _, facility := range r.Facilities {
		alias = alias.SpelledAs(facility)
	}
	for _, class := range Classes() {
		if own, found := r.rules[class].alias.find(alias.String()); found {
			if standard, err := identifier.Parse(r.rules[class].alias.fill(own)); err == nil {
				return standard, class, own
			}
		}
	}
	return alias, "", ""
}

// Identify settles what a submission's identifier and aliases are, and refuses
// those outside the repository. The identifier is then a DOI, or empty.
func (r *Repository) Identify(d *Description, f *Findings) error {
	given := slices.Clone(d.Aliases)
	if d.Identifier != "" {
		given = append([]string{d.Identifier}, given...)
	}
	for _, alternate := range d.AlternateIdentifiers {
		id, _ := identifier.Parse(alternate.Text)
		switch {
		case id.Kind() != identifier.ADS && id.Kind() != identifier.IVO:
		case r.Owns(id):
			given = append(given, alternate.Text)
		default:
			f.Warnf("%v, so it stays an alternate identifier and is no alias", &OutsideError{id.String(), r})
		}
	}
	if len(given) > MaxAliases {
		return Invalidf("it has more aliases than the limit of %d", MaxAliases)
	}
	d.Identifier, d.Aliases = "", nil
	for _, text := range given {
		id, err := identifier.Parse(text)
		switch {
		case err != nil:
			return Invalidf("%.80q is not an identifier: %v", text, err)
		case !r.Owns(id):
			return &OutsideError{id.String(), r}
		case id.Kind() != identifier.DOI:
			standard, _, _ := r.Standard(id)
			d.addAlias(standard.String())
		case d.Identifier != "" && Key(d.Identifier) != id.Key():
			return Invalidf("a record has one DOI, and this has %s and %s", d.Identifier, id)
		default:
			d.Identifier = id.String()
			// This is only a warning, because older DOIs have such names.
			if !datacite.CanMint(d.Identifier) {
				f.Warnf("DataCite would refuse %s as a new DOI, "+
					"whose suffix can have only letters, digits and - . _ ; ( ) / : * ~ $ =", id)
			}
		}
	}
	return nil
}

func (d *Description) addAlias(alias string) {
	if !slices.Contains(d.Keys(), Key(alias)) {
		d.Aliases = append(d.Aliases, alias)
	}
}

// Place completes an identified submission's class, own id, DOI and alias from each other, by the patterns.
// Likely is the class to assume if nothing else tells, or "". The DOI stays empty if nothing leads to one.
func (r *Repository) Place(d *Description, likely Class) error {
	r.readDOI(d, likely)
	r.readAliases(d)
	if d.Class == "" {
		d.Class = r.guessClass(d, likely)
	}
	rules := r.rules[d.Class]
	if err := rules.nameByID(d); err != nil {
		return err
	}
	return rules.checkNames(d)
}

// readDOI takes the class and the id from the first suffix pattern that the DOI fits.
func (r *Repository) readDOI(d *Description, likely Class) {
	_, suffix, _ := strings.Cut(d.Identifier, "/")
	for _, class := range Classes() {
		// Only the gateway makes collections and networks, so a DOI that looks like one is an ordinary record's.
		mayBeInferred := !class.IsManaged() && (class != Catalog || likely == "")
		isPossible := d.Class == class || d.Class == "" && mayBeInferred
		if own, found := r.rules[class].suffix.find(suffix); found && isPossible {
			d.Class = class
			d.ID = cmp.Or(d.ID, own)
		}
	}
}

// readAliases takes the class and the id from an alias that fits a pattern, unless the record has another class.
func (r *Repository) readAliases(d *Description) {
	for _, alias := range d.Aliases {
		id, _ := identifier.Parse(alias)
		_, class, own := r.Standard(id)
		if class != "" && (d.Class == "" || d.Class == class) {
			d.Class = class
			d.ID = cmp.Or(d.ID, own)
		}
	}
}

// guessClass is for a record whose names fit no pattern.
func (r *Repository) guessClass(d *Description, likely Class) Class {
	hasOnlyID := d.Identifier == "" && d.ID != ""
	switch {
	case d.EntryURL != "":
		return Catalog
	case likely != "" && hasOnlyID:
		return likely
	case likely != "" && d.Identifier != "" && !r.rules[likely].StrictSuffix:
		return likely
	case hasOnlyID && r.rules[Observation].alias != nil:
		return Observation
	}
	return Object
}

// nameByID gives a record that has an id the alias that the pattern makes of it, and the DOI if it has none.
func (c *Rules) nameByID(d *Description) error {
	if d.ID == "" {
		return nil
	}
	own, fits := c.suffix.normalise(d.ID)
	if !fits || d.Identifier == "" && !datacite.CanMint(c.DOI(own)) {
		return Invalidf("the id %.60q does not make a DOI of the class %s, such as %s", d.ID, d.Class, c.DOI("1"))
	}
	d.ID = own
	d.Identifier = cmp.Or(d.Identifier, c.DOI(own))
	if c.alias == nil {
		return nil
	}
	alias := c.alias.fill(own)
	if _, err := identifier.Parse(alias); err != nil {
		return Invalidf("the id %.60q does not make an alias: %v", own, err)
	}
	d.addAlias(alias)
	return nil
}

// checkNames refuses a DOI or an alias that goes against a strict pattern.
func (c *Rules) checkNames(d *Description) error {
	if c.StrictSuffix && d.Identifier != "" && Key(d.Identifier) != Key(c.DOI(d.ID)) {
		return Invalidf("%s does not follow the pattern of the class %s, which gives %s",
			d.Identifier, d.Class, c.DOI(cmp.Or(d.ID, "1")))
	}
	// An alias of the pattern belongs to the record of that id, and to no other.
	for _, alias := range d.Aliases {
		id, _ := identifier.Parse(alias)
		_, class, own := c.repository.Standard(id)
		if class == "" {
			continue
		}
		rules := c.repository.rules[class]
		isThisRecords := class == d.Class && own == d.ID
		if rules.StrictSuffix && !isThisRecords {
			return Invalidf("the alias %s belongs to %s", alias, rules.DOI(own))
		}
	}
	return nil
}

// Named returns the DOI that an observation has for its own id, such as an ObsId.
func (r *Repository) Named(id string) string {
	own, _ := r.rules[Observation].suffix.normalise(id)
	return r.rules[Observation].DOI(own)
}
