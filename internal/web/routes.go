package web

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
)

type handler func(http.ResponseWriter, *http.Request) error

// route is a line of the routing table.
type route struct {
	method string
	// pattern is a gorilla/mux template, or a prefix if it ends in "*".
	pattern string
	access  access
	handle  handler
}

func (s *site) routes() []route {
	const get, post, put, remove = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete
	return []route{
		{get, resolveRoute, anyone, s.resolve},
		{get, "/dv/DataResolver.cgi", anyone, s.resolve},
		{get, "/resolve", anyone, s.resolveForm},

		{get, "/api/v1/verify", anyone, s.verifyREST},
		{post, "/api/v1/verify", anyone, s.verifyREST},
		{post, "/api/v1/check", anyone, s.checkAPI},
		{get, "/check", anyone, s.checkPage},
		{post, "/check", anyone, s.checkForm},
		{get, "/dv/DataVerifier.cgi", anyone, s.describeVerifier},
		{post, "/dv/DataVerifier.cgi", anyone, s.verifyFormOrSOAP},
		{get, "/dv/facilities.txt", anyone, s.facilitiesText},
		{get, "/dv/admin/profiles.xml", anyone, s.mergedProfiles},

		{get, "/api/v1/centers", optionalToken, s.listCenters},
		{post, "/api/v1/centers", optionalToken, s.registerCenter},
		{get, "/api/v1/centers/{id}", optionalToken, s.getCenter},
		{post, "/api/v1/centers/{id}/{action:approve|reject|suspend|harvest}", token, s.reviewCenter},
		{post, "/api/v1/centers/{id}/move", token, s.moveCenter},
		{get, "/api/v1/centers/{id}/versions", token, s.listVersions},
		{get, "/api/v1/centers/{id}/versions/{version}", token, s.getVersion},
		{get, "/api/v1/facilities", anyone, s.listFacilities},
		{post, "/api/v1/facilities", token, s.setFacility},
		{get, "/api/v1/status", anyone, s.getStatus},
		{get, "/api/v1/audit", token, s.getAudit},
		{get, "/api/v1/tokens", token, s.listTokens},
		{post, "/api/v1/tokens", token, s.createToken},
		{remove, "/api/v1/tokens/{name}", token, s.revokeToken},

		{get, "/api/v1/repositories", optionalToken, s.listRepositories},
		{get, "/api/v1/repositories/{repo}/records", anyToken, s.listRecords},
		{post, "/api/v1/repositories/{repo}/records", anyToken, s.submitRecords},
		{post, "/api/v1/repositories/{repo}/imports", anyToken, s.importBatch},
		{post, "/api/v1/repositories/{repo}/collections", anyToken, s.cite},
		{get, "/api/v1/repositories/{repo}/deposits", anyToken, s.depositStatus},
		{post, "/api/v1/repositories/{repo}/deposits", anyToken, s.orderDeposits},
		{post, "/api/v1/repositories/{repo}/adoptions", anyToken, s.adoptDOIs},
		{get, "/api/v1/repositories/{repo}/bibliometrics", anyone, s.bibliometricsAPI},
		{get, "/api/v1/records/{id:.+}", optionalToken, s.getRecord},
		{put, "/api/v1/records/{id:.+}", anyToken, s.replaceRecord},
		{remove, "/api/v1/records/{id:.+}", anyToken, s.deleteRecord},
		{post, "/api/v1/records/{id:.+}/reprocess", anyToken, s.reprocessRecord},
		{post, "/api/v1/records/{id:.+}/{action:publish|release|aggregate|withdraw|reinstate|validate|confirm|accept-mirror|refuse-mirror}", anyToken, s.actOnRecord},
		{post, "/api/v1/records/{id:.+}/{action:correct-article|repoint}", anyToken, s.actOnRecord},
		{get, "/api/v1/history/{id:.+}", anyToken, s.getHistory},
		{get, "/api/v1/search", anyone, s.searchAPI},
		{get, "/api/v1/articles/{id:.+}", anyone, s.articleAPI},
		{get, "/api/v1/links", anyone, s.scholixLinks},

		{get, "/network/doi", anyone, s.fdsnService(s.networkDOIs)},
		{get, "/network/doi/*", anyone, s.fdsnService(s.networkDOIs)},
		{get, "/ws/networks/1/query", anyone, s.fdsnService(s.networksQuery)},
		{get, "/api/v1/networks", optionalToken, s.listNetworks},
		{post, "/api/v1/networks", optionalToken, s.submitNetworkAPI},
		{post, "/api/v1/networks/imports", token, s.importNetworks},
		{get, "/api/v1/networks/{id}", optionalToken, s.getNetwork},
		{post, "/api/v1/networks/{id}/{action:approve|reject|remove}", token, s.reviewNetwork},
		{get, "/api/v1/citations", anyone, s.citationsAPI},
		{post, "/api/v1/citations", anyone, s.citationsAPI},
		{post, "/api/v1/stationxml/annotate", anyone, s.annotateStationXML},
		// fdsn.org has since put these pages under /networks.
		{get, "/{_:networks?/?}", anyone, s.networksPage},
		{get, "/{_:networks?}/detail/*", anyone, s.networkPage},
		{get, "/{_:networks?/citation/?}", anyone, s.citationPage},
		{post, "/network/citation/", anyone, s.citationPage},
		{get, "/network/submit", optionalSession, s.networkFormPage},
		{post, "/network/submit", optionalSession, s.networkForm},

		{get, "/records/*", anyone, s.landingPage},
		{get, "/articles/{id:.+}", anyone, s.articlePage},
		{get, "/repositories/{repo}", anyone, s.bibliometricsPage},
		{get, "/search", anyone, s.searchPage},
		{get, "/sitemap.xml", anyone, s.sitemap},
		{get, "/robots.txt", anyone, s.robots},

		{get, "/", anyone, s.homePage},
		{get, "/centers", anyone, s.centersPage},
		{get, "/centers/{id}", anyone, s.centerPage},
		{get, "/status", anyone, s.statusPage},
		{get, "/register", optionalSession, s.registerPage},
		{post, "/register", optionalSession, s.registerForm},

		{get, "/admin/sign-in", optionalSession, s.signInPage},
		{post, "/admin/sign-in", optionalSession, s.signIn},
		{post, "/admin/sign-out", session, s.signOut},
		{get, "/admin", session, s.adminPage},
		{get, "/admin/", session, s.adminPage},
		{get, "/admin/centers/{id}", session, s.reviewPage},
		{post, "/admin/centers/{id}/{action:approve|reject|suspend|harvest|move}", session, s.reviewForm},
		{get, "/admin/centers/{id}/versions/{version}", session, s.getVersion},
		{get, "/admin/networks/{id}", session, s.networkReviewPage},
		{post, "/admin/networks/{id}/{action:approve|reject|remove}", session, s.networkReviewForm},
		{post, "/admin/facilities", session, s.facilityForm},
		{get, "/admin/audit", session, s.auditPage},

		{get, "/static/{file}", anyone, s.staticFile},
		{get, "/openapi.json", anyone, s.openAPI},
		{get, "/metrics", anyone, s.metrics},
		{get, "/healthz", anyone, s.healthy},
		{get, "/readyz", anyone, s.ready},
	}
}

func (s *site) router() http.Handler {
	// Identifiers hold "//", "%2F" and "/./", so paths must reach handlers untouched.
	router := mux.NewRouter().UseEncodedPath().SkipClean(true)
	for _, r := range s.routes() {
		entry := router.NewRoute()
		if prefix, isPrefix := strings.CutSuffix(r.pattern, "*"); isPrefix {
			entry.PathPrefix(prefix)
		} else {
			entry.Path(r.pattern)
		}
		if r.method == http.MethodGet {
			entry.Methods(http.MethodGet, http.MethodHead)
		} else {
			entry.Methods(r.method)
		}
		entry.Handler(s.serve(r.pattern, s.guard(r.access, r.handle)))
	}
	router.NotFoundHandler = s.serve("none", func(http.ResponseWriter, *http.Request) error { return errNoPage })
	router.MethodNotAllowedHandler = s.serve("none", func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("Allow", allowedMethods(router, r))
		return api.Problemf(http.StatusMethodNotAllowed, "this address does not take %.20s requests", r.Method)
	})
	if s.base.Path == "" {
		return router
	}
	return withoutPrefix(s.base, router)
}

// withoutPrefix serves below the base URL's path, whether or not a proxy has taken that off.
func withoutPrefix(base *url.URL, router *mux.Router) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if rest, found := strings.CutPrefix(r.URL.EscapedPath(), base.EscapedPath()); found && (rest == "" || rest[0] == '/') {
			inner, match := r.Clone(r.Context()), mux.RouteMatch{}
			inner.URL.Path, inner.URL.RawPath = unescaped(cmp.Or(rest, "/")), rest
			if router.Match(inner, &match) && !errors.Is(match.MatchErr, mux.ErrNotFound) {
				r = inner
			}
		}
		router.ServeHTTP(w, r)
	})
}

func allowedMethods(router *mux.Router, r *http.Request) string {
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodDelete} {
		probe, match := r.Clone(r.Context()), mux.RouteMatch{}
		probe.Method = method
		if router.Match(probe, &match) && match.MatchErr == nil {
			allowed = append(allowed, method)
		}
	}
	return strings.Join(allowed, ", ")
}
