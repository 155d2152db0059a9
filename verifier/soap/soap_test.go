package soap

import (
	"context"
	"io"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/wsdl"
)

func newSource(t *testing.T, namespace string, service http.HandlerFunc) source {
	client := fetch.New(fetch.Options{Timeout: time.Minute, Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}})
	t.Cleanup(client.Close)
	return New(client, testenv.Serve(t, service), namespace).(source)
}

func answering(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/xml")
		w.WriteHeader(status)
		io.WriteString(w, body)
	}
}

func envelope(body string) string {
	return `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:xsi="urn:xsi"><s:Body>` +
		body + `</s:Body></s:Envelope>`
}

func literal(items string) string {
	return envelope(`<verifyResponse xmlns="` + wsdl.Namespace + `">` + items + `</verifyResponse>`)
}

func item(fields string) string { return literal("<item>" + fields + "</item>") }

// spy wraps the generated client, and keeps the items that it has decoded.
type spy struct {
	wsdl.DataVerifier
	decoded []*wsdl.Item
}

func (s *spy) VerifyContext(ctx context.Context, request *wsdl.Verify) (*wsdl.VerifyResponse, error) {
	answer, err := s.DataVerifier.VerifyContext(ctx, request)
	if err == nil {
		s.decoded = answer.Item
	}
	return answer, err
}

func TestWhichReaderDecodesAnAnswer(t *testing.T) {
	const fields = `<input>é</input><result>1</result><url>u</url><mirror>m</mirror>`
	known := wsdl.Item{Input: "é", Result: 1, Url: "u", Mirror: []string{"m"}}
	undecided := wsdl.Item{Input: "é", Result: wsdl.ResultUnavailable}
	plain := item(fields)
	for _, c := range []struct {
		name, answer string
		generated    bool
		want         wsdl.Item
	}{
		{"literal", plain, true, known},
		{"our own encoder", string(new(wsdl.Request).EncodeResponse([]*wsdl.Item{&known})), true, known},
		{"a result of 0", item(`<input>é</input><result>0</result>`), true, wsdl.Item{Input: "é"}},
		{"indented", item("<input>\n é\n</input><result> 1 </result><url> u </url><mirror>\tm</mirror>"), true, known},
		{"empty url", item(`<input>é</input><result>1</result><url/><mirror>u</mirror><mirror>m</mirror>`), true, known},
		{"CDATA", strings.Replace(plain, "é", "<![CDATA[é]]>", 1), true, known},
		{"a header", strings.Replace(plain, "<s:Body>", "<s:Header><id>1</id></s:Header><s:Body>", 1), true, known},
		{"a byte-order mark", "\xef\xbb\xbf" + plain, true, known},
		{"Latin-1", `<?xml version="1.0" encoding="ISO-8859-1"?>` + strings.Replace(plain, "é", "\xe9", 1), true, known},
		{"another namespace", strings.Replace(plain, wsdl.Namespace, "urn:other", 1), true, known},
		{
			"a prefix",
			envelope(`<n:verifyResponse xmlns:n="urn:n"><n:item>` + fields + `</n:item></n:verifyResponse>`), true, known,
		},

		{"no result", item(`<input>é</input>`), false, undecided},
		{"an empty result", item(`<input>é</input><result/>`), false, undecided},
		{"a word as result", item(`<input>é</input><result>yes</result>`), false, undecided},
		{"two results", item(`<input>é</input><result>1</result><result>-1</result>`), false, undecided},
		{"two urls", strings.ReplaceAll(plain, "mirror>", "url>"), false, known},
		{"an array of urls", item(`<input>é</input><result>1</result><url><i>u</i><i>m</i></url>`), false, known},
		{"capitals", strings.ReplaceAll(plain, "url>", "URL>"), false, known},
		{"base64", strings.Replace(plain, "<input>é", `<input xsi:type="base64">w6k=`, 1), false, known},
		{"a wrapper", literal(`<return><item>` + fields + `</item></return>`), false, known},
		{"no namespace", envelope(`<verifyResponse><item>` + fields + `</item></verifyResponse>`), false, known},
		{"another name", strings.ReplaceAll(plain, "verifyResponse", "verifyResult"), false, known},
		{"references", envelope(`<r><item href="#a"/></r><multiRef id="a">` + fields + `</multiRef>`), false, known},
		{
			"SOAP 1.2",
			strings.Replace(plain, "schemas.xmlsoap.org/soap/envelope/", "www.w3.org/2003/05/soap-envelope", 1), false, known,
		},
		{
			"a namespace that is also a value",
			envelope(`<verifyResponse xmlns='n'><item><input>"n"</input><result>0</result></item></verifyResponse>`),
			false, wsdl.Item{Input: `"n"`},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			client := &spy{DataVerifier: newSource(t, "", answering(http.StatusOK, c.answer)).service}
			got, err := source{client}.verify(t.Context(), &wsdl.Verify{})
			if diff := cmp.Diff([]*wsdl.Item{&c.want}, got, cmpopts.EquateEmpty()); err != nil || diff != "" {
				t.Fatalf("%v\n%s", err, diff)
			}
			// The pointers are equal only if this is the very item that the generated client made.
			if generated := len(client.decoded) == 1 && client.decoded[0] == got[0]; generated != c.generated {
				t.Errorf("decoded by the generated client: %t, want %t", generated, c.generated)
			}
		})
	}
}

func TestBothReadersAgree(t *testing.T) {
	answers := make(chan string, 1)
	s := newSource(t, "", func(w http.ResponseWriter, r *http.Request) { answering(http.StatusOK, <-answers)(w, r) })
	text := rapid.SampledFrom(
		[]string{"", " ", "a", " é\r\n", "&amp;", "a<!-- -->b", "<![CDATA[ <]]>", "&#13;x", "\u00a0a"},
	)
	number := rapid.SampledFrom([]string{"1", "-1", "0", " +1 ", "01", "-2", "7", "", "1.0", "4294967297"})
	name := rapid.SampledFrom([]string{"url", "mirror", "mirror", "note", "input", "Note"})
	testenv.Property(t, func(t *rapid.T) {
		fields := "<input>" + text.Draw(t, "input") + "</input><result>" + number.Draw(t, "result") + "</result>"
		for _, name := range rapid.SliceOfN(name, 0, 3).Draw(t, "names") {
			fields += "<" + name + ">" + text.Draw(t, name) + "</" + name + ">"
		}
		want, err := wsdl.DecodeResponse([]byte(item(fields)), "")
		if err != nil {
			t.Fatal(err)
		}
		answers <- item(fields)
		got, err := s.verify(t.Context(), &wsdl.Verify{})
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); err != nil || diff != "" {
			t.Fatalf("%v\n%s", err, diff)
		}
	})
}

func TestResultsBecomeReplies(t *testing.T) {
	for result, want := range map[string]verifier.Reply{
		"1":  {Status: verifier.Known},
		"0":  {Status: verifier.Invalid, Note: "why"},
		"-1": {Status: verifier.Unknown, Note: "why"},
		"-2": {Status: verifier.Unavailable, Note: "why"},
		"7":  {Status: verifier.Unavailable, Note: "why"},
	} {
		t.Run(result, func(t *testing.T) {
			answer := item(`<input>a</input><result>` + result + `</result><url>u</url><mirror>m</mirror><note>why</note>`)
			got, err := newSource(t, "", answering(http.StatusOK, answer)).Ask(t.Context(), nil)
			want.Input = "a"
			want.URLs = []string{"u", "m"}
			if diff := cmp.Diff([]verifier.Reply{want}, got, cmp.AllowUnexported(want)); err != nil || diff != "" {
				t.Errorf("%v\n%s", err, diff)
			}
		})
	}
}

func TestFailuresAreAdvice(t *testing.T) {
	fault := string((&wsdl.Fault{Code: "Server", Message: "disk full"}).Encode())
	for _, c := range []struct {
		name       string
		status     int
		body, want string
	}{
		{"a fault", 500, fault, `it answered with a SOAP fault "Server": "disk full"`},
		{"a fault as a success", 200, fault, `SOAP fault "Server"`},
		{"an answer with a bad status", 503, item(`<input>a</input><result>-1</result>`), "HTTP 503"},
		{"a web page", 200, "<html><body>Welcome", "it answered HTML, not SOAP"},
		{"JSON", 200, ` {"results": []}`, `should the profile say protocol="rest"?`},
		{"nothing", 200, "", "its answer is not SOAP: it is empty"},
		{"half an answer", 200, strings.TrimSuffix(literal(""), "</s:Envelope>"), "not well-formed XML"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := newSource(t, "", answering(c.status, c.body)).Ask(t.Context(), nil)
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("error %v, want %q", err, c.want)
			}
		})
	}
}

func TestTheRequestIsInTheProfilesNamespace(t *testing.T) {
	s := newSource(t, "urn:cda", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if want := `<verify xmlns="urn:cda"><identifier>ADS/Sa.CXO#a&amp;b<`; !strings.Contains(string(body), want) {
			t.Errorf("the request is %s", body)
		}
		if r.Header.Get("SOAPAction") != `"urn:cda#verify"` || r.Header.Get(fetch.ViaHeader) != "first" {
			t.Errorf("the header is %v", r.Header)
		}
		io.WriteString(w, literal(""))
	})
	id, _ := identifier.Parse("ADS/Sa.CXO#a&b")
	replies, err := s.Ask(fetch.WithVia(t.Context(), []string{"first"}), []identifier.ID{id})
	if err != nil || len(replies) != 0 {
		t.Errorf("%v, %v", replies, err)
	}
}

func TestAPanicIsAnError(t *testing.T) {
	_, err := New(nil, "http://127.0.0.1/", "").Ask(t.Context(), nil) // the nil client panics
	if err == nil || !strings.Contains(err.Error(), "internal error") {
		t.Errorf("error %v", err)
	}
}
