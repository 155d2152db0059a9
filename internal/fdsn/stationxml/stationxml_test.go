package stationxml

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

const added = `<Identifier type="DOI">10.5555/x</Identifier>`

func annotate(file string) (string, Report, error) {
	var out bytes.Buffer
	report, err := Annotate(strings.NewReader(file), func(n Network) (string, string, string) {
		if n.Code == "NO" {
			return n.Code, "", ""
		}
		return n.Code, "10.5555/x", ""
	}, func(Report) io.Writer { return &out })
	return out.String(), report, err
}

func inventory(version, networks string) string {
	return `<FDSNStationXML xmlns="` + namespace + `" schemaVersion="` + version + `">` +
		`<Source>é</Source><Created>2020-01-01T00:00:00</Created>` + networks + "</FDSNStationXML>"
}

func TestValidSamplesStayValid(t *testing.T) {
	newest, valid := testenv.StationXMLSchema(t, "1.2"), 0
	for _, path := range testenv.SamplePaths(t, "fdsn/stationxml") {
		content, _ := os.ReadFile(path)
		out, report, err := annotate(string(content))
		again, _, _ := annotate(out)
		if err != nil || len(report.Networks) == 0 || again != out {
			t.Errorf("%s: %+v, %v, or a second run changed it", path, report, err)
		}
		if newest.Check(string(content)) != nil && testenv.StationXMLSchema(t, "1.0").Check(string(content)) != nil {
			t.Logf("%s was not valid", path)
		} else if valid++; newest.Check(out) != nil {
			t.Errorf("%s: %v", path, newest.Check(out))
		}
		addition := regexp.MustCompile(`\s*<(\w+:)?Identifier type="DOI">10.5555/x</(\w+:)?Identifier>`)
		stripped := addition.ReplaceAllString(out, "")
		if report.Changes == nil && stripped != string(content) {
			t.Errorf("%s: other bytes changed", path)
		}
	}
	if valid < 8 {
		t.Errorf("only %d samples were valid", valid)
	}
}

func TestTheIdentifierGoesInItsPlace(t *testing.T) {
	const ark = `<Identifier type="ARK">a</Identifier>`
	const station = `<Station><Identifier type="DOI">10.1/s</Identifier></Station>`
	// In want, a "+" stands for the new identifier. An outcome means that the file stays as it is.
	for _, test := range []struct{ name, network, want string }{
		{"an empty element", `<Network code="A"/>`, `<Network code="A">+</Network>`},
		{
			"after the description",
			"<Network code='A'>\r\n\t<Description>d</Description>\r\n\t<Comment/>\r\n</Network>",
			"<Network code='A'>\r\n\t<Description>d</Description>\r\n\t+\r\n\t<Comment/>\r\n</Network>",
		},
		{
			"after other identifiers",
			`<Network code="A">` + ark + station + `</Network>`,
			`<Network code="A">` + ark + "+" + station + `</Network>`,
		},
		{"not in a comment", `<!-- <Network code="A"/> --><Network code="NO"/>`, "no DOI"},
		{"the same DOI", `<Network code="A"><Identifier type="doi"> doi:10.5555/X </Identifier></Network>`, "present"},
		{"another DOI", `<Network code="A"><Identifier type="DOI">10.5555/other</Identifier></Network>`, "conflict"},
	} {
		t.Run(test.name, func(t *testing.T) {
			out, report, err := annotate(inventory("1.1", test.network))
			want := test.want
			if !strings.Contains(want, "+") && string(report.Networks[0].Outcome) == want {
				want = test.network
			}
			if err != nil || out != inventory("1.1", strings.Replace(want, "+", added, 1)) {
				t.Errorf("%s, %+v, %v", out, report, err)
			}
		})
	}
}

func TestRaisingTheVersionKeepsAFileValid(t *testing.T) {
	const place = `<Latitude>1</Latitude><Longitude>1</Longitude><Elevation>1</Elevation>`
	const units = `<InputUnits><Name>V</Name></InputUnits><OutputUnits><Name>V</Name></OutputUnits>`
	const gain = `<StageGain><Value>1</Value><Frequency>1</Frequency></StageGain>`
	old := inventory("1.0", `<Network code="A"><Station code="S">`+place+`<Site><Name>s</Name></Site>
		<Operator><Agency>a</Agency><Agency>b</Agency></Operator><CreationDate>2020-01-01T00:00:00</CreationDate>
		<Channel code="BHZ" locationCode="">`+place+`<Depth>0</Depth><StorageFormat>Steim2</StorageFormat><Response>
		<Stage number="1"><Polynomial>`+units+`<ApproximationType>MACLAURIN</ApproximationType>
		<FrequencyLowerBound>0</FrequencyLowerBound>
		<FrequencyUpperBound>1</FrequencyUpperBound><ApproximationLowerBound>0</ApproximationLowerBound>
		<ApproximationUpperBound>1</ApproximationUpperBound>
		<MaximumError>0</MaximumError><Coefficient number="1">1</Coefficient></Polynomial>`+gain+`</Stage>
		<Stage number="2"><Coefficients>`+units+`<CfTransferFunctionType>DIGITAL</CfTransferFunctionType>
		<Numerator unit="V">1</Numerator></Coefficients>`+gain+`</Stage>
		</Response></Channel></Station></Network>`)
	if err := testenv.StationXMLSchema(t, "1.0").Check(old); err != nil {
		t.Fatal(err)
	}
	out, report, _ := annotate(old)
	err := testenv.StationXMLSchema(t, "1.2").Check(out)
	if err != nil || len(report.Changes) != 5 || strings.Count(out, "<StageGain>") != 1 {
		t.Errorf("%v, %+v", err, report.Changes)
	}
	untouched := strings.Replace(old, `code="A"`, `code="NO"`, 1)
	if out, _, _ := annotate(untouched); out != untouched {
		t.Error("the version was raised with nothing to add")
	}
}

func TestEveryOtherByteAndTheEncodingStay(t *testing.T) {
	encodings := map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8BOM, "ISO-8859-1": charmap.ISO8859_1,
		"UTF-16": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"utf-16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
	}
	pieces := []string{
		"<!-- ü -->", `<Comment a = 'ß'>&amp;&#233;<![CDATA[<Network>]]></Comment>`, "<?pi é?>",
		`<x:Network xmlns:x="urn:x"/>`, "\r\n", " ", "<Station/>",
	}
	testenv.Property(t, func(t *rapid.T) {
		name := rapid.SampledFrom([]string{"UTF-8", "ISO-8859-1", "UTF-16", "utf-16"}).Draw(t, "encoding")
		content := strings.Join(rapid.SliceOf(rapid.SampledFrom(pieces)).Draw(t, "content"), "")
		encode := func(identifier string) string {
			text, _ := encodings[name].NewEncoder().String(`<?xml version="1.0" encoding="` + name + `"?>` +
				inventory("1.2", `<Network code="A"><Description>Zürich</Description>`+
					identifier+`<Comment/>`+content+`</Network>`))
			return text
		}
		survey, _ := Survey(strings.NewReader(encode("")))
		out, _, err := annotate(encode(""))
		if err != nil || out != encode(added) || survey.Networks[0].Description != "Zürich" {
			t.Fatalf("%q, %v, %+v", out, err, survey)
		}
	})
}

func TestABadFileGivesNoOutput(t *testing.T) {
	for file, want := range map[string]string{
		"": "not StationXML", "<html/>": "not StationXML",
		inventory("1.1", "<Network code='A'/>\n<Network>"):            "line 2 is not well-formed",
		inventory("1.1", strings.Repeat("<a>", 1000)):                 "deeper than the limit",
		inventory("1.1", strings.Repeat("x", 2*maxToken)):             "limit",
		inventory("1.1", strings.Repeat("<Network/>", MaxNetworks+1)): fmt.Sprint("limit of ", MaxNetworks),
	} {
		if out, _, err := annotate(file); out != "" || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%.60s: %v", file, err)
		}
	}
}

func FuzzAnnotate(f *testing.F) {
	f.Add(inventory("1.0", `<Network code="A"><Description>d</Description><Station>`+
		`<Operator><Agency/><Agency/></Operator><Channel><StorageFormat/></Channel></Station></Network>`))
	f.Fuzz(func(t *testing.T, file string) {
		out, _, err := annotate(file)
		if again, _, againErr := annotate(out); err == nil && (againErr != nil || again != out) {
			t.Errorf("%q became %q, and then %q: %v", file, out, again, againErr)
		}
	})
}

func TestRaisingTheVersionRaisesTheSchemaLocation(t *testing.T) {
	const root = `<FDSNStationXML xmlns:s="http://www.w3.org/2001/XMLSchema-instance" schemaVersion="%s" ` +
		`s:schemaLocation='` + namespace + "\n" +
		`http://www.fdsn.org/xml/station/fdsn-station-%[1]s.xsd urn:x x-1.0.xsd'>` +
		`<Network code="A">%s</Network></FDSNStationXML>`
	out, report, err := annotate(fmt.Sprintf(root, "1.0", ""))
	if err != nil || out != fmt.Sprintf(root, "1.1", added) || len(report.Changes) != 2 ||
		!strings.HasPrefix(report.Changes[1].What, "schemaLocation") {
		t.Errorf("%s, %+v, %v", out, report, err)
	}
}
