package datacite

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func least() Metadata {
	return Metadata{
		Creators:        Parties("C"),
		Titles:          []Title{{Text: "T"}},
		Publisher:       Publisher{Text: "P"},
		PublicationYear: "2026",
		Types:           Types{General: "Dataset"},
	}
}

// invent fills every field, with text that is hostile where any is allowed.
func invent(t *rapid.T, fields []field, value reflect.Value) {
	for _, f := range fields {
		v := value.FieldByIndex(f.index)
		items := []reflect.Value{v}
		if v.Kind() == reflect.Slice {
			count := 1
			if slices.Contains(f.checks, "ring") {
				count = 4
			}
			v.Set(reflect.MakeSlice(v.Type(), count, count))
			for items = nil; len(items) < count; {
				items = append(items, v.Index(len(items)))
			}
		}
		for _, item := range items {
			if f.inner != nil {
				invent(t, f.inner, item)
				continue
			}
			choices := []string{`<a b="c">&amp; ]]>`, "é\n\t'\r中", "one" + LineBreak + "two"}
			for _, check := range f.checks {
				if special := map[string][]string{
					"year": {"2026"}, "language": {"pt-BR"}, "attribute": {"note"},
					"uri":       {"urn:a b", "https://a.example/?a=1&b"},
					"longitude": {"-180", "1.50"}, "latitude": {"9e1"},
				}[check]; special != nil || Terms(check) != nil {
					choices = slices.Concat(special, Terms(check))
				}
			}
			item.SetString(rapid.SampledFrom(choices).Draw(t, f.json))
		}
	}
}

func TestEveryFieldIsWrittenValidAndReadBack(t *testing.T) {
	schema := testenv.DataCiteSchema(t, "4.7")
	testenv.Property(t, func(t *rapid.T) {
		var m Metadata
		invent(t, metadataLayout(), reflect.ValueOf(&m).Elem())
		problems, _ := m.Tidy()
		document, err := ParseXML(m.XML("10.5555/x"), "")
		if diff := cmp.Diff(Document{DOI: "10.5555/x", Metadata: m}, document); diff != "" || err != nil || problems != nil {
			t.Fatal(err, problems, diff)
		}
		if err := schema.Check(string(m.XML("10.5555/x"))); err != nil {
			t.Fatal(err)
		}
	})
}

func TestAURIThatPassesIsValid(t *testing.T) {
	schema := testenv.DataCiteSchema(t, "4.7")
	testenv.Property(t, func(t *rapid.T) {
		m := least()
		for range 50 {
			piece := rapid.SampledFrom(strings.Split("http,:,//,/,a,1,%,%2F,#,?,[,],@, ,é,.,[::1]", ","))
			uri := strings.Join(rapid.SliceOfN(piece, 1, 7).Draw(t, "uri"), "")
			if IsURI(uri) {
				m.RightsList = append(m.RightsList, Rights{URI: uri})
			}
		}
		if err := schema.Check(string(m.XML("10.5555/x"))); err != nil {
			t.Fatal(err)
		}
	})
}

func TestVocabulariesAreTheSchemas(t *testing.T) {
	for name, terms := range vocabularies {
		fileNames := strings.NewReplacer("funderType", "funderIdentifierType", "identifierType", "relatedIdentifierType")
		file := fileNames.Replace(name)
		var want []string
		schema := testenv.Sample(t, "datacite/schema/kernel-4.7/include/datacite-"+file+"-v4.xsd")
		for _, match := range regexp.MustCompile(`enumeration value="(.*?)"`).FindAllSubmatch(schema, -1) {
			want = append(want, string(match[1]))
		}
		if diff := cmp.Diff(slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(terms))); diff != "" {
			t.Error(name, diff)
		}
	}
}

func TestNothingIsDroppedInSilence(t *testing.T) {
	for inside, want := range map[string]string{
		`<colour>blue</colour>`: `line 2: <colour> does not belong there in DataCite's schema, ` +
			`and is left out with its content "blue"`,

		`<titles kind="a"><title>T</title></titles>`:          `kind="a" of <titles>`,
		`<titles>stray<title>T</title></titles>`:              `its text "stray" is left out`,
		`<titles><title>H<sub>2</sub>O</title></titles>`:      "the tags of <sub> are left out",
		`<version>1</version><version>2</version>`:            "has a second <version>",
		`<dates><date dateType="created">2020</date></dates>`: `dates 1, date_type: "created" is read as Created`,
		`<dates><date>2020</date></dates>`:                    "dates 1, date_type: it is missing",
		`<publicationYear>20</publicationYear>`:               "not a year",
		`<sizes><size unit="MB">1</size></sizes>`:             `unit="MB"`,

		`<rightsList><rights rightsURI="100%">x</rights></rightsList>`: "not a URI",

		`<geoLocations><geoLocation><geoLocationPoint>1</geoLocationPoint>` +
			`</geoLocation></geoLocations>`: "needs 2 numbers",
		`<geoLocations><geoLocation><geoLocationPoint>1 200</geoLocationPoint>` +
			`</geoLocation></geoLocations>`: "not a longitude",
		`<contributors><contributor contributorType="Funder"><contributorName>F</contributorName>` +
			`</contributor></contributors>`: "now a funding reference",
	} {
		document, err := ParseXML([]byte("<resource>\n"+inside+"</resource>"), "")
		problems, warnings := document.Tidy()
		if said := fmt.Sprint(err, document.Warnings, problems, warnings); !strings.Contains(said, want) {
			t.Errorf("%s: %s", inside, said)
		}
	}
}

func FuzzXML(f *testing.F) {
	f.Add(least().XML("10.5555/x"))
	f.Add(
		[]byte(
			`<resource><creators><creator><creatorName>a</creatorName><affiliation x="y">b</affiliation></creator>` +
				`</creators><geoLocations><geoLocation><geoLocationBox>1 2 3 4</geoLocationBox>` +
				`</geoLocation></geoLocations></resource>`,
		),
	)
	f.Fuzz(func(t *testing.T, data []byte) {
		first, err := ParseXML(data, "")
		if problems, _ := first.Tidy(); err != nil || problems != nil {
			return
		}
		second, err := ParseXML(first.XML(first.DOI), "")
		if err != nil || second.Warnings != nil || string(second.XML(second.DOI)) != string(first.XML(first.DOI)) {
			t.Errorf("%v %v\n%s\n%s", err, second.Warnings, first.XML(first.DOI), second.XML(second.DOI))
		}
	})
}

func TestOneLineHasNoControls(t *testing.T) {
	if got := textio.OneLine(" a\n\u202eb\u009b\x1bc\u2066 é "); got != "a b c é" {
		t.Errorf("%q", got)
	}
}
