package wsdl

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func envelope(body string) []byte {
	return []byte(
		`<s:Envelope xmlns:s="` + envelopeNamespace + `" xmlns:xsi="urn:xsi" xmlns:enc="urn:enc"><s:Body>` +
			body + `</s:Body></s:Envelope>`,
	)
}

func TestGeneratedCodeMatchesTheWSDL(t *testing.T) {
	testenv.Slow(t)
	folder := t.TempDir()
	if out, err := exec.Command(
		"go",
		"tool",
		"gowsdl",
		"-d",
		folder,
		"-p",
		"wsdl",
		"-o",
		"generated.go",
		"DataVerifier.wsdl",
	).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	want, _ := os.ReadFile(filepath.Join(folder, "wsdl", "generated.go"))
	got, _ := os.ReadFile("generated.go")
	if diff := cmp.Diff(string(want), string(got)); diff != "" || len(want) == 0 {
		t.Errorf("run `make generate`:\n%s", diff)
	}
}

func TestLiteralAnswerIsValidAgainstTheSchema(t *testing.T) {
	xmllint := testenv.Program(t, "xmllint")
	between := func(text, start, end string) string {
		return text[strings.Index(text, start) : strings.Index(text, end)+len(end)]
	}
	schema := strings.Replace(between(document, "<xsd:schema", "</xsd:schema>"), " ",
		` xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:tns="`+Namespace+`" `, 1)
	path := filepath.Join(t.TempDir(), "schema.xsd")
	if err := os.WriteFile(path, []byte(schema), 0o600); err != nil {
		t.Fatal(err)
	}
	answer := new(Request).EncodeResponse([]*Item{{Input: "a<\x00", Result: 0},
		{Input: "b", Result: 1, Url: "u", Mirror: []string{"m", "n"}, Note: "&"}})
	check := exec.Command(xmllint, "--nonet", "--noout", "--schema", path, "-")
	check.Stdin = strings.NewReader(between(string(answer), "<verifyResponse", "</verifyResponse>"))
	if out, err := check.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
}

func TestDecodeRequest(t *testing.T) {
	for body, encoded := range map[string]bool{
		`<verify xmlns="urn:x"><identifier>a</identifier><identifier> é </identifier></verify>`:             false,
		`<verify><c-gensym3>a</c-gensym3><c-gensym5 xsi:type="xsd:base64Binary">w6k=</c-gensym5></verify>`:  true,
		`<verify><p>a</p><p xsi:type="enc:base64">6Q==</p></verify>`:                                        true,
		`<verify><list enc:arrayType="xsd:string[2]"><i>a</i><i href="#e"/></list></verify><v id="e">é</v>`: true,
	} {
		got, err := DecodeRequest(envelope(body), "")
		if err != nil || !cmp.Equal(got.Identifiers, []string{"a", "é"}) || got.encoded != encoded {
			t.Errorf("%s: %+v, %v", body, got, err)
		}
	}
}

func TestDecodeRequestRefusals(t *testing.T) {
	doubling := `<verify><p href="#a"/></verify>`
	for c := 'a'; c < 'z'; c++ {
		doubling += `<v id="` + string(c) + `"><i href="#` + string(c+1) + `"/><i href="#` + string(c+1) + `"/></v>`
	}
	for message, want := range map[string]string{
		"<verify/>":                  "not a SOAP envelope",
		string(envelope("")):         "nothing in a Body",
		string(envelope("<other/>")): "only operation",
		string(envelope(doubling + `<v id="z">x</v>`)):             "expand",
		string(envelope(`<verify><p id="a" href="#a"/></verify>`)): "loop",
		string(envelope(`<verify><p href="#gone"/></verify>`)):     "does not hold",

		`<Envelope xmlns="http://www.w3.org/2003/05/soap-envelope"><Body><verify/></Body></Envelope>`: "SOAP 1.1",
	} {
		if _, err := DecodeRequest([]byte(message), ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80s: error %v, want %q", message, err, want)
		}
	}
}

func TestDecodeResponse(t *testing.T) {
	want := []*Item{{Input: "a", Result: 1, Url: "u", Mirror: []string{"m"}}, {Input: "b", Result: -2}}
	for name, body := range map[string]string{
		"any order, nil, no result": `<r><enc:Array><x><url>u</url><url>m</url><Result>1</Result><input>a</input></x>` +
			`<y><input>b</input><url xsi:nil="true"/></y></enc:Array></r>`,
		"shared values first": `<m id="1"><input>a</input><result>1</result><url><i>u</i><i>m</i></url></m>` +
			`<r><list><i href="#1"/><i><input>b</input><result>yes</result></i></list></r>`,
		"key and value": `<r><i><i><key>input</key><value>a</value></i><i><key>result</key><value>1</value></i>` +
			`<i><key>url</key><value>u</value></i><i><key>mirror</key><value>m</value></i></i>
			<i><i><key>input</key><value>b</value></i></i></r>`,
	} {
		got, err := DecodeResponse(envelope(body), "")
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
	sent := &Fault{Code: "Server", Message: "disk <full>"}
	_, err := DecodeResponse(sent.Encode(), "")
	if got, _ := errors.AsType[*Fault](err); !cmp.Equal(got, sent) {
		t.Errorf("fault came back as %v", err)
	}
}

func TestAnswersSurviveBothStyles(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[a-z<>&"'#é\]]{1,12}`)
		items := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) *Item {
			return &Item{
				Input:  text.Draw(t, "input"),
				Result: rapid.Int32Range(-2, 1).Draw(t, "result"),
				Url:    text.Draw(t, "url"),
				Note:   text.Draw(t, "note"),
			}
		}), 1, 4).Draw(t, "items")
		request := Request{encoded: rapid.Bool().Draw(t, "encoded"), namespace: text.Draw(t, "namespace")}
		got, err := DecodeResponse(request.EncodeResponse(items), "")
		if diff := cmp.Diff(items, got); err != nil || diff != "" {
			t.Fatalf("%v\n%s", err, diff)
		}
	})
}

func TestDocumentNamesItsService(t *testing.T) {
	got := Document("https://archive.example/v?a&b", "urn:other")
	if !bytes.Contains(got, []byte(`location="https://archive.example/v?a&amp;b"`)) ||
		bytes.Contains(got, []byte(Namespace)) {
		t.Errorf("%s", got)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(envelope(`<verify><p href="#a"/></verify><v id="a" xsi:type="base64">w6k=</v>`))
	f.Add(envelope(`<r><i><input>a</input><result>1</result><url>u</url></i></r>`))
	f.Fuzz(func(t *testing.T, data []byte) {
		request, err := DecodeRequest(data, "")
		if err != nil {
			request = new(Request)
		}
		items, _ := DecodeResponse(data, "")
		if back, err := DecodeResponse(request.EncodeResponse(items), ""); err != nil || len(back) != len(items) {
			t.Errorf("%d items came back as %d, %v", len(items), len(back), err)
		}
	})
}
