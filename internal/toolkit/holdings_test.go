package toolkit

import (
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func read(table string, matching Matching) (map[string]string, error) {
	all, err := parseHoldings([]byte(table), Options{Matching: matching, Logger: slog.New(slog.DiscardHandler)})
	got := map[string]string{}
	for _, h := range all {
		got[h.id.String()] = strings.Join(h.urls, " ")
	}
	return got, err
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	const one, two, three = "https://a.example/1;x", "ftp://b.example/1", "https://a.example/?a,b"
	want := map[string]string{"ADS/A#1": one + " " + two, "ADS/A#2": three, "ADS/A#3": ""}
	fill := strings.NewReplacer("$1", one, "$2", two, "$3", three)
	for name, table := range map[string]string{
		"clean":            "identifier,url\nADS/A#1,$1\nADS/A#1,$2\nADS/A#2,\"$3\"\nADS/A#3,\n",
		"no header":        "ADS/A#3\nADS/A#1\t$1\nADS/A#1\t$2\nADS/A#2\t$3",
		"mirrors in a row": "ADS/A#2\t$3\nADS/A#1\t$1\t$2\nADS/A#3",
		"title and gaps": "\xef\xbb\xbfHoldings, December;;\r\n;;\r\n Dataset ID ;URL;\r\n" +
			"ADS/A#1;\"$1\";\r\n\r\nADS/A#1; $2\r\nADS/A#2;$3\r\nADS/A#3;;\r\n",
		"other columns": "id|Link|Mirror 2|Identifier|PI|Preview\n" +
			"1|$1|$2|ADS/A#1|M\xfcller|https://a.example/png\n2|$3||ADS/A#2\n3|||ADS/A#3\n",
		"foreign header": "Kennung\tAdresse\tNotiz\nADS/A#1\t$1\nADS/A#1\t$2\talt\nADS/A#2\t$3\nADS/A#3",
		"own headings": "id\tads_identifier\tdata_url\tbackup url\tpaper\tlocation\n" +
			"7\tADS/A#1\t$1\t$2\thttps://doi.org/10.1/x\tGarching\n8\tADS/A#2\t$3\n9\tADS/A#3",
		"unnamed URLs":   "identifier\taddress\tmirror\nADS/A#1\t$1\nADS/A#1\t$2\nADS/A#2\t$3\nADS/A#3",
		"joined exports": "id\turl\nADS/A#1\t$1\nADS/A#1\t$1\nid\turl\nADS/A\\#1\t$2\nADS/A#2\t$3\n# later\nADS/A#3",
	} {
		got, err := read(fill.Replace(table), Matching{})
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestBadTablesAreRefusedByLine(t *testing.T) {
	for table, want := range map[string]string{
		"":                                      "it is empty",
		"927,https://a.example":                 "no row has an identifier",
		"id,url\nADS/A#1,\n927,":                `line 3: "927" is not an identifier`,
		"id,url\n,https://a.example":            "line 2",
		"id,url\nADS/A#1,www.a.example":         "line 2: \"www.a.example\" is not a usable URL",
		"ADS/A#1,www.a.example":                 "line 1: \"www.a.example\" is not a usable URL",
		"id,url\nADS/A#1,https://a.example?a,b": "line 2 has 3 cells",
		"id,url\nADS/A#\xe9,":                   "line 2 is not UTF-8",

		"id,page\nADS/A#1,www.a.example":                             "not a usable URL",
		"id,here,there\nADS/A#1,https://a.example,https://b.example": `"here" and "there" both hold URLs`,
		"ADS-A#1,https://a.example\nADS/A#2,https://a.example":       "line 1",
		"ADS/A#01,https://a.example/x\nADS/A#1,https://a.example/y": "line 2: ADS/A#1 counts as the same " +
			"as ADS/A#01 on line 1",
	} {
		if _, err := read(table, Matching{IgnoreZeros: true}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %q", table, err, want)
		}
	}
}

func TestMatching(t *testing.T) {
	for _, c := range []struct {
		matching Matching
		a, b     string
		same     bool
	}{
		{Matching{}, "ADS/A#obs/1", "ads/a#obs/1", true},
		{Matching{}, "ADS/A#obs/1", "ADS/A#Obs/1", false},
		{Matching{IgnoreCase: true}, "ADS/A#obs/1", "ADS/A#Obs/1", true},
		{Matching{IgnoreCase: true}, "ADS/A#obs/1", "ADS/A#obs/01", false},
		{Matching{IgnoreZeros: true}, "ADS/A#x00927-000", "ADS/A#x927-0", true},
		{Matching{IgnoreZeros: true}, "ADS/A#9027", "ADS/A#927", false},
		{Matching{IgnoreZeros: true}, "ADS/A#x0", "ADS/A#x", false},
		{Matching{IgnoreZeros: true}, "ADS/A01#1", "ADS/A1#1", false},
	} {
		a, _ := identifier.Parse(c.a)
		b, _ := identifier.Parse(c.b)
		if same := c.matching.key(a) == c.matching.key(b); same != c.same {
			t.Errorf("%+v: %v", c, same)
		}
	}
}

func TestNoRowIsLost(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		separator := rapid.SampledFrom([]string{",", ";", "\t", "|"}).Draw(t, "separator")
		table := rapid.SampledFrom([]string{"", "A title\n\n", "identifier" + separator + "url\n"}).Draw(t, "top")
		want := map[string]string{}
		for i, tail := range rapid.SliceOfN(rapid.StringMatching(`[a-z,;|]{0,5}`), 1, 6).Draw(t, "tails") {
			id, url := fmt.Sprint("ADS/A#", i, tail), "https://a.example/"+tail
			want[id] = url
			if strings.Contains(tail, separator) {
				id, url = `"`+id+`"`, `"`+url+`"`
			}
			table += id + separator + url + "\n"
		}
		if got, err := read(table, Matching{}); err != nil || !cmp.Equal(want, got) {
			t.Fatalf("%q: %v, %v", table, got, err)
		}
	})
}

func FuzzHoldings(f *testing.F) {
	f.Add("Title\nid;url\nADS/A#01;https://a.example\n")
	f.Add("ivo://abc/d?e\tftp://a.example\tnote\n")
	f.Fuzz(func(t *testing.T, table string) {
		got, _ := read(table, Matching{IgnoreCase: true, IgnoreZeros: true})
		for _, urls := range got {
			for url := range strings.FieldsSeq(urls) {
				if !isURL(url) {
					t.Errorf("%q is held as a URL", url)
				}
			}
		}
	})
}
