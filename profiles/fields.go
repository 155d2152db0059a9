package profiles

import (
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

// fieldNames gives each field its other names. ADS's own element names are
// lost, apart from id and facilities, so every obvious one is read.
var fieldNames = map[string]string{
	"id":          "identifier centerid centreid datacenterid datacentreid shortname acronym",
	"name":        "title longname fullname centername centrename datacentername",
	"description": "desc about abstract summary",
	"maintainer":  "maintainername contact contactname contactperson admin administrator curator",
	"email":       "mail emailaddress maintaineremail contactemail adminemail",
	"verifier": "verifierurl service serviceurl verification verificationurl " +
		"verificationservice dataverifier webservice endpoint proxy",
	"facilities": "facility facilitylist facilityid resources missions",
	"rule":       "",
	"example":    "exampleid sample",
	"url":        "", // the service's, unless a better name gives that
}

var nameSeparators = strings.NewReplacer("-", "", "_", "", ".", "")

// fieldOf returns the field that an element stands for, or "".
func fieldOf(e *textio.Element) string {
	name := strings.ToLower(nameSeparators.Replace(e.Name.Local))
	for field, others := range fieldNames {
		if name == field || slices.Contains(strings.Fields(others), name) {
			return field
		}
	}
	return ""
}

// collect sorts the children of the profile's element by field.
func (p *parser) collect(root *textio.Element) {
	var unknown []*textio.Element
	for _, child := range root.Children {
		field := fieldOf(child)
		switch {
		case child.Is("rules"):
			p.fields["rule"] = append(p.fields["rule"], child.Children...)
		case field == "":
			unknown = append(unknown, child)
		case field == "maintainer" && len(child.Children) > 0:
			for _, part := range child.Children { // <contact><name/><email/></contact>
				switch fieldOf(part) {
				case "name", "maintainer":
					p.fields["maintainer"] = append(p.fields["maintainer"], part)
				case "email":
					p.fields["email"] = append(p.fields["email"], part)
				default:
					unknown = append(unknown, part)
				}
			}
		default:
			p.fields[field] = append(p.fields[field], child)
		}
	}
	if p.fields["verifier"] == nil && p.fields["rule"] == nil {
		p.fields["verifier"] = p.fields["url"]
	} else {
		unknown = append(unknown, p.fields["url"]...)
	}
	for _, e := range unknown {
		p.warn(e, "an unknown element was ignored", e.Name.Local)
	}
}
