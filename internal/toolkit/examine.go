package toolkit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/fetch/upstream"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/profiles"
)

// Grade is how a check went.
type Grade string

// The grades. Only a failure keeps a gateway from using the center.
const (
	Passed  Grade = "ok"
	Warning Grade = "warning"
	Failed  Grade = "FAILED"
)

// Finding is the outcome of one check.
type Finding struct {
	Grade Grade
	Text  string
}

// examination is one run of [Examine].
type examination struct {
	sources  *upstream.Set
	known    []identifier.ID
	findings []Finding
}

func (e *examination) notef(grade Grade, format string, arguments ...any) {
	e.findings = append(e.findings, Finding{grade, fmt.Sprintf(format, arguments...)})
}

// Examine tests a center as a gateway would use it. The target is the URL of a
// profile or of a service, or a profile's file. Known are datasets that the
// center must hold, besides its profile's example.
func Examine(ctx context.Context, settings config.Settings, target string, known []identifier.ID) ([]Finding, error) {
	if !strings.Contains(target, "://") {
		document, err := textio.ReadFile(target, profiles.MaxSize)
		if err != nil {
			return nil, fmt.Errorf("%w; give a URL that starts with http:// or https://, or a profile's file", err)
		}
		// A file is its user's own, and so is the service that it names.
		settings.AllowNetworks = fetch.Everywhere()
		e := &examination{sources: upstream.New(settings), known: known}
		defer e.sources.Close()
		if profile, usable := e.readProfile(document, ""); usable {
			e.tryProfile(ctx, profile)
		}
		return e.findings, nil
	}
	address, err := fetch.ParseURL(target)
	if err != nil {
		return nil, fmt.Errorf("%q cannot be tested: %w", target, err)
	}
	// The host that the user typed may be private, but no other host that its profile or a redirect names.
	typed, _ := net.DefaultResolver.LookupNetIP(ctx, "ip", address.Hostname())
	settings.AllowNetworks = slices.Clone(settings.AllowNetworks)
	for _, addr := range typed {
		settings.AllowNetworks = append(settings.AllowNetworks, netip.PrefixFrom(addr.Unmap(), addr.Unmap().BitLen()))
	}
	e := &examination{sources: upstream.New(settings), known: known}
	defer e.sources.Close()
	e.examineURL(ctx, target)
	return e.findings, nil
}

// get fetches a document that must be there.
func (e *examination) get(ctx context.Context, url string) (*fetch.Response, error) {
	response, err := e.sources.Client.Do(ctx, fetch.Request{URL: url, MaxBytes: profiles.MaxSize})
	if err == nil && response.Status != http.StatusOK {
		return nil, response.StatusError()
	}
	return response, err
}

func (e *examination) examineURL(ctx context.Context, target string) {
	base, query, _ := strings.Cut(target, "?")
	if strings.EqualFold(query, "wsdl") {
		target = base
	}
	namedAsProfile := strings.EqualFold(query, "profile") || strings.HasSuffix(strings.ToLower(base), ".xml")
	response, err := e.get(ctx, target)
	_, unreachable := errors.AsType[*fetch.Error](err)
	if unreachable || (err != nil && namedAsProfile) {
		e.notef(Failed, "%s cannot be fetched: %v", target, err)
		return
	}
	if err == nil && (namedAsProfile || isProfile(response)) {
		if profile, usable := e.readProfile(response.Body, response.Charset()); usable {
			e.tryProfile(ctx, profile)
		}
		return
	}

	// The target is taken for a service. If it is the toolkit, its profile is at ?Profile.
	response, err = e.get(ctx, base+"?Profile")
	if err != nil || !isProfile(response) {
		e.notef(Warning, "There is no profile at this URL or at ?Profile, so it is tested as a service alone. "+
			"To register, publish a profile at any URL.")
		e.tryUndescribedService(ctx, target)
		return
	}
	profile, usable := e.readProfile(response.Body, response.Charset())
	if !usable || profile.Service == nil {
		e.tryUndescribedService(ctx, target)
		return
	}
	if strings.TrimRight(profile.Service.URL, "/") != strings.TrimRight(target, "/") {
		e.notef(Warning, "A gateway will call %s, which the profile names. "+
			"This tests the URL that you gave; to test that one, give the profile's URL.", profile.Service.URL)
		profile.Service.URL = target
	}
	e.tryService(ctx, profile)
}

// isProfile reports whether a document is at least meant as a profile.
func isProfile(response *fetch.Response) bool {
	_, _, err := profiles.Parse(response.Body, response.Charset())
	text := strings.ToLower(string(response.Body))
	return err == nil || strings.Contains(text, "<facilities") || strings.Contains(text, "<datacenter")
}

// readProfile notes a profile's problems, and reports whether a gateway could use it.
func (e *examination) readProfile(document []byte, charset string) (profiles.Profile, bool) {
	profile, problems, err := profiles.Parse(document, charset)
	if unusable, ok := errors.AsType[*profiles.UnusableError](err); ok {
		problems = unusable.Problems
	} else {
		claims := strings.Trim(fmt.Sprint(profile.Claims), "[]")
		e.notef(Passed, "The profile of %s is complete, and claims %s.", profile.ID, claims)
	}
	for _, problem := range problems {
		grade := Failed
		if problem.Warning {
			grade = Warning
		}
		e.notef(grade, "In the profile, %v.", problem)
	}
	return profile, err == nil
}

// tryUndescribedService finds out which protocol a service speaks.
func (e *examination) tryUndescribedService(ctx context.Context, url string) {
	var failures []string
	for _, protocol := range []profiles.Protocol{profiles.SOAP, profiles.REST} {
		profile := profiles.Profile{Service: &profiles.Service{URL: url, Protocol: protocol}}
		_, err := e.sources.For(profile).Ask(ctx, e.madeUpIDs(profile, 1, ""))
		if err == nil {
			e.tryService(ctx, profile)
			return
		}
		failures = append(failures, fmt.Sprintf("As %s: %v.", strings.ToUpper(string(protocol)), err))
	}
	e.notef(Failed, "The service answers in neither protocol. %s", strings.Join(failures, " "))
}

// madeUpIDs returns identifiers that the center is responsible for, and cannot hold.
func (e *examination) madeUpIDs(profile profiles.Profile, count int, suffix string) []identifier.ID {
	var prefix string
	switch {
	case len(profile.Claims) > 0:
		prefix = prefixOf(profile.Claims[0])
	case len(e.known) > 0 && e.known[0].Local() != "":
		prefix = strings.TrimSuffix(e.known[0].String(), e.known[0].Local())
	}
	prefix = cmp.Or(prefix, "ADS/Test#")
	ids := make([]identifier.ID, count)
	for i := range ids {
		ids[i], _ = identifier.Parse(fmt.Sprintf("%sdatagate-test/no-such-dataset-%d%s", prefix, i+1, suffix))
	}
	return ids
}

// prefixOf returns what goes before a dataset's own id in the identifiers of a claim.
func prefixOf(claim identifier.Scope) string {
	switch claim.Kind() {
	case identifier.ADS:
		return "ADS/" + claim.String() + "#"
	case identifier.IVO:
		return claim.String() + "?"
	default:
		return claim.String() + "/"
	}
}
