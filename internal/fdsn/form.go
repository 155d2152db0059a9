package fdsn

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/textio"
)

// texts are the form's fields that hold one text, by the names that JSON has for them too.
func (n *Network) texts() map[string]*string {
	return map[string]*string{
		"code": &n.Code, "name": &n.Title, "start_date": &n.Start, "end_date": &n.End, "doi": &n.DOI,
		"publisher": &n.Publisher, "abstract": &n.Abstract, "format": &n.Format, "place": &n.Place,
		"size": &n.Size, "embargo": &n.Embargo, "data_url": &n.DataURL, "terms": &n.Terms,
		"processing": &n.Processing, "station_service": &n.StationService,
	}
}

func (b *Box) sides() map[string]*float64 {
	return map[string]*float64{"west": &b.West, "east": &b.East, "south": &b.South, "north": &b.North}
}

func degrees(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// Form returns the values of a form that shows the whole network, so that a field which is emptied is removed.
func (n Network) Form() url.Values {
	form := url.Values{"whole": {n.ID()}}
	for name, text := range n.texts() {
		form.Set(name, *text)
	}
	form.Set("code", n.ID())
	if n.Mint {
		form.Set("mint", "on")
	}
	// A year that the code or the start date gives is left out, so that it follows a change of the date.
	if year := strconv.Itoa(n.Year); n.Year != 0 && !n.Name().IsTemporary() && !strings.HasPrefix(n.Start, year) {
		form.Set("year", year)
	}
	if n.Box != nil {
		for name, side := range n.Box.sides() {
			form.Set(name, degrees(*side))
		}
	}
	lines := map[string][]string{"creators": n.Creators}
	for _, c := range n.Contributors {
		lines["contributors"] = append(lines["contributors"], c.Type+": "+c.Name)
	}
	for _, p := range n.Points {
		lines["points"] = append(lines["points"], degrees(p.Latitude)+", "+degrees(p.Longitude))
	}
	for _, r := range n.Related {
		words := strings.Fields(r.Identifier + " " + r.Relation + " " + typeMark(r.Type))
		lines["related"] = append(lines["related"], strings.Join(words, " "))
	}
	for name, items := range lines {
		form.Set(name, strings.Join(items, "\n"))
	}
	return form
}

func typeMark(identifierType string) string {
	if identifierType == "" {
		return ""
	}
	return "(" + identifierType + ")"
}

// ReadForm returns the submission that a filled form makes.
func ReadForm(form url.Values) (s Submission, _ error) {
	var f record.Findings
	n := &s.Network
	for name, text := range n.texts() {
		*text = strings.TrimSpace(strings.ReplaceAll(form.Get(name), "\r\n", "\n"))
	}
	n.Mint = form.Get("mint") != ""
	n.Creators = linesOf(form, "creators")
	n.Year = int(number("year", form.Get("year"), &f))
	n.readPlaces(form, &f)
	for _, line := range linesOf(form, "contributors") {
		role, name, found := strings.Cut(line, ":")
		contributor := Contributor{Type: strings.TrimSpace(role), Name: strings.TrimSpace(name)}
		n.Contributors = append(n.Contributors, contributor)
		if !found {
			f.Problemf("contributors: %.60q is not of the form DataManager: Name", line)
		}
	}
	for _, line := range linesOf(form, "related") {
		words := strings.Fields(line)
		r := Related{Identifier: words[0]}
		for _, word := range words[1:] {
			if strings.HasPrefix(word, "(") {
				r.Type = strings.Trim(word, "()")
			} else {
				r.Relation += word
			}
		}
		n.Related = append(n.Related, r)
	}
	s.Contact = strings.TrimSpace(form.Get("contact"))
	s.Comment = strings.TrimSpace(form.Get("comment"))
	s.Fields = n.Filled()
	// If the form showed this very network, an empty field is one that the submitter has emptied.
	if name, _ := ParseName(n.Code); form.Get("whole") != "" && form.Get("whole") == name.ID() {
		s.Fields = fieldNames()
	}
	return s, f.Err()
}

func (n *Network) readPlaces(form url.Values, f *record.Findings) {
	box := &Box{}
	given := 0
	for name, side := range box.sides() {
		*side = number(name, form.Get(name), f)
		if strings.TrimSpace(form.Get(name)) != "" {
			given++
		}
	}
	if given == 4 {
		n.Box = box
	} else if given > 0 {
		f.Problemf("box: it needs all of west, east, south and north")
	}
	for _, line := range linesOf(form, "points") {
		parts := strings.Fields(strings.NewReplacer(", ", " ", ";", " ").Replace(line))
		if len(parts) == 1 {
			parts = strings.Split(line, ",")
		}
		if len(parts) != 2 {
			f.Problemf("points: %.60q is not a latitude and a longitude", line)
			continue
		}
		n.Points = append(n.Points, Point{number("points", parts[0], f), number("points", parts[1], f)})
	}
}

func linesOf(form url.Values, name string) (all []string) {
	for line := range strings.Lines(form.Get(name)) {
		line = strings.TrimSpace(line)
		if line != "" {
			all = append(all, line)
		}
	}
	return all
}

func number(field, text string, f *record.Findings) float64 {
	text = strings.TrimSpace(text)
	if text == "" {
		return 0
	}
	value, err := textio.Number(text, field == "year")
	if err != nil {
		f.Problemf("%s: %v", field, err)
	}
	return value
}
