package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// MaxTitleRows is how far down a header is looked for.
const MaxTitleRows = 100

// part is one of the tables of a file: a sheet, a VOTable's TABLE or a FITS extension.
type part struct {
	name     string
	isHidden bool
	// read emits the rows, and warns of what concerns them all.
	read func(emit emitFunc, warn func(string)) error
}

// readChosen reads the part that was asked for, or else the only one that looks like the
// caller's table. Noun is what the format calls a part.
func readChosen(parts []part, noun string, options Options, emit emitFunc) error {
	for i := range parts {
		if parts[i].name == "" {
			parts[i].name = strconv.Itoa(i + 1)
		}
	}
	choose := chooseByContent
	if options.Sheet != "" {
		choose = chooseByName
	}
	chosen, err := choose(parts, noun, options)
	if err != nil {
		return err
	}
	return chosen.read(emit, options.Warn)
}

func chooseByName(parts []part, noun string, options Options) (part, error) {
	if i := slices.IndexFunc(parts, func(p part) bool { return strings.EqualFold(p.name, options.Sheet) }); i >= 0 {
		return parts[i], nil
	}
	if number, err := strconv.Atoi(options.Sheet); err == nil && number >= 1 && number <= len(parts) {
		return parts[number-1], nil
	}
	return part{}, fmt.Errorf("it has no %s %.40q, but %s", noun, options.Sheet, namesOf(parts))
}

func chooseByContent(parts []part, noun string, options Options) (part, error) {
	if len(parts) == 1 && !parts[0].isHidden {
		return parts[0], nil
	}
	var filled, visible, likely []part
	for _, p := range parts {
		hasRows, isLikely, err := p.glance(options.Recognise)
		if err != nil {
			return part{}, fmt.Errorf("the %s %.40q: %w", noun, p.name, err)
		}
		if !hasRows {
			continue
		}
		filled = append(filled, p)
		if !p.isHidden {
			visible = append(visible, p)
		}
		if !p.isHidden && isLikely {
			likely = append(likely, p)
		}
	}
	if likely == nil {
		likely = visible
	}
	switch {
	case filled == nil:
		return part{}, errors.New("it has no table")
	case likely == nil:
		return part{}, fmt.Errorf("all its rows are in hidden sheets, %s; choose one with --sheet", namesOf(filled))
	case len(likely) > 1:
		return part{}, fmt.Errorf("it has several %ss, %s; choose one with --sheet", noun, namesOf(likely))
	}
	chosen := likely[0]
	if others := slices.DeleteFunc(filled, func(p part) bool { return p.name == chosen.name }); len(others) > 0 {
		options.Warn(fmt.Sprintf("only the %s %.40q is read, and not %s", noun, chosen.name, namesOf(others)))
	}
	return chosen, nil
}

// glance looks among the first rows for one with two cells that the caller expects.
func (p part) glance(recognise func(string) bool) (hasRows, isLikely bool, _ error) {
	count := 0
	err := p.read(func(row Row) bool {
		count++
		recognised := 0
		for _, cell := range row.Cells {
			if recognise(cell) {
				recognised++
			}
		}
		isLikely = recognised >= 2
		return !isLikely && !row.IsHeader() && count <= MaxTitleRows
	}, func(string) {})
	return count > 0, isLikely, err
}

func namesOf(parts []part) string {
	const most = 20
	var names []string
	for _, p := range parts[:min(len(parts), most)] {
		name := fmt.Sprintf("%.40q", p.name)
		if p.isHidden {
			name += " (hidden)"
		}
		names = append(names, name)
	}
	if len(parts) > most {
		names = append(names, "more")
	}
	if names == nil {
		return "none at all"
	}
	return strings.Join(names, " and ")
}
