// Package archives is the API through which an archive keeps its records: it
// submits and changes them, links them to papers, and has their DOIs deposited.
// It has no pages. What the public sees of a record is in package researchers.
package archives

import (
	"net/http"
	"strconv"
	"strings"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/web/site"
)

// Handlers holds what the archives' routes need.
type Handlers struct {
	Site      *site.Site
	Catalog   *catalog.Catalog
	Depositor *deposit.Depositor
}

// Routes returns this package's part of the routing table.
func (h *Handlers) Routes() []site.Route {
	const lifeCycle = "publish|release|aggregate|withdraw|reinstate|validate|confirm|accept-mirror|refuse-mirror"
	return []site.Route{
		site.Get("/api/v1/repositories", site.OptionalToken, h.listRepositories),
		site.Get("/api/v1/repositories/{repo}/records", site.AnyToken, h.listRecords),
		site.Post("/api/v1/repositories/{repo}/records", site.AnyToken, h.submitRecords),
		site.Post("/api/v1/repositories/{repo}/imports", site.AnyToken, h.importBatch),
		site.Post("/api/v1/repositories/{repo}/collections", site.AnyToken, h.cite),
		site.Get("/api/v1/repositories/{repo}/deposits", site.AnyToken, h.depositStatus),
		site.Post("/api/v1/repositories/{repo}/deposits", site.AnyToken, h.orderDeposits),
		site.Post("/api/v1/repositories/{repo}/adoptions", site.AnyToken, h.adoptDOIs),

		site.Get("/api/v1/records/{id:.+}", site.OptionalToken, h.getRecord),
		site.Put("/api/v1/records/{id:.+}", site.AnyToken, h.replaceRecord),
		site.Delete("/api/v1/records/{id:.+}", site.AnyToken, h.deleteRecord),
		site.Post("/api/v1/records/{id:.+}/reprocess", site.AnyToken, h.reprocessRecord),
		site.Post("/api/v1/records/{id:.+}/{action:"+lifeCycle+"}", site.AnyToken, h.actOnRecord),
		site.Post("/api/v1/records/{id:.+}/{action:correct-article|repoint}", site.AnyToken, h.actOnRecord),
		site.Get("/api/v1/history/{id:.+}", site.AnyToken, h.getHistory),
	}
}

func actorOf(r *http.Request) catalog.Actor { return site.VisitorOf(r).Actor }

// repositoryOf returns the id of the repository that the route names.
func repositoryOf(r *http.Request) string { return mux.Vars(r)["repo"] }

// targetOf returns the record that the route names, at the revision in If-Match.
func targetOf(r *http.Request) catalog.Target {
	return catalog.Target{Name: site.PathID(r), Revision: expectedRevision(r)}
}

// expectedRevision returns the revision in If-Match, or 0 if any revision will do.
func expectedRevision(r *http.Request) int64 {
	// A proxy that compresses marks an ETag as weak.
	tag := strings.Trim(strings.TrimPrefix(r.Header.Get("If-Match"), "W/"), `" `)
	if r.Header["If-Match"] == nil || tag == "*" {
		return 0
	}
	revision, _ := strconv.ParseInt(tag, 10, 64)
	if revision == 0 {
		return -1 // which no record has
	}
	return revision
}
