package profiles_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/profiles"
)

// office is a registry on a real database, a site that serves profiles, and a clock.
type office struct {
	*profiles.Registry
	t       *testing.T
	db      *store.Store
	options profiles.Options
	site    string
	now     time.Time

	mu          sync.Mutex
	documents   map[string]string
	notModified int
}

var reviewed = profiles.Review{Reviewer: "admin"}

func inOffice(t *testing.T, test func(t *testing.T, o *office)) {
	t.Parallel()
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		o := &office{t: t, documents: map[string]string{}, now: time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)}
		site := httptest.NewServer(o)
		defer site.Close()
		client := fetch.New(fetch.Options{Timeout: time.Minute, Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}})
		defer client.Close()
		var err error
		if o.db, err = store.Open(t.Context(), database); err != nil {
			t.Fatal(err)
		}
		defer o.db.Close()
		o.site, o.options = site.URL, profiles.Options{Store: o.db, Client: client, Now: func() time.Time { return o.now }}
		o.reopen()
		test(t, o)

		before := o.Snapshot()
		if o.reopen(); !reflect.DeepEqual(before, o.Snapshot()) {
			t.Errorf("memory had\n%+v\nand the store has\n%+v", before, o.Snapshot())
		}
	})
}

func (o *office) reopen() {
	var err error
	if o.Registry, err = profiles.Open(o.t.Context(), o.options); err != nil {
		o.t.Fatal(err)
	}
}

func (o *office) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	o.mu.Lock()
	defer o.mu.Unlock()
	document := o.documents[r.URL.Path]
	etag := fmt.Sprintf(`"%x"`, sha256.Sum256([]byte(document)))
	switch {
	case document == "":
		http.Error(w, "a secret error page", http.StatusInternalServerError)
	case r.Header.Get("If-None-Match") == etag:
		o.notModified++
		w.WriteHeader(http.StatusNotModified)
	default:
		w.Header().Set("ETag", etag)
		fmt.Fprint(w, document)
	}
}

func profile(id string, claims ...string) string {
	return strings.NewReplacer("CDA", id, "<example>ADS/Sa.CXO#obs/1</example>", "",
		"Sa.CXO</item><item>ivo://eso.org", strings.Join(claims, "</item><item>")).Replace(clean)
}

func (o *office) publish(path, document string) string {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.documents["/"+path] = document
	return o.site + "/" + path
}

func (o *office) ok(center profiles.Center, err error) profiles.Center {
	o.t.Helper()
	if err != nil {
		o.t.Fatal(err)
	}
	o.now = o.now.Add(time.Second)
	return center
}

func (o *office) admit(id string, claims ...string) profiles.Center {
	o.t.Helper()
	o.ok(o.Register(o.t.Context(), o.publish(id, profile(id, claims...)), ""))
	return o.ok(o.Approve(o.t.Context(), id, reviewed))
}

func (o *office) harvest(id, document string) profiles.Center {
	o.t.Helper()
	o.publish(id, document)
	return o.ok(o.Harvest(o.t.Context(), id, ""))
}

func (o *office) want(what string, got any, want string) {
	o.t.Helper()
	if fmt.Sprint(got) != want {
		o.t.Errorf("%s: %v, want %s", what, got, want)
	}
}

func (o *office) refused(_ profiles.Center, err error) {
	o.t.Helper()
	if !errors.Is(err, profiles.ErrConflict) {
		o.t.Errorf("error %v, want a conflict", err)
	}
}

func TestRegistrationAndReview(t *testing.T) {
	inOffice(t, func(t *testing.T, o *office) {
		ctx, url := t.Context(), o.publish("CDA", profile("CDA", "Sa.CXO"))
		thief := o.publish("thief", profile("cda", "Sa.CXO"))
		o.want("state", o.ok(o.Register(ctx, url, "")).State, "pending")
		o.want("table", o.Snapshot().Facilities, "[]")
		o.want("due", o.Due(0), "[]")
		o.refused(o.Register(ctx, thief, ""))
		o.refused(o.Suspend(ctx, "CDA", reviewed))

		o.publish("CDA", profile("CDA", "Sa.CXO", "10.25574"))
		o.ok(o.Register(ctx, url, ""))
		o.refused(o.Approve(ctx, "CDA", profiles.Review{Reviewer: "admin", Version: 1}))
		approved := o.ok(o.Approve(ctx, "cda", profiles.Review{Reviewer: "admin", Version: 2, Reason: "known to us"}))
		o.want("table", o.Snapshot().Facilities, "[{Sa.CXO }]")
		o.refused(o.Register(ctx, url, ""))
		o.refused(o.Reject(ctx, "CDA", reviewed))

		o.want("state", o.ok(o.Suspend(ctx, "CDA", reviewed)).State, "suspended")
		o.refused(o.Register(ctx, thief, "admin"))
		o.want("asked again", o.ok(o.Approve(ctx, "CDA", reviewed)).Revision > approved.Revision, "true")

		events, _ := o.db.Events(ctx, "cda", 0, 10)
		var trail []string
		for _, event := range events {
			trail = append(trail, event.Actor+" "+event.Action)
		}
		o.want("trail", strings.Join(trail, ", "),
			"admin reinstated, admin suspended, admin approved, admin facility added, "+
				"anonymous profile changed, anonymous registered")
		older, _ := o.db.Events(ctx, "", events[1].ID, 1)
		o.want("paging", older[0].Detail, "version 2: known to us")
	})
}

func TestRejectionFreesTheID(t *testing.T) {
	inOffice(t, func(t *testing.T, o *office) {
		o.ok(o.Register(t.Context(), o.publish("squatter", profile("CDA", "Sa.CXO")), ""))
		o.ok(o.Reject(t.Context(), "CDA", reviewed))
		o.refused(o.Approve(t.Context(), "CDA", reviewed))
		o.want("URL", o.admit("CDA", "Sa.CXO").ProfileURL, o.site+"/CDA")
	})
}

func TestAStrangerLearnsNothingOfAPrivateAddress(t *testing.T) {
	inOffice(t, func(t *testing.T, o *office) {
		messages := map[string]bool{}
		for _, url := range []string{
			o.site + "/error",
			o.publish("page", "<html>secret"),
			o.publish("xml", "<secret><id>a secret</id></secret>"),
		} {
			_, err := o.Register(t.Context(), url, "")
			messages[err.Error()] = true
		}
		o.want("different messages", len(messages), "1")
		_, err := o.Register(t.Context(), o.site+"/error", "admin")
		o.want("a reviewer is told", strings.Contains(err.Error(), "HTTP 500"), "true")
		_, err = o.Register(t.Context(), o.publish("bad", profile("a secret", "Sa.CXO")), "")
		if !strings.Contains(err.Error(), "<id> must be") || strings.Contains(err.Error(), "secret") {
			t.Errorf("a bad profile: %v", err)
		}
	})
}

func TestHarvestHoldsWhatCouldCaptureLinks(t *testing.T) {
	inOffice(t, func(t *testing.T, o *office) {
		o.admit("MAST", "Sa.HST")
		o.admit("CDA", "Sa.CXO", "Sa.Old", "ivo://cxc.edu")
		if _, err := o.SetFacility(t.Context(), "Sa.Free", "unserved", "admin"); err != nil {
			t.Fatal(err)
		}
		claims := []string{"Sa.CXO", "Sa.Free", "ivo://cxc.edu/csc", "sa.hst", "Sa.New", "10.25574", "ivo://eso.org"}
		greedy := strings.Replace(profile("CDA", claims...), "X-ray", "New", 1)
		c := o.harvest("CDA", greedy)
		o.want("in force", c.Profile.Claims, "[Sa.CXO Sa.Free ivo://cxc.edu/csc]")
		o.want("the rest", c.Profile.Name, "New Archive")
		o.want("waiting", c.Waiting, "[{sa.hst sa.hst is already served by MAST} "+
			"{Sa.New Sa.New is not in the facility table} "+
			"{10.25574 10.25574 is a new DOI prefix} {ivo://eso.org ivo://eso.org is a new ivo:// authority or resource}]")
		o.want("still waiting", len(o.harvest("CDA", greedy).Waiting), "4")
		o.want("conditional requests", o.notModified, "1")

		o.ok(o.Reject(t.Context(), "CDA", reviewed))
		o.want("stays rejected", o.harvest("CDA", greedy+" ").NeedsReview(), "false")
		o.want("nothing to grant", len(o.ok(o.Approve(t.Context(), "CDA", reviewed)).Profile.Claims), "3")

		o.harvest("CDA", profile("CDA", "sa.hst", "Sa.New"))
		o.want("granted", o.ok(o.Approve(t.Context(), "CDA", reviewed)).Profile.Claims, "[sa.hst Sa.New]")
		o.want("table", o.Snapshot().Facilities, "[{Sa.CXO } {Sa.Free unserved} {Sa.HST } {Sa.New } {Sa.Old }]")

		versions, _ := o.db.Versions(t.Context(), c)
		second, _ := o.db.Version(t.Context(), c, 2)
		if len(versions) != 3 || string(second.Document) != greedy {
			t.Errorf("versions %v, the second %q", versions, second.Document)
		}
	})
}

func TestAChangedHostAppliesAndIsFlagged(t *testing.T) {
	inOffice(t, func(t *testing.T, o *office) {
		before := o.admit("CDA", "Sa.CXO")
		o.want("a new path", o.harvest("CDA", strings.Replace(profile("CDA", "Sa.CXO"), "/verify<", "/v2<", 1)).Flag, "")
		c := o.harvest("CDA", strings.Replace(profile("CDA", "Sa.CXO"), "//archive", "//new", 1))
		o.want("flag", c.Flag, "the service moved from the host archive.example to new.example")
		o.want("applied", c.Profile.Service.URL, "https://new.example/verify")
		o.want("revisions", c.Revision-before.Revision, "2")
		o.want("cleared", o.ok(o.Approve(t.Context(), "CDA", reviewed)).NeedsReview(), "false")
	})
}

func TestTheLastGoodProfileStays(t *testing.T) {
	inOffice(t, func(t *testing.T, o *office) {
		good := o.admit("CDA", "Sa.CXO")
		for document, want := range map[string]string{
			"": "HTTP 500", "<datacenter>\x80": "UTF-8", profile("MAST", "Sa.HST"): "<id> must stay CDA",
		} {
			c := o.harvest("CDA", document)
			if !reflect.DeepEqual(c.Profile, good.Profile) || c.Revision != good.Revision ||
				!strings.Contains(fmt.Sprint(c.Harvest.Failure), want) {
				t.Errorf("%q: %+v", document, c)
			}
		}
		o.want("recovered", o.harvest("CDA", profile("CDA", "Sa.CXO")).Harvest.Failure, "[]")
		o.want("not due", o.Due(time.Hour), "[]")
		o.now = o.now.Add(time.Hour)
		o.want("due", o.Due(time.Hour), "[CDA]")
	})
}

func TestAProfileThatReturnsChangedAfterAMonthWaits(t *testing.T) {
	inOffice(t, func(t *testing.T, o *office) {
		o.admit("CDA", "Sa.CXO")
		named := func(name string) string { return strings.Replace(profile("CDA", "Sa.CXO"), "X-ray Archive", name, 1) }
		absent := func(days time.Duration) {
			o.harvest("CDA", "")
			o.now = o.now.Add(days * 24 * time.Hour)
		}
		absent(29)
		o.want("a short absence", o.harvest("CDA", named("One")).Profile.Name, "One")
		absent(31)
		o.want("unchanged", o.harvest("CDA", named("One")).NeedsReview(), "false")
		absent(31)
		o.want("changed", o.harvest("CDA", named("Two")).Profile.Name, "One")
		o.ok(o.Reject(t.Context(), "CDA", reviewed))
		o.want("changed again", o.harvest("CDA", named("Three")).Profile.Name, "One")
		o.want("approved", o.ok(o.Approve(t.Context(), "CDA", reviewed)).Profile.Name, "Three")
		o.want("trusted again", o.harvest("CDA", named("Four")).Profile.Name, "Four")
	})
}

func TestMove(t *testing.T) {
	inOffice(t, func(t *testing.T, o *office) {
		o.admit("CDA", "Sa.CXO")
		if _, err := o.Move(t.Context(), "CDA", o.publish("other", profile("MAST", "Sa.CXO")), "admin"); err == nil {
			t.Error("moved to another center's profile")
		}
		url := o.publish("new", profile("CDA", "Sa.CXO"))
		o.want("URL", o.ok(o.Move(t.Context(), "CDA", url, "admin")).ProfileURL, url)
	})
}

func TestARejectedClaimNeverSlipsIn(t *testing.T) {
	inOffice(t, func(t *testing.T, o *office) {
		o.admit("MAST", "Sa.HST", "ivo://stsci.edu")
		o.admit("CDA", "Sa.CXO")
		o.want("overlap", o.harvest("CDA", profile("CDA", "Sa.CXO", "ivo://stsci.edu/hst")).Waiting[0].Reason,
			"ivo://stsci.edu/hst is already served by MAST")
		o.harvest("CDA", profile("CDA", "Sa.CXO", "Sa.HST"))
		o.want("refused", o.ok(o.Reject(t.Context(), "CDA", reviewed)).Refused[0].Claim, "Sa.HST")
		o.harvest("MAST", profile("MAST", "ivo://stsci.edu"))
		o.want("waiting", o.harvest("CDA", profile("CDA", "Sa.HST", "Sa.CXO")).Waiting,
			"[{Sa.HST Sa.HST was rejected before}]")
	})
}

func TestASuspendedCenterCannotDropAFacility(t *testing.T) {
	inOffice(t, func(t *testing.T, o *office) {
		o.admit("CDA", "Sa.CXO", "Sa.Old")
		o.ok(o.Suspend(t.Context(), "CDA", reviewed))
		o.want("suspended", o.harvest("CDA", profile("CDA", "Sa.CXO")).Profile.Claims, "[Sa.CXO Sa.Old]")
		o.want("reinstated", o.ok(o.Approve(t.Context(), "CDA", reviewed)).Profile.Claims, "[Sa.CXO]")
	})
}
