package deposit

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/datagate/datagate/config"
)

func TestRealDOIsNeedAPublicAddress(t *testing.T) {
	const production, test = "https://API.datacite.org", "https://api.test.datacite.org"
	for _, c := range [][4]string{
		{production, "secret", "http://127.0.0.1:8080", "loopback"},
		{production, "secret", "http://[::1]", "loopback"},
		{production, "secret", "http://LOCALHOST.", "loopback"},
		{production, "secret", "http://127.1", "loopback"},
		{production, "secret", "http://a.localhost", "loopback"},
		{production, "secret", "http://10.1.2.3", "private"},
		{production, "secret", "https://gateway.example", "<nil> map[a:"},
		{production, "", "http://127.0.0.1", "<nil> map[]"},
		{production, "secret", "http://100.64.0.1", "private"}, {production, "secret", "http://[2001:db8::1]", "private"},
		{test, "secret", "http://127.0.0.1", "https://handle.test.datacite.org"},
	} {
		accounts, err := Accounts(
			[]config.Repository{{ID: "a", DataCite: config.DataCite{URL: c[0], User: "A.B", Password: c[1]}}},
			c[2],
		)
		if got := fmt.Sprint(err, " ", Systems(accounts), accounts); !strings.Contains(got, c[3]) {
			t.Errorf("%q: %s", c, got)
		}
	}
}

func TestNoFiveMinutesHaveMoreThanTheRate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := worker{limiter: newLimiter(500)}
		promised, started := w.secondsFor(2000, Rest{}), time.Now()
		var sent []time.Time
		for len(sent) < 2000 {
			time.Sleep(max(w.untilPaced(), time.Microsecond))
			if w.limiter.Allow() {
				sent = append(sent, time.Now())
			}
		}
		for i := range sent[500:] {
			if sent[i+500].Sub(sent[i]) < rateWindow {
				t.Fatalf("501 deposits within %v", sent[i+500].Sub(sent[i]))
			}
		}
		if took := time.Since(started).Round(time.Second); took != time.Duration(promised)*time.Second {
			t.Errorf("it took %v, and %d s were promised", took, promised)
		}
	})
}
