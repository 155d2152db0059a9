package profiles_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/profiles"
)

const clean = `<datacenter>
<id>CDA</id>
<name>X-ray Archive</name>
<description>One mission.</description>
<maintainer>Operations</maintainer>
<email>ops@archive.example</email>
<verifier>https://archive.example/verify</verifier>
<facilities><item>Sa.CXO</item><item>ivo://eso.org</item></facilities>
<example>ADS/Sa.CXO#obs/1</example>
</datacenter>`

func ExampleParse() {
	_, _, err := profiles.Parse([]byte(strings.Replace(clean, "https", "gopher", 1)), "")
	if unusable, ok := errors.AsType[*profiles.UnusableError](err); ok {
		for _, problem := range unusable.Problems {
			fmt.Printf("line %d: %s\nfound: %s\n", problem.Line, problem.Message, problem.Found)
		}
	}
	// Output:
	// line 7: <verifier> is not a usable URL: it must start with http:// or https://
	// found: gopher://archive.example/verify
}

func TestAnUnusableErrorNamesTheLineAndTheText(t *testing.T) {
	_, _, err := profiles.Parse([]byte(strings.Replace(clean, "https", "gopher", 1)), "")
	const want = "the profile cannot be used: line 7: <verifier> is not a usable URL: " +
		`it must start with http:// or https:// (found "gopher://archive.example/verify")`
	if fmt.Sprint(err) != want {
		t.Errorf("error %v, want %s", err, want)
	}
}

func TestOtherSpellingsGiveTheSameProfile(t *testing.T) {
	want, warnings, err := profiles.Parse([]byte(clean), "")
	if err != nil || warnings != nil || want.Service.Protocol != profiles.SOAP || len(want.Claims) != 2 {
		t.Fatalf("%+v, %v, %v", want, warnings, err)
	}
	for _, document := range []string{
		"<list>" + clean + "</list>",
		strings.Replace(clean, "<item>Sa.CXO</item><item>ivo://eso.org</item>", " Sa.CXO,\nivo://eso.org/ ", 1),
		`<p:Profile xmlns:p="urn:any" ID="CDA"><p:Title> X-ray
			Archive </p:Title><DESC>One <b>mission</b>.</DESC>
			<Contact><Name>Operations</Name><E-Mail>mailto:ops@archive.example</E-Mail></Contact>
			<service_url Protocol="SOAP" href="https://archive.example/verify"/>
			<facility>ADS/Sa.CXO</facility><facility>ivo://eso.org</facility>
			<Example>ivo://ADS/Sa.CXO#obs/1</Example></p:Profile>`,
		strings.ReplaceAll(clean, "verifier>", "url>"),
	} {
		got, warnings, err := profiles.Parse([]byte(document), "")
		if err != nil || warnings != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s\n%+v, %v, %v", document, got, warnings, err)
		}
	}
}

func TestEachProblemHasItsMessage(t *testing.T) {
	const service = "<verifier>https://archive.example/verify</verifier>"
	for _, c := range []struct {
		old, changed, want string
		warning            bool
	}{
		{"<id>CDA</id>", "", "<id> is missing", false},
		{"CDA", "../x", "line 2: <id> must be", false},
		{"<id>CDA</id>", "<id>CDA</id><ID>MAST</ID>", "<id> is given twice", false},
		{"X-ray Archive", " ", "line 3: <name> is empty", false},
		{"One mission.", strings.Repeat("x", 4001), "limit of 4000", false},
		{"ops@archive.example", "ops at archive", "line 6: <email> is not", false},
		{"https://", "https://me:secret@", "user name or password", false},
		{"<verifier>", `<verifier protocol="corba">`, `"soap" or "rest" (found "corba")`, false},
		{"<verifier>", `<verifier namespace="a&#10;b">`, "must be a URI", false},
		{"ivo://eso.org", "ivo://ADS", "one by one", false},
		{"<item>Sa.CXO</item><item>ivo://eso.org</item>", "<item/>", "<facilities> is empty", false},
		{"</name>", "</nom>", "line 3 is not well-formed", false},
		{clean, "<html><p>Sign in", "web page", false},
		{clean, "<definitions/>", "WSDL", false},
		{clean, strings.Repeat(" ", profiles.MaxSize+1), "limit of 1 MiB", false},
		{"<example>", `<rule facility="Sa.CXO" match="a" doi="10.1/a"/><example>`, "not both", false},
		{service, `<rule facility="Sa.CXO" match="a"/>`, "line 7: a <rule> needs either url or doi", false},
		{service, `<rule match="a" doi="10.1/a"/>`, "the facility of a <rule>", false},
		{service, `<rule facility="Sa.CXO" match="(" doi="10.1/a"/>`, "not a Go regular expression", false},
		{service, `<rule facility="Sa.CXO" match="a" doi="10.1/a"/>`, `no <rule> is for it (found "ivo://eso.org")`, true},
		{"<example>", "<logo/><example>", `line 9: an unknown element was ignored (found "logo")`, true},
		{"ivo://eso.org", "sa.cxo", "listed twice", true},
		{"ADS/Sa.CXO#", "ADS/Sa.HST#", "none of the <facilities>", true},
	} {
		_, problems, err := profiles.Parse([]byte(strings.Replace(clean, c.old, c.changed, 1)), "")
		if unusable, ok := errors.AsType[*profiles.UnusableError](err); ok {
			problems = unusable.Problems
		}
		if (err == nil) != c.warning || len(problems) == 0 || !strings.Contains(problems[0].String(), c.want) {
			t.Errorf("%.40q: %v, want %q", c.changed, problems, c.want)
		}
	}
}

func TestEveryMissingFieldIsNamed(t *testing.T) {
	_, _, err := profiles.Parse([]byte("<datacenter/>"), "")
	for _, field := range strings.Fields("id name description maintainer email verifier facilities") {
		if err == nil || !strings.Contains(err.Error(), "<"+field+"> is missing") {
			t.Errorf("%s: %v", field, err)
		}
	}
}

func TestPublicHasNoAddress(t *testing.T) {
	public := profiles.Profile{
		Email: "a@b.example", Maintainer: "Ops <ops@b.example>", Description: "Ask help@b.example for more.",
	}.Public()
	if public.Email != "" || public.Maintainer != "Ops" || public.Description != "Ask for more." {
		t.Errorf("%+v", public)
	}
}

// rewritten reports whether a profile reads back from its own XML.
func rewritten(profile profiles.Profile) error {
	document, err := xml.Marshal(profile)
	if err != nil {
		return err
	}
	if back, _, err := profiles.Parse(document, ""); err != nil || !reflect.DeepEqual(back, profile) {
		return fmt.Errorf("%s came back as %+v, %w", document, back, err)
	}
	return nil
}

func TestProfilesSurviveWriting(t *testing.T) {
	profile, _, _ := profiles.Parse([]byte(clean), "")
	testenv.Property(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[a-z<>&"é\]]{1,9}( [a-z']{1,9})?`)
		profile.Name, profile.Description = text.Draw(t, "name"), text.Draw(t, "description")
		profile.Service.URL = "https://archive.example/?" + rapid.StringMatching(`[a-z&=<]{0,9}`).Draw(t, "query")
		if err := rewritten(profile); err != nil {
			t.Fatal(err)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(clean))
	f.Add([]byte(strings.Replace(clean, "<verifier>https://archive.example/verify</verifier>",
		`<rule facility="Sa.CXO" match="(a)" url="http://a/{1}" not-found="b"/>`, 1)))
	f.Fuzz(func(t *testing.T, document []byte) {
		profile, _, err := profiles.Parse(document, "")
		if err == nil {
			profile.Email = "ops@archive.example" // a quoted local part is not written back
			err = rewritten(profile)
		} else if unusable, ok := errors.AsType[*profiles.UnusableError](err); ok && len(unusable.Problems) > 0 {
			return
		}
		if err != nil {
			t.Error(err)
		}
	})
}
