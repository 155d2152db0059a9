package intake

import (
	"strings"
	"testing"
)

// A stored digest finds a record again when its file is imported once more, so each
// form must go on giving the same one. If this test fails, mend the code and not the test.
func TestAFilesDigestStaysWhatItWas(t *testing.T) {
	for _, test := range []struct{ name, content, want string }{
		{"table", "id,title,authors,affiliation,collected,ra,dec,exposure (ks),url\n" +
			"927,Étoile,\"Doe, J.; Roe, R.\",MIT,2012-02-24,17:45:00,-0.5,1.5,\n", "0ce5987c27ee595b840e4fa2f702b95c"},
		{"JSON", `{"obsid": 927, "titles": "Étoile", "band": "x-ray", "funder": "NASA", "award": "1; 2"}`,
			"4a64c51544626cf6c1f097e179a19002"},
		{"XML", `<resource xmlns="http://datacite.org/schema/kernel-4">
			<identifier identifierType="DOI">10.5555/x</identifier><titles><title>T</title></titles>
			<geoLocations><geoLocation><geoLocationPlace>ICRS</geoLocationPlace><geoLocationPoint>
			<pointLongitude>-10</pointLongitude><pointLatitude>2</pointLatitude>
			</geoLocationPoint></geoLocation></geoLocations></resource>`, "dd35080c2fc2aabbe72c015802281d11"},
		{"FITS", primary("OBS_ID='7'", "OBJECT='M31'", "OBSERVER='Doe'", "TELESCOP='CHANDRA'", "INSTRUME='ACIS'",
			"GRATING='HETG'", "FILTER='V'", "REVISION=2", "DATE='2012-03-01T10:00:00'", "DATE-OBS='24/02/98'",
			"DATE-END='1998-02-25T01:00:00'", "EXPOSURE=1500.", "RA_NOM=1.5D1", "DEC_NOM=2", "DS_ID001='10.5555/a'"),
			"990e93d4b3f1b93247921e92e55b5c23"},
	} {
		t.Run(test.name, func(t *testing.T) {
			file, err := Open(strings.NewReader(test.content), Options{})
			if err != nil {
				t.Fatal(err)
			}
			got := ""
			for s, err := range file.Submissions {
				s.Description.Tidy(&s.Findings)
				if err != nil || s.Problems != nil {
					t.Fatal(err, s.Problems)
				}
				got += s.Digest()
			}
			wantText(t, got, test.want)
		})
	}
}
