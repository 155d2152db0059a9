package fdsn

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestNames(t *testing.T) {
	for text, want := range map[string]string{
		"ge": "GE FDSN:GE", "G": "G FDSN:G", "fdsn:xq2007": "XQ_2007 FDSN:XQ2007",
		"5e_2011": "5E_2011 FDSN:5E2011", "GE_1993": "GE FDSN:GE",
		"SEIS2018": "SEIS2018 FDSN:SEIS2018", "C1": "C1 FDSN:C1",
		"_GSN": "not a network", "TOOLONGCODE": "not a network", "ſ": "not a network",
	} {
		if name, err := ParseName(text); !strings.Contains(fmt.Sprint(name.ID(), " ", name.Identifier(), " ", err), want) {
			t.Errorf("%s: %+v, %v", text, name, err)
		}
	}
}

func TestEverySampleTextResponseParses(t *testing.T) {
	for _, path := range testenv.SamplePaths(t, "fdsn/text") {
		content, _ := os.ReadFile(path)
		rows := 0
		for line := range strings.Lines(string(content)) {
			if strings.Contains(line, "|") && !strings.HasPrefix(line, "#") {
				rows++
			}
		}
		stations, err := ParseText(content, "")
		if err != nil || len(stations) != rows || rows == 0 || stations[0].Start == "" {
			t.Errorf("%s: %+v, %v", path, stations, err)
		}
	}
}

func TestStationRows(t *testing.T) {
	const header = "#Network | Station | Latitude | Longitude | Elevation | SiteName | StartTime | EndTime\r\n"
	for _, test := range []struct{ name, text, want string }{
		{
			"a bar in a name and an open end",
			header + "XQ|A|-1.5|190|12.0|Up|Down|2007-01-01T00:00:00.0Z|2599-12-31T23:59:59",
			"[{XQ A -1.5 -170 12 Up|Down 2007-01-01 }]",
		},
		{"not a number", header + "XQ|A|NaN|0|0|s|2007-01-01|", "line 2"},
		{
			"bad rows among good ones",
			header + "XQ|A|||0|s|2007-01-01|\nXQ|B|1|2|3|s|2007-01-01|\nXQ|C",
			`[{XQ B 1 2 3 s 2007-01-01 }] line 2: "", "" is no latitude and longitude (and 1 more)`,
		},
		{"a web page", "<html>Maintenance</html>", "[] line 1: it is not a row"},
	} {
		t.Run(test.name, func(t *testing.T) {
			stations, err := ParseText([]byte(test.text), "")
			if !strings.Contains(fmt.Sprint(stations, err), test.want) {
				t.Errorf("got %v, %v; want %s", stations, err, test.want)
			}
		})
	}
}

func read(text string) (Mapping, string) {
	var problems []string
	rows, err := ReadMapping(strings.NewReader(text), ReadOptions{})
	var mapping Mapping
	if err == nil {
		mapping, err = MappingOf(rows, func(problem string) { problems = append(problems, problem) })
	}
	return mapping, fmt.Sprint(problems, err)
}

func TestEveryFormOfAMappingGivesTheSame(t *testing.T) {
	for _, text := range []string{
		"GE,doi:10.1/Ge\nXQ_2007,doi:10.1/a,b\n", "\ufeffOur networks\r\n\r\nxq\\_2007, doi:10.1/a,b\r\nge,DOI:10.1/Ge",
		"Networks;;\nCode;Start year;DOI\nGE;;https://doi.org/10.1/Ge\n;;\nXQ;2007.0;10.1/a,b",
		"10.1/Ge\tGE\n10.1/a,b\tXQ_2007",
		"network\tstart\tdoi\nXQ\t1 July 2007\t10.1/a,b\nGE\t\t10.1/Ge",
		`{"networks": [{"fdsn_code": "XQ", "start_date": "2007-01-01", "end_date": null, "doi": "10.1/a,b"},
			{"fdsn_code": "GE", "doi": "10.1/Ge"}, {"fdsn_code": "NO", "doi": ""}]}`,
		`<FDSNStationXML><Network code="XQ" startDate="2007-01-01T00:00:00Z">
			<Identifier type="DOI">10.1/a,b</Identifier></Network>
			<Network code="GE"><Identifier type="DOI">doi:10.1/Ge</Identifier></Network></FDSNStationXML>`,
	} {
		mapping, problems := read(text)
		if string(mapping.Text()) != "GE,doi:10.1/Ge\nXQ_2007,doi:10.1/a,b\n" || problems != "[] <nil>" {
			t.Errorf("%q: %s%s", text, mapping.Text(), problems)
		}
	}
}

func TestTheProblemsOfAMapping(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{"two DOIs", "GE,doi:10.1/a\nGE,doi:10.1/b", "line 2 is left out: not possible: GE has the DOI 10.1/a already"},
		{"no year", "XQ,doi:10.1/a", "needs its start year"},
		{"a space in a DOI", "QX,doi:10.1234/a b\nGE,doi:10.1/a", "line 1 is left out"},
		{"a bad row after a title", "Title\nQW,10.1234/w,Some name\nGE,doi:10.1/a", "[line 2 is left out"},
		{"no DOI", "QV,none\nGE,doi:10.1/a", "line 1 is left out"},
		{
			"two start dates", "code,doi,start\nXQ,,2007-01-01\nXQ,,2007-09-01",
			"line 3 is left out: not possible: XQ_2007 has other dates in line 2 (since 2007-01-01)",
		},
		{"two spellings", "code,doi,year\nSEIS,10.1/a,2018\nSEIS2018,10.1/b,", "SEIS2018 and SEIS are one name"},
		{"columns without a header", "GE,doi:10.1/a,x\nII,doi:10.1/b,y", "further columns"},
		{"a bad last line", "GE,doi:10.1/a\nnonsense", "line 2"},
		{"another table", "a,b\n1,2", "no header"},
		{"broken JSON", "{\n\"networks\": [,", "line 2 is not JSON"},
	} {
		t.Run(test.name, func(t *testing.T) {
			if _, problems := read(test.text); !strings.Contains(problems, test.want) {
				t.Errorf("got %s, want %s", problems, test.want)
			}
		})
	}
}

func TestWhatIsServedReadsBack(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		text := "ABC,doi:10.1/plain\n"
		ids := rapid.StringMatching(`[A-W][A-Z0-9]?|[0-9XYZ][A-Z]_20[0-2][0-9]|[A-Z]{3}2018`)
		for _, id := range rapid.SliceOfNDistinct(ids, 1, 8, rapid.ID).Draw(t, "networks") {
			text += id + ",doi:" + rapid.StringMatching(`10\.[0-9]{4}/[a-zA-Z0-9_,;/.]{0,9}[a-z]`).Draw(t, "doi") + "\n"
		}
		mapping, problems := read(text)
		listing, _ := json.Marshal(mapping.Listing())
		fromText, _ := read(string(mapping.Text()))
		fromJSON, _ := read(string(listing))
		served := string(mapping.Text())
		if len(served) != len(text) || string(fromText.Text()) != served || string(fromJSON.Text()) != served {
			t.Fatalf("%s%s\n%s", mapping.Text(), problems, listing)
		}
	})
}

func TestAFormShowsTheWholeNetwork(t *testing.T) {
	n := Network{
		Code: "GE", Title: "T", Start: "1993", End: "2000", DOI: "10.1/x", Mint: true,
		Creators: []string{"B, b", "A"}, Publisher: "P", Abstract: "One\n\nTwo", Format: "F",
		Contributors: []Contributor{{"Sponsor", "S: s"}}, Box: &Box{170, -170, -1.5, 0},
		Points: []Point{{-1.25, 2.125}}, Place: "global", Size: "1 GB", Embargo: "2030",
		Related: []Related{{"10.1/r", "", ""}, {"x", "PURL", "Cites"}}, DataURL: "https://d.example",
		Terms: "t", Processing: "p", StationService: "https://s.example",
	}
	if s, err := ReadForm(n.Form()); err != nil || !reflect.DeepEqual(s.Network, n) || len(n.Filled()) != len(s.Fields)-1 {
		t.Errorf("%+v, %v", s, err)
	}
}

func FuzzMapping(f *testing.F) {
	for _, seed := range []string{
		"XQ_2007,doi:10.1/a\n", "code;doi;start\nGE;10.1/a;1993", `[{"fdsn_code": "GE", "doi": "10.1/a"}]`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		mapping, _ := read(text)
		for _, n := range mapping {
			if name, err := ParseName(n.ID()); err != nil || len(mapping.Find(name)) != 1 {
				t.Errorf("%+v is not found by its id", n)
			}
		}
	})
}

func FuzzStationText(f *testing.F) {
	f.Add("#a|b|c|d|e|f|g|h\nXQ|A|1|2|3|s|2007-01-01|")
	f.Fuzz(func(t *testing.T, text string) {
		stations, _ := ParseText([]byte(text), "")
		if m := (Network{}).Map(stations); m != nil && strings.Contains(fmt.Sprint(m.Land, m.Grid), "NaN") {
			t.Errorf("%+v", stations)
		}
	})
}
